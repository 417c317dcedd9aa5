"""Errors, help and console lines: English strings that can also be given in Chinese.

The Chinese is in the catalogue, `configs/messages`, under each message's English template.
It is read only when Chinese is asked for.
"""

import errno
from collections.abc import Iterable, Mapping
from functools import cache
from numbers import Number
from pathlib import Path
from typing import Any, Self

from pipeline.text import Language, Text

CATALOGUE = Path(__file__).resolve().parents[1] / "configs" / "messages"
_SEPARATORS = {", ": "、", "; ": "；", ": ": "：", " ": "", " and ": "和", " or ": "或"}


class Message(str):
    """A string in English that remembers its template and values.

    `str()`, `+`, copying and pickling keep them. F-strings, `join` and slices give plain English.
    """

    template: str | Text
    values: Mapping[str, object]

    def __new__(cls, template: str | Text, values: Mapping[str, object]) -> Self:
        english = template.en if isinstance(template, Text) else template
        self = super().__new__(cls, _fill(english, values, "en"))
        self.template, self.values = template, values
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return Message, (self.template, self.values)

    def __str__(self) -> str:
        return self

    def __add__(self, other: str) -> str:
        return joined((self, other), "")

    def __radd__(self, other: str) -> str:
        return joined((other, self), "")


def message(template: str, /, **values: object) -> str:
    """Fill a template, which must be a literal and have its Chinese in the catalogue.

    A value that is a message, a `Text` or an exception is given in the language of the whole.

    >>> problem = message('Did you mean "{word}"?', word="blank")
    >>> problem, in_language(problem, "zh")
    ('Did you mean "blank"?', '是否应为“blank”？')
    """
    return Message(template, {name: _kept(value) for name, value in values.items()})


def joined(parts: Iterable[object], separator: str = ", ") -> str:
    """`separator.join(parts)`, with Chinese punctuation in Chinese. A space joins sentences.

    >>> in_language(joined(["rt", "ions"]), "zh")
    'rt、ions'
    """
    return _join(parts, separator, _SEPARATORS.get(separator, separator))


def placed(*steps: object) -> str:
    """A place from its steps, the widest first: `method.yaml, analytes, entry 2`."""
    return _join(steps, ", ", "，")


def quoted(word: object) -> str:
    """Users' text in each language's quotation marks."""
    return message('"{word}"', word=word)


def in_language(text: str | Text, lang: Language) -> str:
    """A message or a `Text` as a plain string in one language. Any other string stays as it is."""
    if isinstance(text, Text):
        return text.get(lang)
    if not isinstance(text, Message):
        return text
    if isinstance(text.template, Text):
        return _fill(text.template.get(lang), text.values, lang)
    template = chinese_templates().get(text.template) if lang == "zh" else None
    return _fill(template or text.template, text.values, lang)


def as_text(text: str) -> Text:
    """A message in both languages, for a report or a manifest."""
    return Text(in_language(text, "en"), in_language(text, "zh"))


def as_message(text: Text) -> str:
    """A report's phrase as a message, for an error or the console."""
    return joined([text])


def cause(error: BaseException) -> str:
    """What an exception says. A library's own English is left out of the Chinese."""
    said = str(error)
    if isinstance(said, Message):
        return said
    english = " ".join((getattr(error, "strerror", None) or said or repr(error)).split())
    known = _system_cause(error) if isinstance(error, OSError) else None
    unknown = message("{kind}; --lang en shows the details", kind=type(error).__name__)
    return restated(english, known or unknown)


def restated(english: str, ours: str) -> str:
    """A library's words in English, and our message in their place in Chinese."""
    return Message(Text("{english}", "{ours}"), {"english": english, "ours": ours})


@cache
def chinese_templates() -> dict[str, str]:
    """The whole catalogue, by English template."""
    import yaml

    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    return {
        entry["en"]: entry["zh"]
        for path in sorted(CATALOGUE.glob("*.yaml"))
        for entry in yaml.load(path.read_text(encoding="utf-8"), loader) or ()
    }


def _system_cause(error: OSError) -> str | None:
    if getattr(error, "winerror", None) in (32, 33):
        return message("another program has the file open")
    return {
        errno.ENOENT: message("there is no such file or folder"),
        errno.EACCES: message("access is denied"),
        errno.EPERM: message("access is denied"),
        errno.EEXIST: message("the name is taken"),
        errno.EISDIR: message("this is a folder"),
        errno.ENOTDIR: message("part of the path is not a folder"),
        errno.ENOTEMPTY: message("the folder is not empty"),
        errno.ENAMETOOLONG: message("the name is too long"),
        errno.EINVAL: message("the name or the request is not valid"),
        errno.ENOSPC: message("the disk is full"),
        errno.EDQUOT: message("the disk is full"),
        errno.EROFS: message("the disk is read-only"),
        errno.EIO: message("the disk cannot be read or written"),
        errno.EBUSY: message("another program has the file open"),
        errno.EMFILE: message("too many files are open"),
        errno.EADDRINUSE: message("the port is in use"),
        errno.ECONNREFUSED: message("the connection was refused"),
        errno.ETIMEDOUT: message("there was no answer in time"),
        errno.EHOSTUNREACH: message("the network cannot be reached"),
        errno.ENETUNREACH: message("the network cannot be reached"),
        errno.ESTALE: message("the network cannot be reached"),
    }.get(error.errno or 0)


def _join(parts: Iterable[object], english: str, chinese: str) -> str:
    values = {f"part{index}": _kept(part) for index, part in enumerate(parts)}
    fields = [f"{{{name}}}" for name in values]
    return Message(Text(english.join(fields), chinese.join(fields)), values)


def _kept(value: object) -> object:
    """A value in a form that can be pickled and does not change later."""
    if isinstance(value, BaseException):
        return cause(value)
    return value if isinstance(value, Text | Number) else str(value)


def _fill(template: str, values: Mapping[str, object], lang: Language) -> str:
    # `str.format_map` hands back a lone value as it is, so each must be plain by then.
    return template.format_map(
        {
            name: in_language(value, lang) if isinstance(value, Message | Text) else value
            for name, value in values.items()
        }
    )
