"""Assess each analyte, and see that no row which is left out helps it to pass."""

from collections.abc import Sequence

from pipeline.checks import above, below
from pipeline.errors import InputError
from pipeline.messages import message
from pipeline.text import Text
from pipeline.validation.findings import Findings
from pipeline.validation.labels import says_no
from pipeline.validation.records import Data, Record, grouped
from pipeline.validation.sf_t_0063 import assess as validation
from pipeline.validation.study import Study, ValidationStudy, experiments_of
from pipeline.validation.words import listed, name_of, number
from pipeline.validation.ws_t_514 import assess as capability

_REPORTED_UNDER = {
    "accuracy_precision": ("accuracy", "precision"),
    "signal_to_noise": ("lod",),
    "matrix_effect": ("matrix_effect", "recovery"),
}
_ROW = Text("{place} ({why})", "{place}（{why}）")
_MISSING = Text(
    "The outcome could depend on {rows}. Give the result, ND if nothing was found, or a reason under `exclude`.",
    "下列数据可能影响结论：{rows}。请填写结果（未检出则填 ND），或在 exclude 列注明剔除理由。",
)
_NO_ROWS = Text("There are no results for this analyte.", "没有该目标物的结果。")
_LEFT_OUT = Text(
    "Left out, with no bearing on the outcome: {rows}.", "下列数据未予采用，不影响结论：{rows}。"
)
_EXCLUDED = Text("{place} is excluded: {reason}", "{place} 已剔除：{reason}")
_UNAPPROVED = Text(
    "The result is better than it would be with the excluded rows. "
    "Keep them, or name who approves their exclusion under `exclusions_approved_by`.",
    "剔除数据使结果变好。请保留这些数据，或在 exclusions_approved_by 中注明批准剔除的人员。",
)
_APPROVED = Text(
    "The result rests on the exclusion of rows, which {name} approved.",
    "本结果以剔除部分数据为前提，剔除经 {name} 批准。",
)
_OTHERWISE = Text(
    "{what}: with the excluded rows it would be {value}.", "{what}：若不剔除数据，则为 {value}。"
)


def assess(study: Study, data: Data) -> dict[str, list[Findings]]:
    """By analyte."""
    names = [record.analyte for name in experiments_of(study) for record in data[name]]
    analytes = list(dict.fromkeys(filter(None, names))) or [study.analyte]
    if "" in names and len(analytes) > 1:
        raise InputError(
            message(
                "A table names no analyte, and the study has several. Give it an `analyte` column."
            )
        )
    return {
        analyte: _assess_analyte(
            study,
            {name: [r for r in own if r.analyte in (analyte, "")] for name, own in data.items()},
        )
        for analyte in analytes
    }


def _findings(study: Study, data: Data, with_excluded: bool) -> list[Findings]:
    usable = {
        name: [r for r in own if not r.missing and (with_excluded or not r.excluded)]
        for name, own in data.items()
    }
    if isinstance(study, ValidationStudy):
        return validation.assess(study, usable)
    return capability.assess(study, usable)


def _assess_analyte(study: Study, data: Data) -> list[Findings]:
    findings = _findings(study, data, with_excluded=False)
    by_name = {found.experiment: found for found in findings}
    if any(record.excluded for own in data.values() for record in own):
        for otherwise in _findings(study, data, with_excluded=True):
            found = by_name.get(otherwise.experiment)
            if found and found.outcome == "passed":
                _weigh_exclusions(study, found, otherwise)
    for name in experiments_of(study):
        owners = [by_name[key] for key in _REPORTED_UNDER.get(name, (name,)) if key in by_name]
        first, *others = owners or findings[:1]
        excluded = [record for record in data[name] if record.excluded]
        first.advice[:0] = [_EXCLUDED.format(place=r.place, reason=r.excluded) for r in excluded]
        missing = [record for record in data[name] if record.missing and not record.excluded]
        harmless = [record for record in missing if _cannot_matter(name, record, first)]
        first.advice[:0] = [_LEFT_OUT.format(rows=_rows(harmless))] if harmless else []
        if bearing := [record for record in missing if record not in harmless]:
            for found in (first, *others):
                found.todo.insert(0, _MISSING.format(rows=_rows(bearing)))
    for found in findings:
        found.todo += [] if found.rows or found.todo else [_NO_ROWS]
    return findings


def _rows(records: Sequence[Record]) -> Text:
    causes = grouped(records, lambda record: record.missing).items()
    return listed(
        [_ROW.format(place=listed([r.place for r in own]), why=why) for why, own in causes]
    )


def _weigh_exclusions(study: Study, found: Findings, otherwise: Findings) -> None:
    """`otherwise` is the experiment with its excluded rows.

    WS/T 514 5.3 has faulty results replaced and outliers excluded, on the record, so there a lower
    estimate needs no approval. SF/T 0063 has no such clause.
    """
    gains = []
    for name in ("lob", "lod", "loq", "range_low", "range_high"):
        own, other = found.final(name), otherwise.final(name)
        better = above if name == "range_high" else below
        if own is not None and other is not None and better(own, other):
            gains.append(_OTHERWISE.format(what=name_of(name), value=number(other, name)))
    found.conditions += gains
    if otherwise.outcome != "passed" or (gains and isinstance(study, ValidationStudy)):
        if says_no(study.exclusions_approved_by):
            found.todo.append(_UNAPPROVED)
        else:
            found.conditions.append(_APPROVED.format(name=study.exclusions_approved_by))


def _cannot_matter(experiment: str, record: Record, found: Findings) -> bool:
    """A calibrator outside the accepted range, or a spike under the LOD, supports no claim."""
    low, high = found.final("range_low"), found.final("range_high")
    if experiment == "linearity" and low and high:
        return record.concentration > 0 and not low <= record.concentration <= high
    lod = found.final("lod")
    return experiment == "signal_to_noise" and lod is not None and 0 < record.concentration < lod
