# Transitions and times are those of Table 2; ranges and limits those of Table A.1.
# The times hold for the standard's column. To give your own:
#
#   extends: sf-t-0166
#   analytes:
#     - {name: phentermine, rt: 4.31}
format: 1
name: sf-t-0166
rules: sf-t-0166
separation: lc
detection: msms
unit: ng/mg
specimen: {mass_mg: 20}  # 6.1.1
acquisition: {polarity: positive}
# The standard names no weighting. Unweighted, a curve over two decades misses its lowest levels.
quantitation: {model: linear, weighting: 1/x}
analytes:
  - {name: phenmetrazine, name_zh: 芬美曲秦, rt: 4.1, ions: ["178.1>117.1", "178.1>115.0"],
     range: [0.05, 5.0], lod: 0.02, loq: 0.05, internal_standard: diazepam-d5}
  - {name: phentermine, name_zh: 芬特明, rt: 4.5, ions: ["150.0>91.1", "150.0>133.3"],
     range: [0.05, 5.0], lod: 0.02, loq: 0.05, internal_standard: diazepam-d5}
  - {name: phendimetrazine, name_zh: 苯甲曲秦, rt: 4.7, ions: ["192.2>146.2", "192.2>115.2"],
     range: [0.05, 5.0], lod: 0.02, loq: 0.05, internal_standard: diazepam-d5}
  - {name: amfepramone, name_zh: 安非拉酮, rt: 7.1, ions: ["206.2>105.1", "206.2>100.2"],
     range: [0.05, 5.0], lod: 0.02, loq: 0.05, internal_standard: diazepam-d5}
  - {name: mazindol, name_zh: 马吲哚, rt: 8.0, ions: ["285.1>44.1", "285.1>242.1"],
     range: [0.05, 5.0], lod: 0.02, loq: 0.05, internal_standard: diazepam-d5}
  - {name: fenfluramine, name_zh: 芬氟拉明, rt: 8.9, ions: ["232.2>159.3", "232.2>187.3"],
     range: [0.05, 1.0], lod: 0.02, loq: 0.05, internal_standard: diazepam-d5}
  - {name: sibutramine, name_zh: 西布曲明, rt: 12.0, ions: ["280.1>124.9", "280.1>139.1"],
     range: [0.005, 0.5], lod: 0.002, loq: 0.005, internal_standard: diazepam-d5}
internal_standards:
  - {name: diazepam-d5, name_zh: 地西泮-d5, rt: 3.8, ions: ["290.2>198.2", "290.2>154.2"]}
