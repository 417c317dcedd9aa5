"""Where a batch's method or evidence differs from what its standard asks."""

from collections.abc import Iterator, Sequence

from pipeline.inputs.batch import Batch
from pipeline.peak_table import OWN_TABLE, PeakTable
from pipeline.results.records import Calibration
from pipeline.results.wording import INJECTION_TYPES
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
    "本批次没有{named}（{clause}）；各项核查注明了代替它的进样。",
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
    "峰表缺少信噪比，改以响应达到检出下限作为判据。",
)
_SINGLE_INJECTIONS = Text(
    "Calibration samples were injected fewer than {needed} times each ({clause}).",
    "校准样品每份进样少于 {needed} 次（{clause}）。",
)


def departures(
    batch: Batch, table: PeakTable, calibrations: Sequence[Calibration]
) -> Iterator[Text]:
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
    if table.imported_from:
        yield (
            _GIVEN
            if table.imported_from == OWN_TABLE
            else _IMPORTED.format(program=table.imported_from)
        )
    if any(peak.area and peak.sn is None for peak in table.peaks):
        yield _NO_SN
    rule = rules.injections
    if rule and not rules.grubbs:
        points = [point for calibration in calibrations for point in calibration.points]
        if any(len(point.files) < rule.minimum and not point.excluded for point in points):
            yield _SINGLE_INJECTIONS.format(needed=rule.minimum, clause=rule.cite)
