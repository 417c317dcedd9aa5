# The figures of SF/T 0063-2020, Annex A. The annex shows part of a validation and prints only the
# means of its matrix sets, so the outcome is "incomplete". Run 1 lacks its area at 2000 ng/mL.
standard: sf-t-0063
purpose: quantitative
name: Ketamine in blood (SF/T 0063 Annex A)
analyte: ketamine
matrix: blood
instrument: LC-MS/MS
unit: ng/mL
experiments:
  linearity: {table: calibration.csv}
  matrix_effect: {table: matrix.csv}
