"""An empty study: the file, the tables to fill in, and the injections that would fill them."""

from collections.abc import Iterator
from pathlib import Path

from pipeline.errors import InputError
from pipeline.files.csv_out import write_table
from pipeline.validation.design import PlanRow
from pipeline.validation.sf_t_0063 import design
from pipeline.validation.sf_t_0063 import plan as validation
from pipeline.validation.study import Purpose
from pipeline.validation.ws_t_514 import plan as capability

_MEASURED = {
    "selectivity": ["percent_of_loq", "is_area"],
    "carry_over": ["percent_of_loq"],
    "linearity": ["area", "is_area"],
    "signal_to_noise": ["sn", "identified", "result"],
    "matrix_effect": ["area"],
    "stability": ["response"],
}
_PLAN_COLUMNS = (
    "file type sample concentration dilution day experiment source added set condition cycle "
    "series time lot"
).split()
_OPTIONS = {
    "linearity": [
        "# Where the scatter grows with the level, an unweighted line misses the low levels.",
        "# `auto` takes none, 1/x or 1/x2 from the calibrators' scatter, and the report says why.",
        "weighting: auto",
    ],
    "accuracy_precision": [
        "# The two standard solutions, which must be weighed or diluted apart:",
        'calibrator_stock: ""',
        'qc_stock: ""',
    ],
    "stability": [f"frozen_h: {design.FROZEN_H}", f"thawed_h: {design.THAWED_H}"],
    "loq_total_error": ["goal_pct: 20"],
}
_HEAD = """\
format: 1
standard: {standard}
name: new study
analyte: analyte  # or an `analyte` column
unit: ng/mL
# For the report's first page:
laboratory: ""
matrix: ""
instrument: ""
dates: ""  # needed only where the days are numbers
"""
_PURPOSE = """\
purpose: {purpose}
lc_ms: true  # the matrix effect is required for LC-MS only
lod_procedure: signal_to_noise  # or calibration
"""
_FROM_BATCHES = """
# Write ND where nothing was found; an empty cell leaves the study incomplete.
# Or let toxpeak fill the tables: acquire the injections of plan.csv, one batch for each day with its
# rows as sequence.csv. Then remove each `table` above, and give:
# method: method.yaml
# batches: [{days}]
"""


def injection_plan(experiments: dict[str, list[PlanRow]]) -> Iterator[PlanRow]:
    """Day by day. The experiments keep their order, which puts each carry-over blank in its place."""
    rows = [{"experiment": name} | row for name, own in experiments.items() for row in own]
    for number, row in enumerate(sorted(rows, key=lambda row: str(row["day"])), 1):
        file = f"day{row['day']}-{number:03d}"
        yield row | {"file": file, "concentration": row.get("concentration") or None}


def _study_text(standard: str, purpose: Purpose, plan: dict[str, list[PlanRow]]) -> str:
    text = _HEAD.format(standard=standard)
    text += _PURPOSE.format(purpose=purpose) * (standard == "sf-t-0063") + "experiments:\n"
    for name in plan:
        optional = name in validation.WHERE_NEEDED
        lines = [f"{name}:{'  # where needed' * optional}"]
        lines += [f"  {line}" for line in (f"table: {name}.csv", *_OPTIONS.get(name, ()))]
        if name == "carry_over":
            lines.append(
                f"  high: {plan[name][-1]['preceding_level']}  # the level that the blanks follow"
            )
        text += "".join(f"  {'# ' * optional}{line}\n" for line in lines)
    days = sorted({str(row["day"]) for rows in plan.values() for row in rows})
    text += _FROM_BATCHES.format(days=", ".join(f"day{day}" for day in days))
    return text + "# Add the method's calibrators to each batch.\n" * (standard == "ws-t-514")


def write_empty_study(
    folder: Path, standard: str, purpose: Purpose, low: float, high: float
) -> list[Path]:
    """Nothing is overwritten."""
    if not 0 < 3 * low < high < float("inf"):
        raise InputError(
            f"--low {low:g} and --high {high:g} are no range. Give 0 < low, and high over three times low."
        )
    plan = (
        validation.plan(purpose, (low, high)) if standard == "sf-t-0063" else capability.plan(low)
    )
    paths = [
        folder / name for name in ("study.yaml", "plan.csv", *(f"{name}.csv" for name in plan))
    ]
    if present := [path.name for path in paths if path.exists()]:
        raise InputError(f"{folder}: it already has {', '.join(present)}. Choose another folder.")
    folder.mkdir(parents=True, exist_ok=True)
    paths[0].write_text(_study_text(standard, purpose, plan), encoding="utf-8")
    injections = list(injection_plan(plan))
    columns = [name for name in _PLAN_COLUMNS if any(row.get(name) for row in injections)]
    write_table(paths[1], columns, ([row.get(name) for name in columns] for row in injections))
    for path, (name, planned) in zip(paths[2:], plan.items(), strict=True):
        rows = [row for row in planned if row.get("in_table", True)]
        columns = [
            key for key in dict.fromkeys(key for row in rows for key in row) if key != "type"
        ]
        headings = columns + _MEASURED.get(name, ["result"])
        write_table(path, headings, ([row.get(key) for key in headings] for row in rows))
    return paths
