"""The validation report: its first page, its tables, its plots and its words."""
