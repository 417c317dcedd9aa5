"""MRM and SIM traces from five vendors' own files, each checked against the file's totals."""
