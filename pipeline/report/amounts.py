"""A result's amount and the limit that it is read against, as the reports print them."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from pipeline.checks import Check
from pipeline.inputs.batch import Batch
from pipeline.records.results import Result
from pipeline.report.words import BLANK, words
from pipeline.text import Language, beside, fixed, limits_in, places_for, short

_FIGURES, _FIGURES_OF_U = 3, 2
_ON_THE_AMOUNT = frozenset({"range", "lod", "cutoff"})


class Reported(NamedTuple):
    """`figure` is the rounded amount alone, and `amount` all that is said of it. `limit` is the LOD
    or the range. `brief` is for where there is room for only one of the two."""

    figure: str
    amount: str
    limit: str
    brief: str


class Amounts:
    def __init__(self, batch: Batch, lang: Language) -> None:
        self._method, self._words = batch.method, words(lang)
        methods = (batch.method.assay_method, batch.method)
        self._lods = {a.name: a.lod for m in methods for a in m.analytes if a.lod}
        usual = batch.method.specimen
        self._scaled_files = {
            row.file
            for row in batch.injections
            if row.dilution != 1
            or row.mass_mg not in (None, usual.mass_mg)
            or row.volume_ml not in (None, usual.volume_ml)
        }
        self._scaled_analytes = {
            a.name
            for m in methods
            for a in m.analytes
            if a.salt_factor or m.quantitation.curve_factor != 1
        }

    def of(self, result: Result) -> Reported:
        word = self._words
        if result.verdict == "not_detected" and result.bound is None:
            return _negative(word["detection_limit"], result.lod, result.unit)
        checks = [check for check in result.checks if check.name in _ON_THE_AMOUNT]
        if result.amount is None:
            figure, amount = "", _without_amount(result, word)
        else:
            figure, amount = _with_unit(result, result.amount, _limits(result.amount, checks))
            if result.status == "provisional":
                amount = word["aside"].format(amount, word["provisional"])
        return Reported(figure, amount, self._limit(result, checks), amount)

    def _limit(self, result: Result, checks: Sequence[Check]) -> str:
        """A method's range and LOD are of what is injected, which may not be the specimen's level."""
        word, lod = self._words, self._lods.get(result.analyte)
        spans = [f"{_span(c.limit)} {c.unit}" for c in checks if c.name == "range"]
        if spans:
            text = f"{word['range_of']} {word['comma'].join(dict.fromkeys(spans))}"
        elif lod:
            text = f"{word['detection_limit']} {short(lod)} {self._method.unit}"
        else:
            return f"{word['detection_limit']} {BLANK}"
        scaled = not self._scaled_files.isdisjoint(result.files)
        if scaled or result.analyte in self._scaled_analytes:
            text = word["aside"].format(text, word["unconverted"])
        for check in checks:
            if check.name == "cutoff":
                cutoff = f"{word['cutoff_of']} {check.limit.lstrip('≥ ')} {check.unit}"
                return f"{text}{word['semicolon']}{cutoff}"
        return text


@lru_cache(maxsize=1024)
def _negative(label: str, lod: float | None, unit: str) -> Reported:
    limit = f"{label} {short(lod)} {unit}" if lod else f"{label} {BLANK}"
    return Reported("", "", limit, limit if lod else "")


@lru_cache(maxsize=1024)
def _span(limit: str) -> str:
    ends = limits_in(limit)
    return "–".join(map(short, ends)) if len(ends) == 2 else limit


def _limits(amount: float, checks: Sequence[Check]) -> list[float]:
    """The checks' limits, on the scale of the amount. Each aliquot has a check of its range."""
    levels = [check.value for check in checks if check.name == "range" and check.value]
    limits = []
    for check in checks:
        level = sum(levels) / len(levels) if check.name == "range" and levels else check.value
        scale = amount / level if level and check.name != "cutoff" else 1
        for limit in limits_in(check.limit):
            limits.append(limit * scale)
    return limits


def _with_unit(result: Result, amount: float, limits: Sequence[float]) -> tuple[str, str]:
    """Three significant figures; with an uncertainty, U to two and the amount to the same place."""
    budget = result.uncertainty
    if not (budget and budget.expanded):
        if 1e-6 < amount < 10**_FIGURES:  # the same as the other way, and quicker
            figure = beside(amount, *limits, digits=_FIGURES)
        else:
            figure = fixed(amount, places_for(amount, _FIGURES), limits)
        return figure, f"{figure} {result.unit}"
    places = places_for(budget.expanded, _FIGURES_OF_U)
    figure, spread = fixed(amount, places, limits), fixed(budget.expanded, places)
    return figure, f"({figure} ± {spread}) {result.unit}, k = {budget.coverage_factor:g}"


def _without_amount(result: Result, word: Mapping[str, str]) -> str:
    if result.bound is not None:
        why = word[result.status if result.verdict == "detected" else "under_cutoff"]
        return word["aside"].format(result.bound_text, why)
    return word[result.status] if result.verdict == "detected" else ""
