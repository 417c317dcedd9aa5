# The figures of WS/T 514-2017, Annexes C and D. The annex gives each claim as a range; these are
# the upper end for the LoB and the lower end for the LoD.
standard: ws-t-514
name: Troponin I, claims (WS/T 514 Annexes C and D)
analyte: troponin I
unit: pg/mL
experiments:
  lob_claim: {table: claims.csv, claim: 1.3, days: 3, samples: 2}
  lod_claim: {table: claims.csv, claim: 1.1, days: 3, samples: 2}
  loq_claim: {table: loq_claim.csv, claim: 4.7, allowed_error_pct: 10}
