"""Text for people, in both report languages."""

from dataclasses import dataclass
from math import floor, isfinite, log10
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
    exponent = floor(log10(abs(float(f"{value:.{digits - 1}e}"))))
    if exponent < -6:
        return f"{value:.{digits - 1}e}"
    return f"{value:.{max(digits - 1 - exponent, 0)}f}"
