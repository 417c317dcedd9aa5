"""The injections that meet the design of SF/T 0063, for an expected range."""

from itertools import product

from pipeline.validation.design import PlanRow, Span, rounded
from pipeline.validation.sf_t_0063 import design
from pipeline.validation.study import Purpose

_FED_BY = {
    "precision": "accuracy_precision",
    "accuracy": "accuracy_precision",
    "recovery": "matrix_effect",
    "lod": "signal_to_noise",
    "loq": "signal_to_noise",
}
WHERE_NEEDED = ("dilution", "stability")
_STANDARD = "internal standard"
_STORAGE = {"long_term": "30 d", "processed": "24 h"}


def plan(purpose: Purpose, span: Span) -> dict[str, list[PlanRow]]:
    """By experiment, in the order of injection within a day."""
    needed = {_FED_BY.get(name, name) for name in design.REQUIRED[purpose][1]}
    ends = [design.LOW_QC.planned(span), design.HIGH_QC.planned(span)]
    experiments = {
        "selectivity": _selectivity(),
        "signal_to_noise": _signal_to_noise(span[0]),
        "linearity": _linearity(span),
        "carry_over": _carry_over(span[1], "linearity" in needed),
        "accuracy_precision": _qcs(span),
        "matrix_effect": _matrix_sets(ends),
        "dilution": _dilution(span),
        "stability": _stability(ends),
    }
    return {name: rows for name, rows in experiments.items() if name in (*needed, *WHERE_NEEDED)}


def _selectivity() -> list[PlanRow]:
    """Every source as it is, and then with the internal standard."""
    plain = [("double_blank", n, "") for n in design.BLANK_SOURCES.each]
    added = [("blank", n, _STANDARD) for n in design.WITH_ADDITIONS.each]
    return [
        {"type": kind, "day": 1, "source": f"S{n}", "added": addition}
        for kind, n, addition in plain + added
    ]


def _signal_to_noise(low: float) -> list[PlanRow]:
    levels = (rounded(low / 5), rounded(low / 2), low)
    return [
        {"type": "spike", "day": day, "concentration": level, "source": f"S{n}"}
        for day, level, n in product(design.SPIKE_RUNS.each, levels, design.SPIKE_SOURCES.each)
    ]


def _linearity(span: Span) -> list[PlanRow]:
    """One level more than is asked for, so that a range which bends at its top can be cut."""
    steps = design.CALIBRATION_LEVELS.least
    inner = [rounded(design.geometric(*span, step / steps)) for step in range(1, steps)]
    curve = [("double_blank", 0.0, ""), ("blank", 0.0, _STANDARD)]
    curve += [("calibrator", level, "") for level in (span[0], *inner, span[1])]
    return [
        {"type": kind, "day": day, "concentration": level, "added": added}
        for day, (kind, level, added) in product(design.CURVES.each, curve)
    ]


def _carry_over(high: float, after_curve: bool) -> list[PlanRow]:
    """Where there is no highest calibrator to follow, a high spike is injected for the purpose."""
    first: list[PlanRow] = [{"type": "spike", "concentration": high, "in_table": False}]
    blank: PlanRow = {"type": "blank", "preceding_level": high}
    return [
        {"day": day} | row
        for day in design.BLANKS_AFTER_HIGH.each
        for row in [*([] if after_curve else first), blank]
    ]


def _qcs(span: Span) -> list[PlanRow]:
    wanted = (design.LOQ_QC, design.LOW_QC, design.MIDDLE_QC, design.HIGH_QC)
    levels = sorted({level.planned(span) for level in wanted})
    return [
        {"type": "qc", "day": day, "concentration": level, "source": f"S{n}"}
        for day, level, n in product(design.QC_DAYS.each, levels, design.QCS_A_DAY.each)
    ]


def _matrix_sets(levels: list[float]) -> list[PlanRow]:
    sets = {"A": design.NEAT_INJECTIONS, "B": design.SOURCES_AFTER, "C": design.SOURCES_BEFORE}
    return [
        {"type": "standard" if name == "A" else "spike", "day": 3, "concentration": level}
        | {"set": name, "source": "" if name == "A" else f"S{n}"}
        for level, (name, count) in product(levels, sets.items())
        for n in count.each
    ]


def _dilution(span: Span) -> list[PlanRow]:
    factor = 10 if span[1] >= 10 * span[0] else 4
    return [
        {"type": "qc", "day": day, "concentration": 2 * span[1], "dilution": factor}
        for day, _ in product(design.DILUTION_RUNS.each, design.QCS_A_DAY.each)
    ]


def _stability(levels: list[float]) -> list[PlanRow]:
    stored: list[PlanRow] = [{"condition": name, "time": time} for name, time in _STORAGE.items()]
    stored += [
        {"condition": "freeze_thaw", "series": series, "cycle": cycle}
        for series, cycle in product(design.SERIES.each, design.CYCLES.each)
    ]
    rows: list[PlanRow] = [{"condition": "fresh"} for _ in design.FRESH_QCS.each]
    rows += [how for how in stored for _ in design.STORED_QCS.each]
    return [
        {"type": "qc", "day": design.QC_DAYS.least, "concentration": level} | how
        for level, how in product(levels, rows)
    ]
