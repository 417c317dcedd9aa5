"""The drafted method as YAML. Whatever was guessed says so, in the user's language."""

import json
from collections.abc import Iterator, Sequence

from pipeline.drafts.compounds import Draft
from pipeline.drafts.signals import Signals
from pipeline.inputs.draft_marks import GUESS
from pipeline.messages import in_language, joined, message
from pipeline.text import Language

_IONS_NEEDED = {"msms": 2, "ms": 3}
_OF_ANALYTES = ("internal_standard", "lod", "loq", "cutoff")

Line = tuple[str, str]
"""YAML, and a comment on it."""


def method_text(
    name: str, unit: str, signals: Signals, drafts: Sequence[Draft], lang: Language
) -> str:
    lines = [*_head(name, unit, signals, drafts)]
    for key, is_standard in (("analytes", False), ("internal_standards", True)):
        lines.append((f"{key}:", ""))
        lines += [line for d in drafts if d.is_standard == is_standard for line in _entry(d)]
    commented = (
        (yaml, comment and f"# {' '.join(in_language(comment, lang).split())}")
        for yaml, comment in lines
    )
    return "".join("  ".join(filter(None, line)) + "\n" for line in commented)


def _guess(*why: str) -> str:
    return f"{GUESS}: " + joined(why, "; ") if why else ""


def _quoted(value: str | float) -> str:
    return json.dumps(value, ensure_ascii=False) if isinstance(value, str) else f"{value:.10g}"


def _head(name: str, unit: str, signals: Signals, drafts: Sequence[Draft]) -> Iterator[Line]:
    yield (
        "",
        message(
            "Drafted by `toxpeak init`. Check each line that is marked GUESS, and delete the mark."
        ),
    )
    yield f"name: {_quoted(name)}", ""
    yield (
        "rules: ga-t-1900",
        _guess(message("or sf-t-0166, gb-t-39880, or a rule file of your own")),
    )
    yield f"separation: {signals.separation}", _guess(message("lc or gc"))
    yield f"detection: {signals.detection}", _guess(message("msms, ms, hrms or signal"))
    yield f"unit: {unit}", _guess(message("the unit of the concentrations in the sheet"))
    yield (
        "quantitation: {model: linear, weighting: 1/x2}",
        _guess(message("weighting is none, 1/x or 1/x2")),
    )
    yield "# dead_time: 0.6", message("minutes")
    if signals.channel:
        channel = _quoted(signals.channel)
        yield f"acquisition: {{channel: {channel}}}", _guess(message("the runs have several"))
    needed = _IONS_NEEDED.get(signals.detection, 0)
    if any(len(draft.ions) < needed and not draft.is_standard for draft in drafts):
        yield (
            "",
            message("A compound with fewer ions than the standard asks for cannot be detected."),
        )
        yield (
            "",
            message("To depart from the standard, and have the report say so, use the next line."),
        )
        yield "# identification: {min_ions: 1}", ""
    yield "", ""
    yield "", message("The first ion is the quantifier.")
    yield (
        "",
        message(
            "An internal standard stands under `internal_standards`, and each of its analytes names it."
        ),
    )


def _entry(draft: Draft) -> Iterator[Line]:
    values = {"name": _quoted(draft.name), "rt": _quoted(draft.rt or 0)}
    values |= {"ions": f"[{', '.join(map(_quoted, draft.ions))}]"} if draft.ions else {}
    values |= {key: _quoted(value) for key, value in draft.more.items()}
    for key, value in values.items():
        if not (draft.is_standard and key in _OF_ANALYTES):
            yield (
                f"  {'-' if key == 'name' else ' '} {key}: {value}",
                _guess(*draft.guesses.get(key, ())),
            )
