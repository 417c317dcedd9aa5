"""What an analyst must look at before signing, most urgent first."""

from collections.abc import Iterator, Sequence

from pipeline.inputs.batch import Batch
from pipeline.messages import as_text
from pipeline.peak_table import PeakTable
from pipeline.records.results import Attention, Calibration, Reason, Result
from pipeline.records.wording import phrase
from pipeline.results.analyte import Findings
from pipeline.text import Text

UNREAD, BATCH, INCONCLUSIVE, NO_AMOUNT, LOOK = range(5)

_UNREADABLE = phrase(
    "unreadable",
    "{problem}",
    "{problem}",
    Text("Results that depend on this run are inconclusive.", "依赖该数据文件的结果均无法判定。"),
)
_TABLE = phrase(
    "peak_table", "{problem}", "峰表：{problem}", Text("Check the peak table.", "请核对峰表。")
)
_DOUBLE_DILUTION = phrase(
    "dilution_counted_twice",
    "The sheet gives a dilution of {factor}, and the method already applies that factor.",
    "序列表的稀释倍数为 {factor}，而方法已计入该倍数。",
    Text(
        "Clear the dilution, unless the sample was diluted {factor}-fold once more.",
        "除非样品确实再次稀释了 {factor} 倍，否则请清除该稀释倍数。",
    ),
)
_SAME_RUN = phrase(
    "same_run",
    "These runs are the same, byte for byte: {files}.",
    "以下数据文件完全相同：{files}。",
    Text("Restore the right files, or inject again.", "请恢复正确的数据文件，或重新进样。"),
)


def attention_of(findings: Findings) -> list[Attention]:
    analyte = findings.calibration.analyte
    troubles = [why for why in dict.fromkeys(findings.troubles) if why.code != "unreadable"]
    return [Attention(BATCH, reason, analyte=analyte) for reason in troubles] + [
        Attention(_rank(result), reason, result.sample, analyte)
        for result in findings.results
        for reason in result.reasons
        if reason.action
    ]


def attention(
    batch: Batch,
    table: PeakTable,
    calibrations: Sequence[Calibration],
    of_analytes: Sequence[Attention],
) -> tuple[Attention, ...]:
    items = [
        Attention(UNREAD, _UNREADABLE(file=file, problem=as_text(problem)), file=file)
        for file, problem in table.unreadable.items()
    ]
    items += [Attention(BATCH, _TABLE(problem=as_text(problem))) for problem in table.warnings]
    items += [*_sheet_doubts(batch, calibrations), *of_analytes]
    order = {row.sample: place for place, row in reversed(list(enumerate(batch.injections)))}
    return tuple(sorted(items, key=lambda item: (item.rank, order.get(item.sample, -1))))


def _rank(result: Result) -> int:
    if result.verdict == "inconclusive":
        return INCONCLUSIVE
    return NO_AMOUNT if result.verdict == "detected" and result.amount is None else LOOK


def _sheet_doubts(batch: Batch, calibrations: Sequence[Calibration]) -> Iterator[Attention]:
    factor = batch.method.quantitation.curve_factor
    samples = [row for row in batch.injections if row.type == "sample"]
    if factor != 1 and any(calibration.mode == "curve" for calibration in calibrations):
        purpose = "assay" if batch.method.assay else "identification"
        reason = _DOUBLE_DILUTION(batch.rules.range.cite, factor=f"{factor:g}")
        for sample in dict.fromkeys(
            r.sample for r in samples if r.dilution == factor and r.purpose == purpose
        ):
            yield Attention(BATCH, reason, sample)
    for files in dict.fromkeys(
        tuple(sorted((row.file, *row.same_run_as))) for row in batch.injections if row.same_run_as
    ):
        yield Attention(BATCH, _SAME_RUN(files=", ".join(files)))
    # A question about a sample's row is on the list already, with that sample's results.
    raised = {question for row in samples if not row.exclusions for question in row.doubts}
    for question in batch.sheet_doubts:  # each states its own cure, which may be in the method
        if question not in raised:
            yield Attention(BATCH, Reason("sheet_doubt", question))
