"""The record of one decision, and the comparisons that make it."""

from dataclasses import dataclass
from functools import lru_cache
from math import isfinite

# Far below any measurement's resolution and far above rounding error, so that a value that is on
# a limit on paper is on it here too.
_ROUNDING = 1e-9


def at_most(value: float, limit: float) -> bool:
    """`value` ≤ `limit`, where floating-point error does not decide. NaN is never within a limit.

    >>> at_most(0.1 + 0.2, 0.3), at_most(0.3001, 0.3), at_most(float("nan"), 1)
    (True, False, False)
    """
    return value <= limit + _ROUNDING * abs(limit)


def at_least(value: float, limit: float) -> bool:
    """`value` ≥ `limit`, where floating-point error does not decide."""
    return value >= limit - _ROUNDING * abs(limit)


def below(value: float, limit: float) -> bool:
    """`value` < `limit`; a value on the limit is not below it."""
    return isfinite(value) and not at_least(value, limit)


def above(value: float, limit: float) -> bool:
    """`value` > `limit`; a value on the limit is not above it."""
    return isfinite(value) and not at_most(value, limit)


@lru_cache(maxsize=256)
def _limit(sign: str, limit: float) -> str:
    return f"{sign}{limit:g}"


@dataclass(frozen=True, slots=True)
class Clause:
    """Where a rule comes from. `ours` marks a figure that is toxpeak's default, not a standard's."""

    standard: str
    number: str
    ours: bool = False

    def __str__(self) -> str:
        return f"{self.standard} {self.number}"


@dataclass(slots=True)
class Check:
    """One comparison of a value with its limit.

    `passed` is None when the check could not be made. `limit` is in symbols, so it reads the same
    in every language. `detail` says what was compared: an ion, a level, a reference injection.
    A check on a whole batch has no `sample`; one on a whole sample has no `file`.
    """

    name: str
    clause: Clause
    value: float | None
    limit: str
    passed: bool | None
    unit: str = ""
    detail: str = ""
    sample: str = ""
    file: str = ""
    analyte: str = ""

    @classmethod
    def within(
        cls, name: str, value: float, limit: float, clause: Clause, unit: str = "", detail: str = ""
    ) -> "Check":
        """Passes from −`limit` to +`limit`, inclusive."""
        return cls(
            name, clause, value, _limit("±", limit), at_most(abs(value), limit), unit, detail
        )

    @classmethod
    def at_least(
        cls, name: str, value: float, limit: float, clause: Clause, unit: str = "", detail: str = ""
    ) -> "Check":
        return cls(name, clause, value, _limit("≥ ", limit), at_least(value, limit), unit, detail)

    @classmethod
    def at_most(
        cls, name: str, value: float, limit: float, clause: Clause, unit: str = "", detail: str = ""
    ) -> "Check":
        return cls(name, clause, value, _limit("≤ ", limit), at_most(value, limit), unit, detail)

    @classmethod
    def above(
        cls, name: str, value: float, limit: float, clause: Clause, unit: str = "", detail: str = ""
    ) -> "Check":
        return cls(name, clause, value, _limit("> ", limit), above(value, limit), unit, detail)

    @classmethod
    def below(
        cls, name: str, value: float, limit: float, clause: Clause, unit: str = "", detail: str = ""
    ) -> "Check":
        return cls(name, clause, value, _limit("< ", limit), below(value, limit), unit, detail)

    @classmethod
    def not_made(cls, name: str, clause: Clause, limit: str = "", detail: str = "") -> "Check":
        return cls(name, clause, None, limit, None, "", detail)
