"""Bytes to text, for files that do not say which encoding they use."""

import codecs
import re
import unicodedata

from pipeline.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200c\u200d\u200e\u200f\u2060"))


def decode(data: bytes, name: str) -> str:
    """Decode UTF-8, UTF-16, GBK/GB18030 or Windows-1252. Line ends become `\\n`."""
    try:
        text = data.decode(guess_encoding(data))
    except UnicodeDecodeError as error:
        raise InputError(
            f"{name}, byte {error.start}: the text is damaged or cut short. Save it again as UTF-8."
        ) from None
    text = text.rstrip("\x00\x1a").lstrip("\ufeff")
    if "\x00" in text:
        raise InputError(f"{name}: this is not a text file. Save it as CSV, xlsx or plain text.")
    return re.sub(r"\r*\n|\r", "\n", text) if "\r" in text else text


def guess_encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:4096].rstrip(b"\x00")
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 10 and min(even, odd) < max(even, odd) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    if _decodes(data, "utf-8"):
        return "utf-8"
    if _decodes(data, "gb18030") and _reads_as_chinese(data):
        return "gb18030"
    if _is_mostly_utf8(
        data
    ):  # the damage is then reported, where Windows-1252 would garble all of it
        return "utf-8"
    return "cp1252" if _decodes(data, "cp1252") else "latin-1"


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True


def _is_mostly_utf8(data: bytes) -> bool:
    text = data[:200_000].decode("utf-8", "replace")
    damaged = text.count("\ufffd")
    return len(re.findall(r"[^\x00-\x7f]", text)) - damaged >= max(3 * damaged, 3)


def _reads_as_chinese(data: bytes) -> bool:
    """Western text often decodes as GB18030 too, but to rare characters in the middle of words."""
    text = data.decode("gb18030")
    common = other = 0
    for word in re.finditer(r"[^\x00-\x7f]+", text[:200_000]):
        in_latin_word = len(word[0]) == 1 and re.fullmatch(
            r"[A-Za-z].[a-z]", text[max(word.start() - 1, 0) : word.end() + 1]
        )
        everyday = 0 if in_latin_word else len(word[0].encode("gb2312", "ignore")) // 2
        common += everyday
        other += 0 if len(word[0]) > 2 else len(word[0]) - everyday
    return common > 0 and common >= other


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


def fold(text: str) -> str:
    """A name as it is compared: width, case, spaces and underscores make no difference.

    >>> fold(" Sample_Ｔｙｐｅ ")
    'sampletype'
    """
    return re.sub(r"[\s_]+", "", unicodedata.normalize("NFKC", clean(text)).casefold())
