"""What there is to review, with one entry for each cause."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from pipeline.records.results import Attention, Reason, Result
from pipeline.results.attention import BATCH, INCONCLUSIVE

Kind = Literal["batch", "inconclusive", "look", "by_hand", "detected"]


@dataclass(frozen=True, slots=True)
class QueueEntry:
    """`reason` is None for the positives of an analyte, and for its results that were set by hand.

    `results` are those that the cause bears on. `analytes` and `file` say where to look if it has none.
    """

    kind: Kind
    reason: Reason | None
    results: list[Result]
    analytes: list[str]
    file: str = ""


def queue(attention: Sequence[Attention], results: Sequence[Result]) -> list[QueueEntry]:
    """Most urgent first; then what was set by hand, and the positives that need no attention."""
    by_place = {(result.sample, result.analyte): result for result in results}
    entries = []
    for items in sorted(_causes(attention), key=lambda items: items[0].rank):
        first, places = items[0], dict.fromkeys((item.sample, item.analyte) for item in items)
        kind: Kind = (
            "batch"
            if first.rank <= BATCH
            else "inconclusive"
            if first.rank == INCONCLUSIVE
            else "look"
        )
        own = [by_place[place] for place in places if place in by_place]
        analytes = list(dict.fromkeys(item.analyte for item in items if item.analyte))
        entries.append(QueueEntry(kind, first.reason, own, analytes, first.file))
    raised = {(item.sample, item.analyte) for item in attention}
    rest = defaultdict[tuple[Kind, str], list[Result]](list)
    for place, result in by_place.items():
        if result.automatic_verdict or result.judgement:
            rest["by_hand", result.analyte].append(result)
        elif result.verdict == "detected" and place not in raised:
            rest["detected", result.analyte].append(result)
    for kind, analyte in sorted(rest, key=lambda key: key[0]):
        entries.append(QueueEntry(kind, None, rest[kind, analyte], [analyte]))
    return entries


def _causes(attention: Sequence[Attention]) -> Iterator[list[Attention]]:
    """Items of one kind have one cause if they say the same, or share their sample or their analyte.

    An internal standard that was lost fails every analyte of its sample, and an interference shows
    in one analyte of many samples, each time with other figures. The cause that explains most is
    taken first.
    """
    by_code = defaultdict(list)
    for item in attention:
        by_code[item.reason.code].append(item)
    for items in by_code.values():
        candidates = defaultdict[Hashable, set[int]](set)
        for number, item in enumerate(items):
            for key in _shared(item):
                candidates[key].add(number)
        left = len(items)
        while left:
            most = max(candidates.values(), key=len)
            taken = sorted(most)
            yield [items[number] for number in taken]
            left -= len(taken)
            for number in taken:
                for key in _shared(items[number]):
                    candidates[key].discard(number)


def _shared(item: Attention) -> list[Hashable]:
    """Two faults of the batch that read differently are two, even in one analyte."""
    if not item.sample:
        return [item.reason]
    return [item.reason, ("sample", item.sample), *[("analyte", item.analyte)] * bool(item.analyte)]
