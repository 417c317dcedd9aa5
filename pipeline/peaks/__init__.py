"""The integrator: detect, align, pick, bound, measure and flag."""

ALGORITHM = 5
"""Raise this with any change that moves a peak: cached integrations are then made again."""
