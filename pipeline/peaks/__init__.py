"""The integrator: detect, align, pick, bound, measure and flag."""

ALGORITHM = 6
"""Raise this with any change that moves a peak or alters what is cached: all is then made again."""
