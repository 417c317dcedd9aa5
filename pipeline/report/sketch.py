"""The earlier name of `plotted`."""

from pipeline.report.plotted import plotted_traces as sketch_run

__all__ = ["sketch_run"]
