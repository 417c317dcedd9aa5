# What the three built-in rule sets share: figures that they take from SF/T 0063 or GA/T 1900, and
# toxpeak's own defaults where no standard gives a figure. Those are marked `ours`, and cite the
# clause whose demand they put a number on.
format: 1
name: SF/T 0063-2020

presence: {min_sn: 3, clause: "8.6 a"}

# The detection floor, where the method has no LOD: the lowest control's response over this factor.
floor: {factor: 3, clause: "8.6", ours: true}

# All ions within this multiple of the time tolerance are too close to call absent.
near_time: {factor: 2, standard: GA/T 1900-2021, clause: "6.1.1", ours: true}

# A blank interferes above this share of the lowest control.
blank: {percent: 10, clause: "A.2"}

carry_over_blank: {factor: 10, clause: "8.2"}
carry_over_previous: {percent: 1, clause: "8.2", ours: true}

internal_standard: {min_area_pct: 30, drift_pct: 5, standard: SF/T 0166-2024, clause: "8.1.1", ours: true}

# Outside the calibrated range, an estimate decides a cutoff only when it is this far from it.
cutoff: {percent: 20, clause: "8.4", ours: true}

curve: {min_r: 0.99, clause: "8.3"}
levels: {minimum: 5, standard: GA/T 1900-2021, clause: "5.1"}
bias: {limit_pct: 15, lowest_limit_pct: 20, clause: "8.4"}
calibrators: {share: [3, 4], clause: "8.4", ours: true}
qcs: {share: [2, 3], clause: "8.4", ours: true}
dilution: {clause: "8.10"}
uncertainty: {determinations: 6, coverage_factor: 2, standard: GA/T 1900-2021, clause: "5.2"}
