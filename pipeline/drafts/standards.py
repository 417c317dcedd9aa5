"""Guess which compounds are internal standards, and whose."""

import re
from collections.abc import Collection, Sequence

import numpy as np

from pipeline.drafts.compounds import ISOTOPES, MOST_LABEL_SHIFT, SAME_MZ, Draft
from pipeline.inputs.ions import parse_ion
from pipeline.messages import message

_LABEL = re.compile(
    r"(?i)(?:[-_ .(\[]+|(?<=[^\x00-\x7f]))(?:d\d\d?|(?:13c|15n|2h)[\dcnhd,]*|istd|is|heavy)(?![a-z\d])[)\]]?"
    r"|^(?:d\d\d?|13c\d*|istd|is)[-_ ]|[-_ (]*(?:内标|氘代)\)?"
)
_NOT_A_LABEL = re.compile(r"(?i)(?:vit(?:amin)?|维生素|\(?oh\)?|prostaglandin|resolvin)[-_ ]?d\d$")
_STEADY, _LEAST_RUNS = 0.5, 5


def is_labelled(name: str) -> bool:
    """
    >>> [is_labelled(n) for n in ("Morphine-D3", "吗啡d3", "IS-1", "Vitamin D3", "2,4-D", "Cannabis")]
    [True, True, True, False, False, False]
    """
    return bool(_LABEL.search(name)) and not _NOT_A_LABEL.search(name)


def find_standards(
    drafts: Sequence[Draft], levels: Collection[int], extracts: Collection[int]
) -> None:
    """An analyte that is taken for a standard is never reported, so being steady is not enough.

    `levels` are the numbers of the calibrators' runs; `extracts` those of all but blanks and solvents.
    """
    rising = [d for d in drafts if len(levels) >= 3 and _evenness(d, levels, 0) < _STEADY / 2]
    for draft in drafts:
        evenness = _evenness(draft, extracts, 0.15) if len(extracts) >= _LEAST_RUNS else 0
        steady = evenness > _STEADY
        lighter = [_evenness(o, extracts, 0.15) for o in drafts if _is_heavier(draft, o)]
        if draft.is_standard or is_labelled(draft.name):
            why = message("an internal standard, by its name or the instrument's method")
        elif evenness > _STEADY / 2 and min(lighter, default=1) < evenness / 3:
            why = message(
                "an internal standard: it is steady, beside a lighter compound that is not"
            )
        elif (
            rising
            and _evenness(draft, levels, 0) > _STEADY
            and (steady or len(extracts) < _LEAST_RUNS)
        ):
            why = message("an internal standard: it does not rise with the calibrators")
        else:
            if steady:
                draft.guess("name", message("alike in most runs: an internal standard?"))
            continue
        draft.is_standard = True
        draft.guess("name", why)
    if all(draft.is_standard for draft in drafts):
        for draft in drafts:
            draft.is_standard = False


def assign_standards(drafts: Sequence[Draft]) -> None:
    """To each analyte that has none: its labelled form, else the standard nearest in time."""
    standards = [draft for draft in drafts if draft.is_standard]
    for draft in drafts if standards else ():
        if draft.is_standard or "internal_standard" in draft.more:
            continue
        own = [s for s in standards if _unlabelled(s.name) == _unlabelled(draft.name)]
        own = own or [standard for standard in standards if _is_heavier(standard, draft)]
        nearest = min(own or standards, key=lambda s: abs((s.rt or 0) - (draft.rt or 0)))
        draft.more["internal_standard"] = nearest.name
        why = message("its labelled form") if own else message("only the nearest in time")
        draft.guess("internal_standard", why)


def _unlabelled(name: str) -> str:
    return re.sub(r"[\W_]|light$", "", _LABEL.sub("", name).casefold())


def _evenness(draft: Draft, runs: Collection[int], tail: float) -> float:
    """Its low heights as a share of its high ones, without a `tail` of the runs on either side."""
    heights = [draft.heights[run] for run in runs if run in draft.heights]
    low, high = np.quantile(heights or [0], [tail, 1 - tail])
    return float(low / high) if high > 0 else 0


def _is_heavier(draft: Draft, other: Draft) -> bool:
    """Whether it could be the other's labelled form: a few units up, and at the same time."""
    if not (draft.ions and other.ions) or abs((draft.rt or 0) - (other.rt or 0)) > other.width:
        return False
    heavy = parse_ion(draft.ions[0])
    for light in map(parse_ion, other.ions):
        product = (heavy.mz or 0) - (light.mz or 0)
        shift = (heavy.precursor or 0) - (light.precursor or 0) if heavy.precursor else product
        if ISOTOPES < shift < MOST_LABEL_SHIFT and -SAME_MZ < product < shift + SAME_MZ:
            return True
    return False
