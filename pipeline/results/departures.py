"""Where a batch's method or evidence differs from what its standard asks."""

from collections.abc import Iterator, Sequence

from pipeline.inputs.batch import Batch
from pipeline.peak_table import MAPPED_TABLE, OWN_TABLE, PeakTable
from pipeline.qualitative.run_order import by_instrument, in_run_order
from pipeline.records.results import Calibration
from pipeline.records.wording import INJECTION_TYPES
from pipeline.text import Text

_OWN_RULES = Text(
    "The laboratory's rules {name} stand in place of {clauses}.",
    "以实验室规则 {name} 代替 {clauses}。",
)
_FEWER_IONS = Text(
    "The method identifies by {asked} ion(s), where {clause} asks for {needed}.",
    "方法以 {asked} 个特征离子（对）定性，{clause} 要求 {needed} 个。",
)
_SOME_IONS = Text(
    "The method accepts {asked} of the ions that it lists.",
    "方法所列特征离子（对）中出现 {asked} 个即可。",
)
_OTHER_REFERENCE = Text(
    "The batch has no {named} ({clause}); each check names the injection used in its place.",
    "本批次未设{named}（{clause}），以其他对照代替，详见各核查项目。",
)
_NO_DEAD_TIME = Text(
    "The method gives no dead time, so that check of {clause} was not made.",
    "方法未给出死时间，未进行 {clause} 的相应核查。",
)
_IMPORTED = Text(
    "The peaks were integrated by {program}, not by toxpeak.",
    "色谱峰由 {program} 积分，而非 toxpeak。",
)
_INCOMPLETE_VALIDATION = Text(
    "The method takes its limits from a validation study that is incomplete.",
    "方法的限值取自尚未完成的方法验证。",
)
_GIVEN = Text(
    "The peaks come from a peak table; toxpeak has not seen the raw data.",
    "色谱峰来自导入的峰表，toxpeak 未读取原始数据。",
)
_NO_SN = Text(
    "The peak table lacks S/N values. In their place, the response had to reach the detection floor.",
    "峰表缺少信噪比，改以响应达到响应下限作为判据。",
)
_SINGLE_INJECTIONS = Text(
    "Calibration samples were injected fewer than {needed} times each ({clause}).",
    "校准样品每份进样少于 {needed} 次（{clause}）。",
)
_DETECTION_ONLY = Text(
    "The method's validation study covers detection only; it does not validate amounts.",
    "方法验证仅涵盖检出，未验证定量结果。",
)
_EXCLUDED = Text(
    "The {control} {file} was excluded: {reason}", "{control} {file} 已被剔除：{reason}"
)
_EXCLUDED_FOR = Text(
    "The {control} {file} was excluded for {analyte}: {reason}",
    "{control} {file} 仅对{analyte}予以剔除：{reason}",
)
_REORDERED = Text(
    "The runs' time stamps contradict the sheet's order. Carry-over and controls go by the stamps.",
    "数据文件的时间戳与序列表顺序不一致，残留和对照均按时间戳顺序判断。",
)
_SERIES = Text(
    "The batch has no calibrators; the levels of its {control} are the curve.",
    "本批次没有校准样品，以系列浓度的{control}作为校准曲线。",
)
_ADDITION = Text(
    "Some amounts are by standard addition, which {rules} does not describe.",
    "部分含量以标准加入法测定，{rules} 未规定该方法。",
)


def departures(
    batch: Batch, table: PeakTable, calibrations: Sequence[Calibration], of_analytes: Sequence[Text]
) -> list[Text]:
    found = (
        *_of_method(batch),
        *_of_table(table),
        *_of_calibrations(batch, calibrations),
        *_of_sequence(batch),
        *of_analytes,
    )
    return list(dict.fromkeys(found))


def _of_method(batch: Batch) -> Iterator[Text]:
    method, rules = batch.method, batch.rules
    if rules.replaces:
        yield _OWN_RULES.format(name=rules.name, clauses="; ".join(rules.replaces))
    ions, asked = rules.ions(method.detection), method.identification.min_ions
    if ions and asked and asked < ions.min_ions:
        yield _FEWER_IONS.format(asked=asked, needed=ions.min_ions, clause=ions.cite)
    elif asked and any(len(analyte.traces) > asked for analyte in method.analytes):
        yield _SOME_IONS.format(asked=asked)
    types = {row.type for row in batch.injections if row.purpose == "identification"}
    if rules.reference.type not in types and types & {"standard", "spike", "calibrator"}:
        named = INJECTION_TYPES[rules.reference.type]
        yield _OTHER_REFERENCE.format(named=named, clause=rules.reference.cite)
    if rules.dead_time and method.dead_time is None:
        yield _NO_DEAD_TIME.format(clause=rules.dead_time.cite)
    if method.validation_outcome == "incomplete":
        yield _INCOMPLETE_VALIDATION


def _of_table(table: PeakTable) -> Iterator[Text]:
    if table.imported_from:
        program = MAPPED_TABLE if table.imported_from == MAPPED_TABLE.en else table.imported_from
        yield _GIVEN if program == OWN_TABLE else _IMPORTED.format(program=program)
    if any(peak.area and peak.sn is None for peak in table.peaks):
        yield _NO_SN


def _of_calibrations(batch: Batch, calibrations: Sequence[Calibration]) -> Iterator[Text]:
    rules, types = batch.rules, {row.file: row.type for row in batch.injections}
    if batch.method.validation_outcome == "detection_only" and any(c.fits for c in calibrations):
        yield _DETECTION_ONLY
    for curve in (c for c in calibrations if c.mode == "curve" and c.points):
        if (kind := types[curve.points[0].files[0]]) != "calibrator":
            yield _SERIES.format(control=INJECTION_TYPES[kind])
    rule = rules.injections
    if rule and not rules.grubbs:
        points = [point for calibration in calibrations for point in calibration.points]
        if any(len(point.files) < rule.minimum and not point.excluded for point in points):
            yield _SINGLE_INJECTIONS.format(needed=rule.minimum, clause=rule.cite)


def _of_sequence(batch: Batch) -> Iterator[Text]:
    if any(in_run_order(rows) != rows for rows in by_instrument(batch)):
        yield _REORDERED
    if any(any(row.additions.values()) for row in batch.injections):
        yield _ADDITION.format(rules=batch.rules.name)
    titles = {compound.name: compound.title for compound in batch.method.compounds}
    for row in (row for row in batch.injections if row.type != "sample"):
        for analyte, reason in row.exclusions.items():
            yield (_EXCLUDED_FOR if analyte else _EXCLUDED).format(
                control=INJECTION_TYPES[row.type],
                file=row.file,
                analyte=titles.get(analyte, analyte),
                reason=reason,
            )
