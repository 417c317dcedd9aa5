"""What the registry and the cross-check take from the XML readers."""

from pipeline.files.xml_file import GZIP, as_text
from pipeline.readers.runs.binary_arrays import unpack

__all__ = ["GZIP", "as_text", "unpack"]
