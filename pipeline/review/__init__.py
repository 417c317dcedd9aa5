"""The review bench: a local page on which a batch's results are corrected, judged and signed."""
