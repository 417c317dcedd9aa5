# Seven weight-loss drugs in hair by LC-MS/MS.
format: 1
name: SF/T 0166-2024
extends: common

reference: {type: spike, clause: "6.4"}
retention: {tolerance_pct: {lc: 2.5}, clause: "6.4"}
near_time: {clause: "6.4", ours: true}

msms:
  clause: "6.4"
  min_ions: 2
  ratios:  # Table 3
    - {above_pct: 50, relative_pct: 20}
    - {above_pct: 20, relative_pct: 25}
    - {above_pct: 10, relative_pct: 30}
    - {above_pct: 0, relative_pct: 50}

positive: {blank: blank, clause: "8.1.2"}
negative: {clean_blank: false, clause: "8.1.1"}
# A negative needs it (8.1.1), and the blank is made with it (6.1.2).
internal_standard: {required: true, clause: "6.1.2, 8.1.1", ours: true}
specimen: {clause: "6.1.1", ours: true}

levels: {clause: "7.1", ours: true}
range: {clause: "7.1"}
single_point: {type: spike, window_pct: [50, 150], mean_of: ratios, clause: "7.1"}
aliquots: {minimum: 2, clause: "7.1"}
duplicates: {percent: 20, clause: "8.2"}

statements:
  clause: "8.1"
  detected: {en: "{analyte} was detected in the sample.", zh: "检材样品中检出{analyte}。"}
  not_detected: {en: "{analyte} was not detected in the sample.", zh: "检材样品中未检出{analyte}。"}
  inconclusive: {en: "No conclusion can be drawn about {analyte}.", zh: "{analyte}的检验结果无法判定。"}
