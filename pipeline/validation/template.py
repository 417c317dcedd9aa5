"""An empty study: the file, the tables to fill in, and the injections that would fill them."""

from collections.abc import Iterator
from pathlib import Path

from pipeline.errors import InputError
from pipeline.files.csv_out import write_table
from pipeline.messages import in_language, joined, message
from pipeline.text import Language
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
        "# "
        + message(
            "Where the scatter grows with the level, an unweighted line misses the low levels."
        ),
        "# "
        + message(
            "`auto` takes none, 1/x or 1/x2 from the calibrators' scatter, and the report says why."
        ),
        "weighting: auto",
    ],
    "accuracy_precision": [
        "# " + message("The two standard solutions, which must be weighed or diluted apart:"),
        'calibrator_stock: ""',
        'qc_stock: ""',
    ],
    "stability": [f"frozen_h: {design.FROZEN_H}", f"thawed_h: {design.THAWED_H}"],
    "loq_total_error": ["goal_pct: 20"],
}
_HEAD = (
    "name: " + message("new study"),
    "analyte: analyte  # " + message("or an `analyte` column"),
    "unit: ng/mL",
    "# " + message("For the report's first page:"),
    'laboratory: ""',
    'matrix: ""',
    'instrument: ""',
    'dates: ""  # ' + message("needed only where the days are numbers"),
)
_VALIDATION = (
    "lc_ms: true  # " + message("the matrix effect is required for LC-MS only"),
    "lod_procedure: signal_to_noise  # " + message("or calibration"),
)
_FROM_BATCHES = (
    "",
    "# " + message("Write ND where nothing was found; an empty cell leaves the study incomplete."),
    "# "
    + message(
        "Or let toxpeak fill the tables: acquire the injections of plan.csv, one batch for each day with its"
    ),
    "# " + message("rows as sequence.csv. Then remove each `table` above, and give:"),
    "# method: method.yaml",
)


def injection_plan(experiments: dict[str, list[PlanRow]]) -> Iterator[PlanRow]:
    """Day by day. The experiments keep their order, which puts each carry-over blank in its place."""
    rows = [{"experiment": name} | row for name, own in experiments.items() for row in own]
    for number, row in enumerate(sorted(rows, key=lambda row: str(row["day"])), 1):
        file = f"day{row['day']}-{number:03d}"
        yield row | {"file": file, "concentration": row.get("concentration") or None}


def _study_lines(standard: str, purpose: Purpose, plan: dict[str, list[PlanRow]]) -> Iterator[str]:
    yield from ("format: 1", f"standard: {standard}", *_HEAD)
    if standard == "sf-t-0063":
        yield from (f"purpose: {purpose}", *_VALIDATION)
    yield "experiments:"
    for name in plan:
        optional = name in validation.WHERE_NEEDED
        keys = [f"table: {name}.csv", *_OPTIONS.get(name, ())]
        if name == "carry_over":
            high = plan[name][-1]["preceding_level"]
            keys.append(f"high: {high}  # " + message("the level that the blanks follow"))
        yield f"  # {name}:  # " + message("where needed") if optional else f"  {name}:"
        yield from (("  #   " if optional else "    ") + line for line in keys)
    days = sorted({f"day{row['day']}" for rows in plan.values() for row in rows})
    yield from (*_FROM_BATCHES, f"# batches: [{', '.join(days)}]")
    if standard == "ws-t-514":
        yield "# " + message("Add the method's calibrators to each batch.")


def write_empty_study(
    folder: Path, standard: str, purpose: Purpose, low: float, high: float, lang: Language = "en"
) -> list[Path]:
    """Nothing is overwritten."""
    if not 0 < 3 * low < high < float("inf"):
        raise InputError(
            message(
                "--low {low:g} and --high {high:g} are no range. Give 0 < low, and high over three times low.",
                low=low,
                high=high,
            )
        )
    plan = (
        validation.plan(purpose, (low, high)) if standard == "sf-t-0063" else capability.plan(low)
    )
    paths = [
        folder / name for name in ("study.yaml", "plan.csv", *(f"{name}.csv" for name in plan))
    ]
    if present := [path.name for path in paths if path.exists()]:
        raise InputError(
            message(
                "{folder}: it already has {present}. Choose another folder.",
                folder=folder,
                present=joined(present),
            )
        )
    folder.mkdir(parents=True, exist_ok=True)
    text = joined(_study_lines(standard, purpose, plan), "\n") + "\n"
    paths[0].write_text(in_language(text, lang), encoding="utf-8")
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
