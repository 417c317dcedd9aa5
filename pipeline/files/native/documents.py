"""The small XML documents that describe a native run."""

from pathlib import Path
from xml.etree import ElementTree

from pipeline.files.decode import guess_encoding
from pipeline.files.native.binary import Part, cut_short

_MOST_BYTES = 32 * 1024**2


def document_at(path: Path) -> Part:
    if path.stat().st_size > _MOST_BYTES:
        raise cut_short(path.name)
    return Part.of_file(path)


def read_xml(path: Path) -> ElementTree.Element:
    return parse_xml(document_at(path))


def parse_xml(document: Part) -> ElementTree.Element:
    """Whatever encoding the document claims. One that declares entities is refused."""
    data = document.data
    text = data.decode(guess_encoding(data), "replace").lstrip("\ufeff").rstrip("\x00")
    if "<!ENTITY" in text:
        raise cut_short(document.name)
    try:
        return ElementTree.fromstring(text)
    except ElementTree.ParseError:
        raise cut_short(document.name) from None


def text_of(element: ElementTree.Element | None, path: str) -> str:
    return "" if element is None else (element.findtext(path) or "").strip()
