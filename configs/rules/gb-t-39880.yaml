# Methadone in suspected drugs: identified by GC-MS, quantified by GC-FID.
format: 1
name: GB/T 39880-2021
extends: common

reference: {type: standard, clause: "8.1.1"}
retention: {tolerance_pct: {gc: 1}, clause: "8.1.1"}
near_time: {clause: "8.1.1", ours: true}

ms:
  clause: "8.1.1"
  min_ions: 4  # Table B.1
  ratios:  # Table 1
    - {above_pct: 50, relative_pct: 10}
    - {above_pct: 20, relative_pct: 15}
    - {above_pct: 10, relative_pct: 20}
    - {above_pct: 0, relative_pct: 50}

positive: {blank: solvent, clause: "8.1.1"}
negative: {clean_blank: true, control_mg_per_ml: 0.002, sample_mg_per_ml: 10, clause: "8.1.2"}

solvent_trace: {clause: "7.2.1.2.3.2", ours: true}
internal_standard: {clause: "7.2.2", ours: true}
specimen: {clause: "8.1.2", ours: true}

levels: {minimum: 5, clause: "5.8"}
range: {clause: "7.2.2.1"}
single_point: {type: standard, window_pct: [70, 130], mean_of: areas, clause: "7.2.1.2.1"}
aliquots: {minimum: 2, clause: "7.2.1.2.2"}
injections: {minimum: 2, clause: "7.2.1.2.3.2"}
duplicates: {percent: 10, clause: "8.2.1"}
grubbs: {from_aliquots: 6, critical: {6: 1.822, 5: 1.672}, clause: "8.2.2"}
uncertainty: {determinations: 6, coverage_factor: 2, clause: "8.4"}
content: {detection_limit_pct: 0.05, clause: "9"}

weighing:
  clause: "7.2.1.2.1"
  table:  # Table A.2
    - {from_pct: 50, volume_ml: 20, dilution: 21, standard_mg_per_ml: 0.1}
    - {from_pct: 30, volume_ml: 20, dilution: 11, standard_mg_per_ml: 0.1}
    - {from_pct: 10, volume_ml: 10, dilution: 11, standard_mg_per_ml: 0.1}
    - {from_pct: 5, volume_ml: 30, dilution: 1, standard_mg_per_ml: 0.1}
    - {from_pct: 2, volume_ml: 20, dilution: 1, standard_mg_per_ml: 0.1}
    - {from_pct: 1, volume_ml: 10, dilution: 1, standard_mg_per_ml: 0.1}
    - {from_pct: 0.1, volume_ml: 10, dilution: 1, standard_mg_per_ml: 0.01}

statements:
  clause: "8.3"
  prescribed: true
  detected: {en: "{analyte} was detected in the sample.", zh: "从样品中检出{analyte}成分"}
  not_detected: {en: "{analyte} was not detected in the sample.", zh: "从样品中未检出{analyte}成分"}
  inconclusive: {en: "No conclusion can be drawn about {analyte}.", zh: "{analyte}的检验结果无法判定。"}
