"""The injections that meet the design of WS/T 514, for an expected LoQ."""

from itertools import product
from math import ceil

from pipeline.validation.design import PlanRow, rounded
from pipeline.validation.ws_t_514 import design


def plan(loq: float) -> dict[str, list[PlanRow]]:
    """By experiment: LoB and LoD by the classical procedure, and the LoQ by total error."""
    repeats = ceil(design.RESULTS.least / (design.DAYS.least * design.SAMPLES.least))
    classical: list[PlanRow] = [
        {"type": "blank" if kind == "blank" else "qc", "day": day, "lot": lot, "kind": kind}
        | {"sample": f"{kind}{n}"}
        | ({"concentration": rounded(loq * (n + 2) / 15)} if kind == "low" else {})
        for day, lot, kind, n, _ in product(
            design.DAYS.each,
            design.LOTS.each,
            ("blank", "low"),
            design.SAMPLES.each,
            range(repeats),
        )
    ]
    total_error: list[PlanRow] = [
        {"type": "qc", "day": day, "lot": lot, "sample": f"loq{n}"}
        | {"concentration": rounded(loq * (1 + n) / 2)}
        for day, lot, n, _ in product(
            design.LOQ_DAYS.each,
            design.LOQ_LOTS.each,
            design.LOQ_SAMPLES.each,
            range(design.LOQ_REPLICATES.daily),
        )
    ]
    return {"lob_lod": classical, "loq_total_error": total_error}
