"""Guess a batch's compounds from its transitions, its selected ions or its detector signal."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from pipeline.drafts.recorded_ions import RecordedIon, follows
from pipeline.messages import joined, message
from pipeline.readers.runs.content import Channel

SAME_MZ = 0.35
ISOTOPES = 2.5
"""Ions nearer to each other than this are of one isotope cluster."""
MOST_LABEL_SHIFT = 12.5
_SAME_PRECURSOR = 0.005  # isomers are often told apart by a Q1 that is set a hundredth off
_MOST_IONS, _ISOMER_SHARE = 4, 0.2
_ION_MARK = re.compile(
    r"(?i)(?:[ _.-]+\(?(?:[1-6]|q[12]?|quan[a-z]*|qual[a-z]*|conf[a-z]*)|[ _.-]*\(?(?:定量|定性))[ _]?\d?\)?$"
    r"|(?:[ _]+\d+\.\d+(?:[/>]\d+\.\d+)?)+$|\.\+?\d?[yb]\d+(?=\.|$)"
)


@dataclass(slots=True)
class Draft:
    """A compound as it will be written. `guesses` become comments on the keys that they are about.

    `heights` are its quantifier's, by the run's number.
    """

    name: str
    rt: float | None
    ions: list[str] = field(default_factory=list)
    is_standard: bool = False
    more: dict[str, str | float] = field(default_factory=dict)
    guesses: dict[str, list[str]] = field(default_factory=dict)
    heights: dict[int, float] = field(default_factory=dict)
    width: float = 0.1

    def guess(self, key: str, why: str) -> None:
        self.guesses.setdefault(key, []).append(why)


def unnamed(name: str, time: float) -> Draft:
    draft = Draft(name, round(max(time, 0.001), 3))
    draft.guess("name", message("fill in the name"))
    return draft


def group_ions(ions: Sequence[RecordedIon]) -> list[Draft]:
    """Where in doubt, two compounds: a qualifier from an isomer would deny a true positive."""
    groups: list[list[RecordedIon]] = []
    for ion in sorted(ions, key=lambda ion: -ion.height):
        group = next((group for group in groups if _belongs(ion, group[0])), None)
        if group is None:
            groups.append(group := [])
        group.append(ion)
    groups = _once_each(groups)
    drafts = [_draft(group, ions) for group in groups]
    for draft, (lead, *_) in zip(drafts, groups, strict=True):
        near = [
            other.ions[0]
            for other, (rival, *_) in zip(drafts, groups, strict=True)
            if other is not draft and _may_be_one(lead, rival)
        ]
        if near:
            why = message(
                "{ions} is near, but behaves as another compound's", ions=joined(near[:4])
            )
            draft.guess("ions", why)
    return numbered([*drafts, *(d for group in groups for d in _isomers(group, groups))])


def _once_each(groups: Sequence[list[RecordedIon]]) -> list[list[RecordedIon]]:
    """Runs that were acquired or converted otherwise record the same compound under other terms."""
    kept: list[list[RecordedIon]] = []
    for group in sorted(groups, key=lambda g: (-len(g[0].traces), not g[0].channel.compound)):
        lead = group[0]
        if not any(
            _same_ion(lead.channel, ion.channel)
            and not lead.traces.keys() & ion.traces.keys()
            and ion.covers(lead.time)
            for other in kept
            for ion in other
        ):
            kept.append(group)
    return kept


def _isomers(group: Sequence[RecordedIon], groups: Sequence[Sequence[RecordedIon]]) -> list[Draft]:
    """A reference holds nothing by chance, so a second tall peak there is a second compound."""
    lead = group[0]
    in_references = len(lead.references) >= 3 and lead.clearest in lead.references
    if lead.channel.compound or lead.channel.kind != "mrm" or not in_references:
        return []
    taken = [o[0].time for o in groups if _shift(o[0].channel, lead.channel) <= SAME_MZ]
    drafts = []
    for time, height in lead.seen.peaks[1:]:
        if height > _ISOMER_SHARE * lead.height and all(
            abs(time - t) > lead.seen.width for t in taken
        ):
            drafts.append(draft := unnamed(f"compound-{lead.channel.q1:g}", time))
            _add_ion(draft, lead, _twins(lead, [ion for other in groups for ion in other]))
            draft.guess(
                "rt", message("a second peak of this transition in the references: an isomer?")
            )
    return drafts


def _twins(ion: RecordedIon, every: Sequence[RecordedIon]) -> list[RecordedIon]:
    return [o for o in every if o is not ion and _same_ion(o.channel, ion.channel)]


def numbered(drafts: Sequence[Draft]) -> list[Draft]:
    """In order of time, and each under a name of its own."""
    drafts, uses = sorted(drafts, key=lambda draft: draft.rt or 0), Counter[str]()
    for draft in drafts:
        key = re.sub(r"[\s_]", "", draft.name.casefold())
        uses[key] += 1
        draft.name += f"-{uses[key]}" if uses[key] > 1 else ""
    return drafts


def _compound(channel: Channel) -> str:
    """Its name without what numbers the ion, as in `Morphine 2` or `Morphine_qual`."""
    return _ION_MARK.sub("", channel.compound).strip() or channel.compound


def _shift(a: Channel, b: Channel) -> float:
    return abs((a.q1 or 0) - (b.q1 or 0))


def _same_ion(a: Channel, b: Channel) -> bool:
    return _shift(a, b) <= SAME_MZ and abs((a.q3 or 0) - (b.q3 or 0)) <= SAME_MZ


def _belongs(ion: RecordedIon, lead: RecordedIon) -> bool:
    own, other = ion.channel, lead.channel
    if own.polarity != other.polarity or _compound(own).casefold() != _compound(other).casefold():
        return False
    same_precursor = _shift(own, other) <= _SAME_PRECURSOR
    if own.compound and own.compound == other.compound:  # a labelled form may go by the same name
        labelled = (
            own.kind == "mrm" and not same_precursor and _shift(own, other) < MOST_LABEL_SHIFT
        )
        return not labelled and ion.covers(lead.time)
    if own.kind == "mrm" and not same_precursor:
        return bool(own.compound and _shift(own, other) > MOST_LABEL_SHIFT) and follows(ion, lead)
    if own.kind == "mrm" and not (own.compound or ion.recorded_with(lead)):
        return False
    if own.compound and not ion.seen.peaks:
        return ion.covers(lead.time)
    return (own.kind == "mrm" or bool(ion.seen.peaks)) and follows(ion, lead)


def _may_be_one(lead: RecordedIon, other: RecordedIon) -> bool:
    return (
        not lead.channel.compound
        and bool(lead.seen.peaks and other.seen.peaks)
        and (lead.channel.kind == "sim" or _shift(lead.channel, other.channel) <= SAME_MZ)
        and abs(lead.time - other.time) <= lead.seen.width
    )


def _draft(group: Sequence[RecordedIon], every: Sequence[RecordedIon]) -> Draft:
    lead, channel = group[0], group[0].channel
    draft = unnamed(f"compound-{channel.q1:g}", lead.time)
    if channel.compound:
        several = len({ion.channel.compound for ion in group}) > 1
        draft.name = _compound(channel) if several else channel.compound
        draft.guesses["name"] = [message("as the instrument's method has it")]
    draft.is_standard = channel.internal_standard
    draft.width, draft.heights = lead.seen.width, lead.heights(lead.time, lead.seen.width)
    for ion in _telling_ions(group, draft):
        _add_ion(draft, ion, _twins(ion, every))
    if not lead.seen.peaks:
        draft.guess("rt", message("no run has a clear peak, so this is only the trace's middle"))
    elif others := [f"{time:.2f}" for time, _ in lead.seen.peaks[1:5]]:
        draft.guess("rt", message("the tallest peak; others at {times} min", times=joined(others)))
    else:
        draft.guess("rt", message("the tallest peak"))
    return draft


def _telling_ions(group: Sequence[RecordedIon], draft: Draft) -> list[RecordedIon]:
    """Neither an ion at a second collision energy nor its isotope peak confirms it."""
    kept: list[RecordedIon] = []
    for place, ion in enumerate(group):
        own, taller = ion.channel, [other.channel for other in group[:place]]
        if any(_same_ion(own, other) for other in taller):
            continue
        if own.kind == "sim" and any(_shift(own, other) < ISOTOPES for other in taller):
            draft.guess("ions", message("{mz:g} is left out as an isotope peak", mz=own.q1))
        else:
            kept.append(ion)
    if len(kept) > 1:
        draft.guess("ions", message("the tallest first"))
    times = [time for time, _ in group[0].seen.peaks]
    for ion in kept[1:_MOST_IONS]:
        own_peaks = [t for t, _ in ion.seen.peaks if all(abs(t - u) > draft.width for u in times)]
        if times and own_peaks:
            why = message(
                "{mz:g} also peaks at {time:.2f} min: is it another compound's?",
                mz=ion.channel.q3 or ion.channel.q1,
                time=own_peaks[0],
            )
            draft.guess("ions", why)
    return kept[:_MOST_IONS]


def _add_ion(draft: Draft, ion: RecordedIon, twins: Sequence[RecordedIon]) -> None:
    """With as much as tells it from its `twins`, which have the same masses."""
    own, rivals = ion.channel, [twin.channel for twin in twins]
    label = f"{own.q1:.7g}>{own.q3:.7g}" if own.q3 else f"{own.q1:.7g}"
    if own.collision_energy and any(r.collision_energy != own.collision_energy for r in rivals):
        label += f"@{own.collision_energy:g}"
    draft.ions.append(label)
    if own.polarity and any(rival.polarity != own.polarity for rival in rivals):
        draft.more["polarity"] = own.polarity
    alike = [
        twin.channel.label.split()
        for twin in twins
        if (twin.channel.collision_energy, twin.channel.polarity)
        == (own.collision_energy, own.polarity)
        and twin.covers(draft.rt or 0)
    ]
    telling = [word for word in own.label.split() if all(word not in words for words in alike)]
    if alike and telling:
        draft.more.setdefault("channel", telling[-1])


def signal_peaks(signal: RecordedIon, most: int) -> list[Draft]:
    """The tallest peaks of a detector signal or a TIC, in order of time."""
    drafts = []
    for time in sorted(time for time, _ in signal.seen.peaks[:most] if time > 0):
        drafts.append(draft := unnamed(f"peak-{time:.3f}", time))
        draft.guess("rt", message("one of the tallest peaks"))
        draft.width, draft.heights = signal.seen.width, signal.heights(time, signal.seen.width)
    return drafts
