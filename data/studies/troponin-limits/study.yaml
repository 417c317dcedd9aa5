# The figures of WS/T 514-2017, Annexes A and B. Add `round_lob: 3` to lob_lod to get the printed LoDs.
standard: ws-t-514
name: Troponin I, limits (WS/T 514 Annexes A and B)
analyte: troponin I
unit: ng/mL
experiments:
  lob_lod: {table: lob_lod.csv}
  # The annex says 20 working days, and not how many results a day: at least one, then.
  loq_cv: {table: precision.csv, goal_pct: 10, days: 20, replicates: 20}
