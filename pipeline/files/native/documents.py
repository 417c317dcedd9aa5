"""The small XML documents that describe a native run."""

from pathlib import Path
from xml.etree import ElementTree

from pipeline.files.decode import guess_encoding
from pipeline.files.native.binary import Part, cut_short

_MOST_BYTES = 32 * 1024**2


def read_xml(path: Path) -> ElementTree.Element:
    """Whatever encoding the document claims. One that declares entities is refused."""
    if path.stat().st_size > _MOST_BYTES:
        raise cut_short(path.name)
    data = Part.of_file(path).data
    text = data.decode(guess_encoding(data), "replace").lstrip("\ufeff").rstrip("\x00")
    if "<!ENTITY" in text:
        raise cut_short(path.name)
    try:
        return ElementTree.fromstring(text)
    except ElementTree.ParseError:
        raise cut_short(path.name) from None


def text_of(element: ElementTree.Element | None, path: str) -> str:
    return "" if element is None else (element.findtext(path) or "").strip()
