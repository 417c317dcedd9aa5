"""What heads the report: who measured what and when, and whether the method is fit for its purpose."""

import re
from base64 import b64encode
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from pipeline.errors import InputError
from pipeline.files import limits
from pipeline.files.yaml_file import read_yaml
from pipeline.messages import message
from pipeline.text import Language, Text
from pipeline.validation.chinese_names import matrix_name
from pipeline.validation.findings import Findings, outcome_of
from pipeline.validation.gather import StudyData
from pipeline.validation.labels import as_date
from pipeline.validation.sf_t_0063.design import REQUIRED
from pipeline.validation.study import Study, ValidationStudy
from pipeline.validation.words import name_of, number

_IMAGES = {b"\x89PNG\r\n\x1a\n": "png", b"\xff\xd8\xff": "jpeg"}
_IN_MATRIX = Text("{analyte} in {matrix}", "{matrix}中{analyte}")
_THE_ANALYTE = Text("the analyte", "目标物")
_FITNESS = {
    "passed": Text(
        "The method is fit for the {purpose} analysis of {subject}: every parameter that clause {clause} "
        "requires was measured as the standard asks, and meets its limits.",
        "本方法适用于{subject}的{purpose}：第 {clause} 章要求的各项性能指标均已按标准验证并符合要求。",
    ),
    "failed": Text(
        "The method is not fit for the {purpose} analysis of {subject}.",
        "本方法不适用于{subject}的{purpose}。",
    ),
    "incomplete": Text(
        "The method has not yet been shown fit for the {purpose} analysis of {subject}.",
        "尚不能证明本方法适用于{subject}的{purpose}。",
    ),
}
_CAPABILITY = {
    "passed": Text(
        "The detection capability for {subject} is shown as the standard asks, by the procedures below.",
        "{subject}的检出能力已按下列方案确立或验证，符合标准要求。",
    ),
    "failed": Text(
        "The detection capability for {subject} does not meet the requirements.",
        "{subject}的检出能力不符合要求。",
    ),
    "incomplete": Text(
        "The detection capability for {subject} has not yet been shown.",
        "{subject}的检出能力尚未得到确立或验证。",
    ),
}
_SHORT_OF = {
    "failed": Text("Failed: {names}.", "未通过：{names}。"),
    "incomplete": Text("Incomplete: {names}.", "未完成：{names}。"),
}
_CONDITIONAL = Text(
    "This is subject to the conditions and reservations below.",
    "本结论以下列使用条件与保留事项为前提。",
)
_NOT_EXAMINED = Text("Not examined: {names}.", "未验证：{names}。")
_NO_AMOUNTS = Text("The study does not validate amounts.", "本次验证不涵盖定量结果。")
_NO_CONFIRMATION = Text(
    "The study validates neither confirmation nor amounts.", "本次验证不涵盖定性确认和定量结果。"
)
_POINT = Text("{name}: {point}", "{name}：{point}")
_MOST_POINTS = 4
_FIGURE = Text("{name} {value}", "{name} {value}")
_LIMITS = Text("{names}.", "{names}。")
_NOT_LC_MS = Text("matrix effect (the method is no LC-MS)", "基质效应（非 LC-MS 方法）")
_STORED = Text("stability ({condition})", "{condition}稳定性")


@dataclass(frozen=True, slots=True)
class Attachments:
    """The laboratory's name, pictures as caption and data URI, and the files that they are from."""

    laboratory: Text
    pictures: Sequence[tuple[str, str]]
    files: Sequence[Path]


def read_attachments(study: Study, home: Path) -> Attachments:
    laboratory, files, pictures = Text(study.laboratory, study.laboratory), [], []
    if not study.laboratory and (path := home / "laboratory.yaml").is_file():
        known = read_yaml(path)
        name = str(known.get("name") or "")
        laboratory = Text(name, str(known.get("name_zh") or name))
        files.append(path)
    for picture in study.chromatograms:
        files.append(path := home / picture.image.replace("\\", "/"))
        data = limits.read_bytes(path, limits.TABLE_BYTES)
        kind = next((kind for mark, kind in _IMAGES.items() if data.startswith(mark)), None)
        if kind is None:
            raise InputError(
                message("{file}: this is no PNG or JPEG picture. Save it as one.", file=path.name)
            )
        pictures.append((picture.caption, f"data:image/{kind};base64,{b64encode(data).decode()}"))
    return Attachments(laboratory, pictures, files)


def particulars(
    study: Study, data: StudyData, laboratory: Text, w: Mapping[str, str], lang: Language
) -> dict[str, str]:
    """What the study states; else what its batches show."""
    records = [record for own in data.records.values() for record in own]
    dates = sorted({date for record in records if (date := as_date(record.day))})
    ends = dict.fromkeys(map(str, dates[:1] + dates[-1:]))
    matrix = study.matrix or next((record.matrix for record in records if record.matrix), "")
    methods = dict.fromkeys(batch.outcome.batch.method.name for batch in data.batches)
    return {
        "laboratory": laboratory.get(lang),
        "method": w["comma"].join(methods) or study.name,
        "matrix": matrix_name(matrix).get(lang),
        "instrument": study.instrument,
        "dates": study.dates or w["to"].join(ends),
        "unit": data.unit,
    }


def _joined(texts: Iterable[Text], chinese_sign: str = "、") -> Text:
    texts = list(texts)
    english = ", ".join(re.sub("^[A-Z](?=[a-z]{2})", lambda m: m[0].lower(), t.en) for t in texts)
    return Text(english, chinese_sign.join(text.zh for text in texts))


def fitness(
    study: Study, analyte: Text, matrix: str, unit: str, findings: Sequence[Findings]
) -> list[Text]:
    """The statement of fitness for purpose, sentence by sentence."""
    subject = analyte if analyte.en else _THE_ANALYTE
    subject = _IN_MATRIX.format(analyte=subject, matrix=matrix) if matrix else subject
    outcome = outcome_of(findings)
    if isinstance(study, ValidationStudy):
        purpose, clause = name_of(study.purpose), REQUIRED[study.purpose][0]
        sentences = [_FITNESS[outcome].format(purpose=purpose, subject=subject, clause=clause)]
    else:
        sentences = [_CAPABILITY[outcome].format(subject=subject)]
    for short, sentence in _SHORT_OF.items():
        if names := [name_of(found.experiment) for found in findings if found.outcome == short]:
            sentences.append(sentence.format(names=_joined(names)))
    if outcome == "passed":
        sentences += _limits(findings, unit)
        sentences += [_CONDITIONAL] if any(found.conditions for found in findings) else []
        sentences += _scope(study, findings) if isinstance(study, ValidationStudy) else []
    return sentences


def first_points(findings: Sequence[Findings]) -> list[Text]:
    """For the first page: a few of the things that are still to be done, one for each experiment."""
    points: dict[Text, Text] = {}
    for found in findings:
        for point in found.todo[:1] if found.rows else ():
            points.setdefault(point, _POINT.format(name=name_of(found.experiment), point=point))
    return list(points.values())[:_MOST_POINTS]


def final_limits(findings: Sequence[Findings], unit: str) -> dict[str, str]:
    """Range, LoB, LOD and LOQ, from the experiments that passed. A range needs an LOQ beside it."""
    passed = [found for found in findings if found.outcome == "passed"]

    def final(name: str) -> list[str]:
        values = [value for found in passed if (value := found.final(name)) is not None]
        return [number(max(values), name)] if values else []

    ends = {"range": final("range_low") + final("range_high") if final("loq") else []}
    ends |= {name: final(name) for name in ("lob", "lod", "loq")}
    return {name: f"{'–'.join(own)} {unit}".strip() for name, own in ends.items() if own}


def _limits(findings: Sequence[Findings], unit: str) -> list[Text]:
    stated = final_limits(findings, unit).items()
    figures = [_FIGURE.format(name=name_of(name), value=value) for name, value in stated]
    text = _LIMITS.format(names=_joined(figures, "，"))
    return [Text(text.en[0].upper() + text.en[1:], text.zh)] if figures else []


def _scope(study: ValidationStudy, findings: Sequence[Findings]) -> list[Text]:
    stored = {
        v for found in findings for row in found.rows for k, v in row.group if k == "condition"
    }
    left = [] if study.experiments.dilution else [name_of("dilution")]
    examined = any(found.experiment == "matrix_effect" for found in findings)
    left += [] if examined or study.purpose == "screening" else [_NOT_LC_MS]
    kinds = [name for name in ("freeze_thaw", "long_term", "processed") if name not in stored]
    left += (
        [_STORED.format(condition=name_of(n)) for n in kinds] if stored else [name_of("stability")]
    )
    beyond = {"screening": [_NO_CONFIRMATION], "qualitative": [_NO_AMOUNTS]}.get(study.purpose, [])
    return beyond + ([_NOT_EXAMINED.format(names=_joined(left))] if left else [])
