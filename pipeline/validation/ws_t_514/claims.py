"""Clause 8: verifying a manufacturer's LoB, LoD and LoQ against Table E.1."""

from collections.abc import Sequence

from pipeline.checks import Check, above, at_least, at_most
from pipeline.validation.findings import Findings
from pipeline.validation.records import Record, column, distinct
from pipeline.validation.statistics.blanks import required_share_pct
from pipeline.validation.study import Claim, LoqClaim
from pipeline.validation.ws_t_514 import STANDARD


def lob_claim(records: Sequence[Record], options: Claim) -> Findings:
    found, blanks = (
        Findings("lob_claim", STANDARD),
        [record for record in records if record.kind != "low"],
    )
    found.figure("claim", options.claim, "8.2")
    return _verify(
        found,
        [at_most(result, options.claim) for result in column(blanks, "result")],
        blanks,
        options,
        "8.2",
    )


def lod_claim(records: Sequence[Record], options: Claim, claimed_lob: float | None) -> Findings:
    """Judged by 8.3.2. Annex C in fact counts results above the LoB claim, so that is shown too."""
    found, low = (
        Findings("lod_claim", STANDARD),
        [record for record in records if record.kind != "blank"],
    )
    results = column(low, "result")
    found.figure("claim", options.claim, "8.3")
    if claimed_lob is not None and results:
        found.figure(
            "above_lob_claim_pct",
            100 * sum(above(r, claimed_lob) for r in results) / len(results),
            "Annex C",
        )
    return _verify(
        found, [at_least(result, options.claim) for result in results], low, options, "8.3"
    )


def loq_claim(records: Sequence[Record], options: LoqClaim) -> Findings:
    found, allowed = Findings("loq_claim", STANDARD), options.allowed_error_pct
    found.figure("goal_pct", allowed, "8.4")
    met = [
        at_most(abs((r.result or 0) - r.concentration), r.concentration * allowed / 100)
        for r in records
    ]
    return _verify(found, met, records, options, "8.4")


def _verify(
    found: Findings,
    met: Sequence[bool],
    records: Sequence[Record],
    options: Claim | LoqClaim,
    clause: str,
) -> Findings:
    with found.attempting("share_pct", clause):
        required = required_share_pct(len(met))
        found.judge(
            Check.at_least(
                "share_pct",
                100 * sum(met) / len(met),
                required,
                found.clause(f"{clause}, Table E.1"),
            )
        )
    found.need("results", len(met), 20, clause)
    found.need("samples", distinct(records, "sample") or options.samples or 0, 2, clause)
    found.need("days", distinct(records, "day") or options.days or 0, 3, clause)
    return found
