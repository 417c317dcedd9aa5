# General requirements for identifying and quantifying poisons and drugs in biological samples.
format: 1
name: GA/T 1900-2021
extends: common

techniques:
  clause: "4.4"
  categories:
    A: [ms, nmr, ir, raman]
    B: [gc, lc, ce, ims, uv-vis, sfc, tlc]
    C: [fluorescence, immunoassay, colour-test]

reference: {type: standard, clause: "6.1.1"}
retention: {tolerance_pct: {gc: 1, lc: 2.5}, clause: "6.1.1"}
near_time: {clause: "6.1.1", ours: true}
dead_time: {factor: 2, clause: "6.1.1"}
signal: {min_ions: 1, clause: "6.1.1"}

ms:
  clause: "6.1.2.1"
  min_ions: 3
  ratios:  # Table 2
    - {above_pct: 50, relative_pct: 10}
    - {above_pct: 20, relative_pct: 15}
    - {above_pct: 10, relative_pct: 20}
    - {above_pct: 0, relative_pct: 50}

msms:
  clause: "6.1.2.2"
  min_ions: 2
  ratios:  # Table 3
    - {above_pct: 50, relative_pct: 20}
    - {above_pct: 20, relative_pct: 25}
    - {above_pct: 10, relative_pct: 30}
    - {above_pct: 0, relative_pct: 50}

hrms: {min_ions: 2, clause: "6.1.2.3"}
mass: {from_mz: 200, max_ppm: 5, below_mda: 1, clause: "6.1.2.3"}

positive: {blank: blank, clause: "6.1"}
negative: {clean_blank: true, clause: "6.1"}

internal_standard: {clause: "5.3.1", ours: true}
specimen: {clause: "4.3", ours: true}

levels: {minimum: 5, clause: "5.1"}
dilution: {clause: "5.1"}
uncertainty: {determinations: 6, clause: "5.2"}
range: {clause: "5.1"}
single_point: {type: spike, preparations: 2, window_pct: [50, 150], mean_of: areas, clause: "5.1"}
aliquots: {minimum: 2, clause: "5.1"}
injections: {minimum: 2, clause: "5.2"}
duplicates: {percent: 20, clause: "6.2"}

statements:
  clause: "6.1"
  detected: {en: "{analyte} was detected in the sample.", zh: "检材样品中检出{analyte}。"}
  not_detected: {en: "{analyte} was not detected in the sample.", zh: "检材样品中未检出{analyte}。"}
  inconclusive: {en: "No conclusion can be drawn about {analyte}.", zh: "{analyte}的检验结果无法判定。"}
