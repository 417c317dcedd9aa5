# A laboratory's own limits. Whatever it leaves out is as in the rules that it extends.
name: SOP 12
extends: sf-t-0166
retention: {tolerance_min: 0.1, clause: "5.2"}
msms:
  clause: "5.3"
  ratios:
    - {above_pct: 50, absolute_pct: 10}
    - {above_pct: 0, relative_pct: 20}
