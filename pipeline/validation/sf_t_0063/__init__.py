"""The experiments of SF/T 0063-2020, clause 8."""

STANDARD = "SF/T 0063-2020"
