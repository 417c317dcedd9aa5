"""What needs attention: one entry for each cause, with all that it affects."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

from pipeline.inputs.batch import Batch
from pipeline.qualitative.reasons import UNREADABLE
from pipeline.records.results import Attention, Reason
from pipeline.report.words import words
from pipeline.results import unexpected
from pipeline.results.overview import BatchOverview
from pipeline.text import Language, Text

_FIGURE = re.compile(r"((?<![\w.-])-?\d+(?:\.\d+)?(?:e[-+]\d+)?(?![.-]?\w))", re.ASCII)
"""A number that is not part of a name."""
_UNSIGNED = re.compile(r"\d+(?:\.\d+)?")
_NAMED_ON_A_LINE = 3


@dataclass(frozen=True, slots=True)
class Concern:
    """`places` holds every (sample, analyte) that it is about, either of which may be empty, under
    the sentence with that place's own figures. In `why`, the figures that differ are left out."""

    why: str
    action: str
    clause: str
    places: dict[str, list[tuple[str, str]]]

    @property
    def affected(self) -> list[tuple[str, str]]:
        return list(dict.fromkeys(place for own in self.places.values() for place in own))


def concerns(overview: BatchOverview, lang: Language) -> list[Concern]:
    """Most urgent first. A result that was marked as reviewed, or judged, needs no look."""
    items = [i for i in overview.attention if (i.sample, i.analyte) not in overview.settled]
    # What an unreadable run does to the results is the same cause as its being unreadable.
    origins = {
        UNREADABLE(file=item.file).why.en: item.reason
        for item in items
        if item.reason.code == UNREADABLE.code and not item.sample
    }
    shared = {item.reason for item in items if item.sample or item.analyte}
    causes: dict[object, list[tuple[Reason, Attention]]] = defaultdict(list)
    for item in items:
        reason = origins.get(item.reason.why.en)
        of_the_batch = reason or not (item.sample or item.analyte)
        reason = reason or item.reason
        # Each finding about the batch keeps its own figures: there is no list to hold them.
        causes[reason.why.en if of_the_batch and reason not in shared else _cause(reason)].append(
            (reason, item)
        )
    return [_concern(found, lang) for found in causes.values()]


@lru_cache(maxsize=1024)
def _cause(reason: Reason) -> tuple[str, str]:
    action = reason.action.en if reason.action else ""
    return _FIGURE.sub("…", _in_general(reason).en), _FIGURE.sub("…", action)


def _in_general(reason: Reason) -> Text:
    """Without the samples that it names, which are for the list."""
    return unexpected.IN_GENERAL if reason.code == unexpected.CODE else reason.why


def _concern(found: Sequence[tuple[Reason, Attention]], lang: Language) -> Concern:
    places = defaultdict(list)
    for reason, item in found:
        places[reason].append((item.sample, item.analyte))
    actions = [reason.action.get(lang) if reason.action else "" for reason in places]
    varied = len(set(actions)) > 1
    by_sentence: dict[str, list[tuple[str, str]]] = defaultdict(list)
    for (reason, own), action in zip(places.items(), actions, strict=True):
        extra = f" {action}" if varied else ""
        by_sentence[reason.why.get(lang) + extra] += own
    return Concern(
        _in_common([_in_general(reason).get(lang) for reason in places]),
        _in_common(actions),
        ", ".join(dict.fromkeys(str(reason.clause) for reason in places if reason.clause)),
        by_sentence,
    )


def _in_common(sentences: Sequence[str]) -> str:
    """Counts and percentages that differ give their range. Other figures, such as ions, have none.

    >>> _in_common(["They differ by 25.1 %; the limit is 20 %.", "They differ by 31 %; the limit is 20 %."])
    'They differ by 25.1–31 %; the limit is 20 %.'
    >>> _in_common(["19 samples lack 150>91.", "4 samples lack 232>159."])
    '4–19 samples lack ….'
    """
    parts = list(zip(*map(_FIGURE.split, dict.fromkeys(sentences)), strict=False))
    text = ""
    for own, after in pairwise([*parts, ("",)]):
        if len(set(own)) == 1:
            text += own[0]
        elif (not text or after[0].startswith(" %")) and all(map(_UNSIGNED.fullmatch, own)):
            text += f"{min(own, key=float)}–{max(own, key=float)}"
        else:
            text += "…"
    return re.sub(r"…(?:[ /<>–]*…)+", "…", text)


def attention_lines(batch: Batch, overview: BatchOverview, lang: Language) -> Iterator[str]:
    """For the console. Where a cause affects many, they are counted; the report lists them."""
    word = words(lang)
    titles = {analyte.name: analyte.title.get(lang) for analyte in batch.method.analytes}
    for concern in concerns(overview, lang):
        where = extent(concern.affected, titles, lang)
        yield f"{where}{word['colon'] if where else ''}{concern.why}{word['space']}{concern.action}"


def extent(places: Sequence[tuple[str, str]], titles: dict[str, str], lang: Language) -> str:
    """The samples and the analytes: a few by name, and more by their number."""
    word = words(lang)
    samples = list(dict.fromkeys(sample for sample, _ in places if sample))
    analytes = list(dict.fromkeys(titles.get(name, name) for _, name in places if name))
    return " · ".join(
        word["comma"].join(names) if len(names) <= _NAMED_ON_A_LINE else counted.format(len(names))
        for names, counted in ((samples, word["n_samples"]), (analytes, word["n_analytes"]))
        if names
    )
