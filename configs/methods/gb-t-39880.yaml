# GC-MS identifies; the rows of the sheet whose `purpose` is assay or preanalysis ran on GC-FID.
# With calibrators among them the internal-standard curve (7.2.2) applies, else the external single
# point (7.2.1).
#
# The standard's text gives no retention times: these are estimates for its oven programmes.
# Give your own:
#
#   extends: gb-t-39880
#   analytes: [{name: methadone, rt: 13.42}]
#   assay:
#     analytes: [{name: methadone, rt: 8.91}]
#     internal_standards: [{name: diphenhydramine, rt: 7.12}]
format: 1
name: gb-t-39880
rules: gb-t-39880
separation: gc
detection: ms
unit: mg/mL
analytes:
  # The LOD is the 0.05 % of clause 9, in the 10 mg/mL sample solution of 8.1.2.
  - {name: methadone, name_zh: 美沙酮, rt: 13.5, ions: [72, 223, 294, 309], lod: 0.005}
quantitation:
  curve_factor: 4  # 7.2.2.2 takes 250 µL to 1000 µL; formula (3) leaves that step out
  external_single_point: true
assay:
  detection: signal
  analytes:
    - {name: methadone, name_zh: 美沙酮, rt: 8.6, range: [0.01, 0.5], internal_standard: diphenhydramine}
  internal_standards:
    - {name: diphenhydramine, name_zh: 苯海拉明, rt: 6.9}
