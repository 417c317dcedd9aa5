"""What there is to review, with one entry for each cause."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from pipeline.records.results import Result
from pipeline.report.concerns import concerns
from pipeline.results.overview import BatchOverview
from pipeline.text import Language

Kind = Literal["batch", "inconclusive", "look", "by_hand", "detected"]


@dataclass(frozen=True, slots=True)
class QueueEntry:
    """`results` are those that the cause bears on. One of the batch may bear on none, and on no analyte.

    There is no `why` for an analyte's positives, or for its verdicts that were turned or judged.
    """

    kind: Kind
    results: list[Result]
    analytes: list[str]
    why: str = ""
    action: str = ""


def queue(overview: BatchOverview, results: Sequence[Result], lang: Language) -> list[QueueEntry]:
    """The report's causes, settled ones included; then what was set by hand, and the other positives."""
    by_place = {(result.sample, result.analyte): result for result in results}
    entries = []
    for concern in concerns(replace(overview, settled=set()), lang):
        places = concern.affected
        own = [by_place[place] for place in places if place in by_place]
        kind: Kind = "look"
        if len(own) < len(places):
            kind = "batch"
        elif any(result.verdict == "inconclusive" for result in own):
            kind = "inconclusive"
        analytes = list(dict.fromkeys(analyte for _, analyte in places if analyte))
        entries.append(QueueEntry(kind, own, analytes, concern.why, concern.action))
    raised = {(item.sample, item.analyte) for item in overview.attention}
    rest = defaultdict[tuple[Kind, str], list[Result]](list)
    for place, result in by_place.items():
        if result.automatic_verdict or result.judgement:
            rest["by_hand", result.analyte].append(result)
        elif result.verdict == "detected" and place not in raised:
            rest["detected", result.analyte].append(result)
    in_order = sorted(rest, key=lambda key: key[0])
    return entries + [QueueEntry(kind, rest[kind, name], [name]) for kind, name in in_order]
