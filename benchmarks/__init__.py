"""Figures beside a peer, measured in one run. See docs/benchmarks.md."""
