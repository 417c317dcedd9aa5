"""From the peak table to detected, not detected or inconclusive. Knows standards, and no signal."""
