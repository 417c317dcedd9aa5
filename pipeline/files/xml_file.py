"""An XML file of any size, in any encoding, packed with gzip or not, through a real parser."""

import codecs
import gzip
import re
import zlib
from collections.abc import Container, Iterable, Iterator
from io import BufferedIOBase
from itertools import chain
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError, XMLPullParser

from pipeline.errors import InputError
from pipeline.files import limits
from pipeline.files.decode import guess_encoding
from pipeline.messages import message

GZIP = b"\x1f\x8b"
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")
_ROOT = re.compile(
    r"(?s)(?>[\s\ufeff]+|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>\[]*(?:\[.*?\]\s*)?>)*+<(?:[\w.-]+:)?(\w+)"
)
_BARE_AMPERSAND = re.compile(r"&(?!(?:#\w+|amp|lt|gt|quot|apos);)")


class MalformedXmlError(ValueError):
    """The cause alone, without the file's name."""


def root_name(head: bytes) -> str:
    """The first element's name, without a prefix; nothing if `head` does not begin as XML.

    >>> root_name('<?xml version="1.0"?><!-- <a> --><x:mzML>'.encode("utf-16"))
    'mzML'
    """
    found = _ROOT.match(head.decode(_wide_encoding(head) or "utf-8", "replace"))
    return found[1] if found else ""


def _wide_encoding(head: bytes) -> str | None:
    encoding = guess_encoding(head[:64]) if b"\x00" in head[:4] else ""
    return encoding if encoding.startswith(("utf-16", "utf-32")) else None


def as_text(xml: bytes, otherwise: str = "ascii") -> str:
    """Instrument PCs write names in their own code page, whatever the XML header says."""
    if xml.isascii():
        return xml.decode("ascii")
    words = [word for word in re.split(rb'[<>"]', xml) if not word.isascii()]
    guessed = guess_encoding(b"\n".join(words).replace(b"\x00", b""))
    return xml.decode(otherwise if guessed == "ascii" else guessed, "replace")


def blocks(path: Path, block_bytes: int) -> Iterator[bytes]:
    """The file's bytes, unpacked if gzipped, within the limit on expansion."""
    size, total = path.stat().st_size, 0
    with path.open("rb") as raw:
        zipped = raw.read(2) == GZIP
        raw.seek(0)
        stream: BufferedIOBase = gzip.GzipFile(fileobj=raw) if zipped else raw
        try:
            while block := stream.read(block_bytes):
                total += len(block)
                limits.check_expansion(path.name, size, total, limits.RUN_BYTES)
                yield block
        except (EOFError, zlib.error, gzip.BadGzipFile):
            raise MalformedXmlError(message("its gzip data is damaged or cut short")) from None


def _texts(data: Iterator[bytes]) -> Iterator[str]:
    first = next(data, b"")
    if wide := _wide_encoding(first):
        yield from codecs.iterdecode(chain([first], data), wide, "replace")
        return
    declared = _DECLARED.match(first)
    encoding = declared[1].decode() if declared else "ascii"
    try:
        encoding = encoding if b"<a".decode(encoding, "replace") == "<a" else "ascii"
    except (LookupError, ValueError):
        encoding = "ascii"
    rest = b""
    for block in chain([first.removeprefix(codecs.BOM_UTF8)], data):
        whole, end, rest = (rest + block).rpartition(b">")  # never in the middle of a character
        if not end and rest.isascii():
            whole, rest = rest, b""
        yield as_text(whole + end, encoding)
    yield as_text(rest, encoding)


def _fed(parser: "XMLPullParser[Element]", texts: Iterable[str], name: str) -> Iterator[int]:
    """Feed the parser, and say after each stretch how long it was."""
    rest, begun = "", False
    for text in chain(texts, ["<"]):
        # The last tag waits for the next stretch, so that no declaration or reference is cut.
        text = rest + text
        cut = max(text.rfind("<", -16), text.rfind("&", -16))
        text, rest = (text[:cut], text[cut:]) if cut >= 0 else (text, "")
        if "<!ENTITY" in text:
            raise InputError(
                message(
                    "{file}: it declares XML entities, which no converter writes and toxpeak does "
                    "not expand. Convert the raw file again.",
                    file=name,
                )
            )
        text = text if begun else text.lstrip()
        begun = begun or bool(text)
        parser.feed(_BARE_AMPERSAND.sub("&amp;", text))  # as in a path that was not escaped
        yield len(text)


def events(path: Path, block_bytes: int) -> Iterator[tuple[bool, Element, Element | None]]:
    """Each element with its parent, as it starts (False) and once it is whole (True).

    Tags come without their namespace. What follows the document's end is ignored.
    """
    parser: XMLPullParser[Element] = XMLPullParser(("start", "end"))
    data, waited = blocks(path, block_bytes), 0
    stack: list[Element] = []
    try:
        for length in _fed(parser, _texts(data), path.name):
            waited += length
            for kind, element in parser.read_events():  # type: ignore[misc]
                assert isinstance(element, Element)
                waited = 0
                if kind == "end":
                    stack.pop()
                else:
                    element.tag = element.tag.rpartition("}")[2]
                yield kind == "end", element, stack[-1] if stack else None
                if kind == "start":
                    stack.append(element)
                elif not stack:
                    for _ in data:  # gzip's checksum comes last
                        pass
                    return
                if len(stack) > limits.XML_DEPTH:
                    raise InputError(_too_deep(path.name))
            check_element_size(path.name, waited)
    except ParseError as error:
        line = error.position[0]
        raise MalformedXmlError(message("its XML is damaged in line {line}", line=line)) from None
    raise MalformedXmlError(message("it is cut short: its XML does not close"))


def elements(path: Path, names: Container[str]) -> Iterator[Element]:
    """The elements of these names, each once it is whole. They are then let go, so memory stays flat."""
    for whole, element, parent in events(path, limits.MB // 4):
        if whole and element.tag in names:
            yield element
            if parent is not None:
                parent.remove(element)


def check_element_size(name: str, size: int) -> None:
    if size > limits.ARRAY_BYTES:
        raise InputError(
            message(
                "{file}: one spectrum or chromatogram is larger than the limit of {limit} MB. "
                "Convert it again with peak picking.",
                file=name,
                limit=limits.ARRAY_BYTES // limits.MB,
            )
        )


def _too_deep(name: str) -> str:
    return message(
        "{file}: its XML is nested deeper than the limit of {limit}. Convert the raw file again.",
        file=name,
        limit=limits.XML_DEPTH,
    )
