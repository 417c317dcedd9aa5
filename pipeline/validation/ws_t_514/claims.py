"""Clause 8: verifying a manufacturer's LoB, LoD and LoQ against Table E.1."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from statistics import fmean

from pipeline.checks import Check, above, at_least, at_most
from pipeline.text import Text
from pipeline.validation.findings import Findings
from pipeline.validation.records import Record, cells, column, distinct
from pipeline.validation.statistics.blanks import required_share_pct
from pipeline.validation.study import Claim, LoqClaim
from pipeline.validation.ws_t_514 import STANDARD, design

_DESIGN_CLAUSES = {"8.2": "8.2.1", "8.3": "8.3.1", "8.4": "8.4.2"}
_NOT_NEAR = Text("Use samples near the claim.", "请采用声明浓度附近的标本。")
_NO_CLAIM = Text(
    "The study states no `claim`, so it verifies an LoQ no lower than its highest sample, {level}.",
    "未给出 claim，因此所验证的 LoQ 不低于最高浓度的标本（{level}）。",
)


def lob_claim(records: Sequence[Record], options: Claim) -> Findings:
    found = Findings("lob_claim", STANDARD)
    found.figure("claim", options.claim, "8.2")
    blanks = [record for record in records if record.kind != "low"]
    return _verify(found, blanks, lambda r: at_most(r.result or 0, options.claim), options, "8.2")


def lod_claim(records: Sequence[Record], options: Claim, claimed_lob: float | None) -> Findings:
    """Judged by 8.3.2. Annex C in fact counts results above the LoB claim, so that is shown too."""
    found, low = Findings("lod_claim", STANDARD), [r for r in records if r.kind != "blank"]
    found.figure("claim", options.claim, "8.3")
    if claimed_lob is not None and low:
        share = 100 * fmean(above(result, claimed_lob) for result in column(low, "result"))
        found.figure("above_lob_claim_pct", share, "Annex C")

    def level(sample: Sequence[Record]) -> float:
        found = column((record for record in sample if not record.not_detected), "result")
        return max(fmean(found or [0]), *column(sample, "concentration"))

    def meets(record: Record) -> bool:
        return not record.not_detected and at_least(record.result or 0, options.claim)

    _require_near(found, low, level, options.claim, "8.3.1 d")
    return _verify(found, low, meets, options, "8.3")


def loq_claim(records: Sequence[Record], options: LoqClaim) -> Findings:
    found, allowed = Findings("loq_claim", STANDARD), options.allowed_error_pct
    claim = options.claim or max(column(records, "concentration"), default=None)
    found.figure("claim", claim, "8.4")
    found.figure("goal_pct", allowed, "8.4")
    if options.claim:
        _require_near(
            found, records, lambda own: max(column(own, "concentration")), options.claim, "8.4.2 d"
        )
    elif claim:
        found.conditions.append(_NO_CLAIM.format(level=f"{claim:g}"))

    def meets(record: Record) -> bool:
        error = abs((record.result or 0) - record.concentration)
        return bool(record.result) and at_most(error, record.concentration * allowed / 100)

    return _verify(found, records, meets, options, "8.4")


def _require_near(
    found: Findings,
    records: Sequence[Record],
    level: Callable[[Sequence[Record]], float],
    claim: float,
    clause: str,
) -> None:
    """A sample under the claim only makes the test harder."""
    if levels := {group: level(own) for group, own in cells(records, "sample").items()}:
        group, limit = (
            max(levels, key=levels.__getitem__),
            design.NEAR_CLAIM[found.experiment] * claim,
        )
        check = Check.at_most("highest_sample", levels[group], limit, found.clause(clause, True))
        found.expect(check, _NOT_NEAR, group)


def _verify(
    found: Findings,
    records: Sequence[Record],
    meets: Callable[[Record], bool],
    options: Claim | LoqClaim,
    clause: str,
) -> Findings:
    """The design is for one lot, so that with several, none can hide behind another."""
    counts = [replace(c, clause=f"{_DESIGN_CLAUSES[clause]} {c.clause}") for c in design.CLAIM]
    by_lot = cells(records, "lot") if distinct(records, "lot") > 1 else {(): list(records)}
    for group, own in by_lot.items():
        with found.attempting("share_pct", clause, group):
            required, cite = required_share_pct(len(own)), found.clause(f"{clause}, Table E.1")
            share = 100 * sum(map(meets, own)) / len(own)
            found.judge(Check.at_least("share_pct", share, required, cite), group)
        found.require(counts, own, group, {"day": options.days, "sample": options.samples})
    found.list_results("result", records, "lot", "sample", "level")
    return found
