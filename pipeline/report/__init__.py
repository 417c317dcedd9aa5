"""Results for people: the batch report, case reports and the workbook."""
