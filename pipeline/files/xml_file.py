"""An XML file of any size, in any encoding, packed with gzip or not, through a real parser."""

import codecs
import gzip
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Literal
from xml.etree.ElementTree import Element, ParseError, XMLPullParser

from pipeline.files.decode import guess_encoding

GZIP = b"\x1f\x8b"
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")


def root_name(head: bytes) -> str:
    """The first element's name, without a prefix; nothing if `head` does not begin as XML.

    >>> root_name('<?xml version="1.0"?><!-- <a> --><x:mzML>'.encode("utf-16"))
    'mzML'
    """
    text = head.decode(encoding_of(head), "replace")
    found = re.match(r"(?s)(?>\s+|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>]*>)*<(?:[\w.-]+:)?(\w+)", text)
    return found[1] if found else ""


def encoding_of(head: bytes) -> str:
    """The bytes' own marks come before the declaration, which an editor leaves as it was."""
    marked = guess_encoding(head[:4] if head[:1] >= b"\x80" else head[:8].replace(b"\n", b" "))
    if marked.startswith(("utf-16", "utf-32", "utf-8-sig")):
        return marked
    declared = _DECLARED.match(head)
    try:
        name = codecs.lookup(declared[1].decode()).name if declared else "utf-8"
        b"<".decode(name, "replace")
    except LookupError:
        return "utf-8"
    return {"gb2312": "gb18030"}.get(name, "utf-8" if name.startswith("utf") else name)


def events(
    path: Path, *kinds: Literal["start", "end"], chunk_bytes: int = 1 << 16
) -> Iterator[tuple[str, Element]]:
    """Each element as it starts or ends, with no namespace in its tag. A fault is a `ParseError`."""
    with path.open("rb") as raw:
        packed = raw.read(2) == GZIP
    parser: XMLPullParser[Element] = XMLPullParser(kinds)
    with gzip.open(path) if packed else path.open("rb") as file:
        chunk = file.read(chunk_bytes)
        decoder = codecs.getincrementaldecoder(encoding_of(chunk))("replace")
        text = decoder.decode(chunk).lstrip()
        if "<!ENTITY" in text:
            raise ParseError("it declares entities, which no run does")
        while chunk:
            parser.feed(text)
            for kind, element in parser.read_events():  # type: ignore[misc]
                assert isinstance(element, Element)
                element.tag = element.tag.rpartition("}")[2]
                yield kind, element
            chunk = file.read(chunk_bytes)
            text = decoder.decode(chunk)
    parser.close()
