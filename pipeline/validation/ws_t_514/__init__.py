"""The procedures of WS/T 514-2017, clauses 6 to 8."""

STANDARD = "WS/T 514-2017"
