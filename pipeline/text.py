"""Text for people, in both report languages."""

from dataclasses import dataclass
from functools import lru_cache
from math import isfinite
from typing import Literal

Language = Literal["en", "zh"]


@dataclass(frozen=True, slots=True)
class Text:
    """One phrase in English and in Chinese."""

    en: str
    zh: str

    def get(self, lang: Language) -> str:
        return self.zh if lang == "zh" else self.en

    def format(self, **values: object) -> "Text":
        """Fill the `{fields}` of both languages. A `Text` value goes in in the same language."""
        if Text not in map(type, values.values()):
            return Text(self.en.format_map(values), self.zh.format_map(values))
        return Text(self._filled("en", values), self._filled("zh", values))

    def _filled(self, lang: Language, values: dict[str, object]) -> str:
        return self.get(lang).format_map(
            {key: v.get(lang) if isinstance(v, Text) else v for key, v in values.items()}
        )


def figure(value: float, digits: int = 3) -> str:
    """A number for people: `digits` significant figures, but a whole number is never shortened.

    >>> figure(0.0499996), figure(12345.6), figure(-2.5)
    ('0.0500', '12346', '-2.50')
    """
    if value == 0 or not isfinite(value):
        return f"{value:g}"
    text = "%#.*g" % (digits, value)  # noqa: UP031 (three times as fast)
    if "e" not in text:
        return text.removesuffix(".")
    exponent = int(text.partition("e")[2])
    if exponent < -6:
        return f"{value:.{digits - 1}e}"
    return f"{value:.{max(digits - 1 - exponent, 0)}f}"


@lru_cache(maxsize=1024)  # most results of a batch have their limits in common
def short(value: float) -> str:
    """A limit for people: three significant figures at most, without trailing zeros.

    >>> short(0.05), short(0.0512821), short(2000.0), short(2e-8)
    ('0.05', '0.0513', '2000', '2.00e-08')
    """
    text = figure(value)
    return text.rstrip("0").rstrip(".") if "." in text and "e" not in text else text
