"""Amounts and attention items, put into words."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from math import floor, log10

from pipeline.inputs.batch import Batch
from pipeline.records.results import Reason, Result
from pipeline.report.words import words
from pipeline.results.overview import BatchOverview
from pipeline.text import Language, figure, short


def amount_text(result: Result, lang: Language) -> str:
    """Three significant figures; with an uncertainty, U to two and the amount to the same place."""
    if result.amount is None:
        return _without_amount(result, words(lang))
    budget = result.uncertainty
    if budget and budget.expanded:
        places = 1 - floor(log10(float(f"{budget.expanded:.1e}")))
        amount, spread = (
            f"{round(value, places):.{max(places, 0)}f}"
            for value in (result.amount, budget.expanded)
        )
        text = f"({amount} ± {spread}) {result.unit}, k = {budget.coverage_factor:g}"
    else:
        text = f"{_three_figures(result.amount)} {result.unit}"
    return f"{text} ({words(lang)['provisional']})" if result.status == "provisional" else text


def _without_amount(result: Result, word: dict[str, str]) -> str:
    if result.bound is not None:
        why = word[result.status if result.verdict == "detected" else "under_cutoff"]
        return f"{result.bound_text} ({why})"
    if result.lod is not None:
        return f"{word['detection_limit']} {short(result.lod)} {result.unit}"
    return word[result.status] if result.verdict == "detected" else ""


@lru_cache(maxsize=2048)  # an amount stands in the grid, its evidence and its case report
def _three_figures(amount: float) -> str:
    return figure(float(f"{amount:.2e}"))


@dataclass(frozen=True, slots=True)
class Concern:
    """One reason, with every (sample, analyte) that it is about. Either may be empty."""

    reason: Reason
    places: list[tuple[str, str]]


def concerns(overview: BatchOverview) -> list[Concern]:
    """What needs attention, most urgent first. A result that was marked as reviewed needs no look."""
    grouped = defaultdict(list)
    for item in overview.attention:
        if (item.sample, item.analyte) not in overview.settled:
            grouped[item.reason].append((item.sample, item.analyte))
    return [Concern(reason, places) for reason, places in grouped.items()]


def attention_lines(batch: Batch, overview: BatchOverview, lang: Language) -> Iterator[str]:
    titles = {analyte.name: analyte.title.get(lang) for analyte in batch.method.analytes}
    for concern in concerns(overview):
        places, reason = concern.places, concern.reason
        samples = list(dict.fromkeys(sample for sample, _ in places if sample))
        analytes = list(
            dict.fromkeys(titles.get(analyte, analyte) for _, analyte in places if analyte)
        )
        where = " · ".join(filter(None, map(_listed, (samples, analytes))))
        action = reason.action.get(lang) if reason.action else ""
        yield f"{where}{': ' if where else ''}{reason.why.get(lang)} {action}"


def _listed(names: list[str]) -> str:
    return ", ".join(names[:3]) + (f" +{len(names) - 3}" if len(names) > 3 else "")
