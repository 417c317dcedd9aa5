# Simulated.
format: 1
name: simulated
rules: rules.yaml
separation: lc
detection: msms
unit: ng/mg
analytes: [{name: a, rt: 4, ions: ["150>91", "150>133"], internal_standard: d5}]
internal_standards: [{name: d5, rt: 3.8, ions: ["290>198"]}]
profile: profile.yaml
