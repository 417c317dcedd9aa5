"""The sequence sheet. Each of its cells is used, listed as unused, questioned or refused."""

from pipeline.inputs.sequence.rows import SequenceSheet, read_sequence

__all__ = ["SequenceSheet", "read_sequence"]
