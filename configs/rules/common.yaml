# What every rule set starts from: the figures of SF/T 0063, by which methods are validated, and
# toxpeak's own defaults where no standard gives a figure. Those are marked `ours`. A rule set names
# the clause of its own standard whose demand they put a number on, so that none cites another.
format: 1
name: SF/T 0063-2020

presence: {min_sn: 3, clause: "8.6 a"}

# The detection floor, where the method has no LOD: the weakest reference's response over this factor.
floor: {factor: 3, clause: "8.6", ours: true}

# All ions within this multiple of the time tolerance are too close to call absent.
near_time: {factor: 2, standard: toxpeak, ours: true}

# A peak is unexpected, and never the analyte, this far from where the injection's alignment puts that:
# over so many widths at half height, and over so many standard deviations.
unexpected_peak: {widths: 1.5, deviations: 5, standard: toxpeak, ours: true}

# A blank interferes above this share of the lowest control.
blank: {percent: 10, clause: "A.2"}

# Where there are no ions, a trace in the solvent counts from this share of the sample's peak.
solvent_trace: {percent: 1, standard: toxpeak, ours: true}

carry_over_blank: {factor: 10, clause: "8.2"}
carry_over_previous: {percent: 1, clause: "8.2", ours: true}

# In percent of the matrix references' median: attention outside the window, no amount beyond the limits.
internal_standard:
  {window_pct: [50, 150], min_area_pct: 30, max_area_pct: 180, drift_pct: 5, standard: toxpeak, ours: true}

# A specimen that is short of the method's by no more than this is taken to be the method's:
# 19.5 mg is 20 mg, to the figures that SF/T 0166 gives.
specimen: {percent: 2.5, standard: toxpeak, ours: true}

# The levels of a standard addition, the unfortified one included.
addition: {minimum: 4, standard: toxpeak, ours: true}

# Outside the calibrated range, an estimate decides a cutoff only when it is this far from it.
cutoff: {percent: 20, clause: "8.4", ours: true}

curve: {min_r: 0.99, clause: "8.3"}
levels: {minimum: 5, standard: toxpeak, ours: true}
bias: {limit_pct: 15, lowest_limit_pct: 20, clause: "8.4"}
calibrators: {share: [3, 4], clause: "8.4", ours: true}
qcs: {share: [2, 3], clause: "8.4", ours: true}
dilution: {clause: "8.10"}
uncertainty: {determinations: 6, coverage_factor: 2, standard: toxpeak, ours: true}
