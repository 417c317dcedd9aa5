"""Faults that lie between a method's keys, or between a method and its rule set."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from pipeline import units
from pipeline.errors import suggest
from pipeline.files.decode import fold
from pipeline.inputs.method import Analyte, Method
from pipeline.inputs.method_ions import entries, instruments
from pipeline.inputs.rules import RuleSet
from pipeline.messages import message, placed, quoted


def method_problems(data: dict[str, Any]) -> Iterator[str]:
    """Faults of naming. They are found in the raw data, so a typing error elsewhere hides none."""
    identified = [str(analyte.get("name")).strip() for analyte in entries(data, "analytes")]
    for prefix, section in instruments(data):
        analytes = entries(section, "analytes")
        standards = [str(c.get("name")).strip() for c in entries(section, "internal_standards")]
        seen = set()
        for name in [str(analyte.get("name")) for analyte in analytes] + standards:
            if fold(name) in seen:
                yield message(
                    '{prefix}"{name}": two compounds have this name. Rename one.',
                    prefix=prefix,
                    name=name,
                )
            seen.add(fold(name))
        for analyte in analytes:
            name, standard = str(analyte.get("name")).strip(), analyte.get("internal_standard")
            if standard is not None and str(standard).strip() not in standards:
                cure = suggest(str(standard), standards) if standards else message("Add it there.")
                yield message(
                    '{place}: "{standard}" is not under internal_standards. {cure}',
                    place=prefix + _place(name),
                    standard=standard,
                    cure=cure,
                )
            if name not in identified:
                yield message(
                    "{place}: the method does not identify it. {cure}",
                    place=prefix + _place(name),
                    cure=suggest(name, identified),
                )


def rule_problems(method: Method, rules: RuleSet) -> Iterator[str]:
    if method.detection != "signal" and rules.ions(method.detection) is None:
        yield message(
            "detection: {rules} has no rule for {detection}. Choose other rules.",
            rules=rules.name,
            detection=method.detection,
        )
    if method.detection == "hrms" and rules.hrms and rules.mass is None:
        yield message(
            "rules: {rules} sets no mass accuracy. Add a `mass` rule to it.", rules=rules.name
        )
    if rules.negative.control_mg_per_ml and units.mg_per_ml(method.unit) is None:
        yield message(
            'unit: {rules} works in mass per volume, not "{unit}". Use mg/mL.',
            rules=rules.name,
            unit=method.unit,
        )
    yield from _specimen_problems(method)
    known = sorted(sum(rules.techniques.categories.values(), ())) if rules.techniques else []
    for technique in method.identification.other_techniques:
        if technique not in known:
            cure = suggest(technique, known) if known else message("Remove it.")
            yield message(
                'identification, other_techniques: {rules} has no "{technique}". {cure}',
                rules=rules.name,
                technique=technique,
                cure=cure,
            )
    yield from _instrument_problems(method, rules)
    if method.assay:
        yield from (placed("assay", p) for p in _instrument_problems(method.assay_method, rules))


def _specimen_problems(method: Method) -> Iterator[str]:
    given = {"mass_mg": method.specimen.mass_mg, "volume_ml": method.specimen.volume_ml}
    key = "mass_mg" if units.is_per_mass(method.unit) else "volume_ml"
    if any(given.values()) and not given[key]:
        yield message(
            "specimen: a level in {unit} is corrected by {key}. Give that, or another unit.",
            unit=method.unit,
            key=key,
        )


def _instrument_problems(method: Method, rules: RuleSet) -> Iterator[str]:
    retention = rules.retention
    if method.separation not in retention.tolerance_pct and retention.tolerance_min is None:
        yield message(
            "separation: {rules} has no time limit for {separation}. Choose other rules.",
            rules=rules.name,
            separation=method.separation,
        )
    for analyte in method.analytes:
        if retention.relative and analyte.internal_standard is None:
            yield message(
                "{place}: {rules} uses relative retention. Name an internal_standard.",
                place=_place(analyte.name),
                rules=rules.name,
            )
        yield from (placed(_place(analyte.name), problem) for problem in _level_problems(analyte))


def _place(analyte: str) -> str:
    return placed("analytes", quoted(analyte))


def _level_problems(analyte: Analyte) -> Iterator[str]:
    if analyte.range and analyte.range[0] >= analyte.range[1]:
        yield message("range: it runs backwards. Write [lowest, highest].")
    if analyte.lod and analyte.loq and analyte.loq < analyte.lod:
        yield message("loq: it is below the lod. Correct one of them.")
    if any(low >= high for low, high in analyte.segments) or any(
        first[0] >= second[0] or first[1] >= second[1]
        for first, second in pairwise(analyte.segments)
    ):
        yield message("segments: they are out of order. Write [[lowest, break], [break, highest]].")
