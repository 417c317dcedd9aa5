"""Bytes to text, for files that do not say which encoding they use."""

import codecs
import re
import unicodedata

from pipeline.errors import InputError
from pipeline.files.code_pages import code_page
from pipeline.messages import message

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_UNKNOWN = "ascii"
"""All that can be read of a text in an unknown code page."""
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200c\u200d\u200e\u200f\u2060"))


def decode(data: bytes, name: str, strict: bool = True) -> str:
    """Decode UTF-8, UTF-16, GBK/GB18030 or Windows-1252. Line ends become `\\n`.

    Another code page is refused. Where not `strict`, its letters become replacement marks instead:
    an instrument's file is read for its numbers, and cannot well be saved again.
    """
    encoding = guess_encoding(data)
    try:
        text = data.decode(encoding, "replace" if encoding == _UNKNOWN and not strict else "strict")
    except UnicodeDecodeError as error:
        if encoding != _UNKNOWN:
            raise InputError(
                message(
                    "{name}, byte {byte}: the text is damaged or cut short. Save it again as UTF-8.",
                    name=name,
                    byte=error.start,
                )
            ) from None
        if b"\x00" not in data.rstrip(b"\x00"):
            raise InputError(
                message(
                    "{name}, line {line}: its encoding (code page) is not one that toxpeak can tell for "
                    'sure. Save it again as UTF-8 ("CSV UTF-8" in a spreadsheet program), or as xlsx.',
                    name=name,
                    line=len(data[: error.start + 1].splitlines()),
                )
            ) from None
        text = data.decode("latin-1")
    text = text.rstrip("\x00\x1a").lstrip("\ufeff")
    if "\x00" in text:
        raise InputError(
            message(
                "{name}: this is not a text file. Save it as CSV, xlsx or plain text.", name=name
            )
        )
    return re.sub(r"\r*\n|\r", "\n", text) if "\r" in text else text


def guess_encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:4096].rstrip(b"\x00")
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 10 and min(even, odd) < max(even, odd) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return code_page(data) or _UNKNOWN


def clean(text: str) -> str:
    """A cell without the spaces and invisible marks around it."""
    return text.strip() if text.isascii() else text.translate(_INVISIBLE).strip()


def narrow(text: str) -> str:
    """Full-width letters, digits and signs as their ASCII forms; other characters unchanged.

    >>> narrow("Ｓ－０１ µg")
    'S-01 µg'
    """
    if text.isascii():
        return text
    text = re.sub("[\uff01-\uff5e]", lambda match: chr(ord(match[0]) - 0xFEE0), text)
    return unicodedata.normalize("NFC", re.sub("[\u3000\u00a0]", " ", text))


class Narrowed(str):
    """A cell that was typed with full-width signs. A report quotes it as `original`."""

    __slots__ = ("original",)
    original: str


def narrow_cell(text: str) -> str:
    """
    >>> cell = narrow_cell(" 黑色，３ cm")
    >>> cell, cell.original
    ('黑色,3 cm', '黑色，３ cm')
    """
    if text.isascii():
        return text.strip()
    cell = Narrowed(clean(narrow(text)))
    cell.original = clean(text)
    return cell if cell != cell.original else str(cell)


def fold(text: str) -> str:
    """A name as it is compared: width, case, spaces and underscores make no difference.

    >>> fold(" Sample_Ｔｙｐｅ ")
    'sampletype'
    """
    return re.sub(r"[\s_]+", "", unicodedata.normalize("NFKC", clean(text)).casefold())
