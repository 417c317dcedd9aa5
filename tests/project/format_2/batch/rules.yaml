format: 1
name: SOP 1
extends: sf-t-0166
retention: {tolerance_min: 0.1, clause: "2"}
