"""An empty study: the file, the tables to fill in, and the injections that would fill them."""

from collections.abc import Iterator
from itertools import product
from pathlib import Path

from pipeline.errors import InputError
from pipeline.files.csv_out import write_table
from pipeline.validation.sf_t_0063.assess import REQUIRED
from pipeline.validation.study import Purpose

Row = dict[str, object]
_FED_BY = {
    "precision": "accuracy_precision",
    "accuracy": "accuracy_precision",
    "recovery": "matrix_effect",
}
_FED_BY |= {"lod": "signal_to_noise", "loq": "signal_to_noise"}
_MEASURED = {
    "selectivity": ["percent_of_loq"],
    "carry_over": ["percent_of_loq"],
    "linearity": ["area", "is_area"],
    "signal_to_noise": ["sn", "identified", "result"],
    "matrix_effect": ["area"],
    "stability": ["response"],
}
_PLAN_COLUMNS = ["file", "type", "sample", "concentration", "dilution", "day", "experiment"]
_PLAN_COLUMNS += ["source", "added", "set", "condition", "cycle", "series", "lot"]
_WHERE_NEEDED = ("dilution", "stability")
_FROM_BATCHES = """
# Or let toxpeak fill the tables: acquire the injections of plan.csv, one batch for each day with its
# rows as sequence.csv. Then remove each `table` above, and give:
# method: method.yaml
# batches: [day1, day2, day3]
"""


def _rounded(level: float) -> float:
    return float(f"{level:.2g}")


def validation_design(low: float, high: float) -> dict[str, list[Row]]:
    """By experiment, the smallest design that SF/T 0063 accepts, for a range from `low` to `high`."""
    levels = [low, *(_rounded(low * (high / low) ** (step / 6)) for step in range(1, 6)), high]
    days, three = range(1, 6), (1, 2, 3)
    ends = (_rounded(min(3 * low, high / 2)), _rounded(0.8 * high))
    qcs = sorted({low, *ends, _rounded((ends[0] + ends[1]) / 2)})
    stored: list[Row] = [{"condition": name} for name in ("fresh", "long_term", "processed")]
    stored += [
        {"condition": "freeze_thaw", "series": s, "cycle": c} for s, c in product((1, 2), three)
    ]
    return {
        "linearity": [
            {
                "type": "calibrator" if level else "blank",
                "day": day,
                "concentration": level,
                "added": added,
            }
            for day in days
            for level, added in [
                (0, ""),
                (0, "internal standard"),
                *((level, "") for level in levels),
            ]
        ],
        "carry_over": [{"type": "blank", "day": day} for day in three],
        "selectivity": [
            {"type": "blank", "day": 1, "source": f"S{n}", "added": "internal standard" * (n == 1)}
            for n in range(1, 11)
        ],
        "signal_to_noise": [
            {"type": "spike", "day": day, "concentration": level, "source": f"S{n}"}
            for day, level, n in product(three, (_rounded(low / 5), _rounded(low / 2), low), three)
        ],
        "accuracy_precision": [
            {"type": "qc", "day": day, "concentration": level, "source": f"S{n}"}
            for day, level, n in product(days, qcs, three)
        ],
        "matrix_effect": [
            {
                "type": "standard" if name == "A" else "qc",
                "day": 4,
                "concentration": level,
                "set": name,
                "source": f"S{n}" * (name != "A"),
            }
            for level, name, n in product(ends, "ABC", range(1, 7))
        ],
        "dilution": [
            {"type": "qc", "day": day, "concentration": 2 * high, "dilution": 10}
            for day, _ in product(three, three)
        ],
        "stability": [
            {"type": "qc", "day": 5, "concentration": level} | how
            for level, how, _ in product(ends, stored, three)
        ],
    }


def _capability_design(low: float) -> dict[str, list[Row]]:
    lots, days = (1, 2), (1, 2, 3)
    return {
        "lob_lod": [
            {
                "type": kind.replace("low", "qc"),
                "day": day,
                "lot": lot,
                "kind": kind,
                "sample": f"{kind}{n}",
            }
            | ({"concentration": _rounded(low * n / 5)} if kind == "low" else {})
            for day, lot, kind, n, _ in product(days, lots, ("blank", "low"), range(1, 6), range(4))
        ],
        "loq_total_error": [
            {
                "type": "qc",
                "day": day,
                "lot": lot,
                "sample": f"loq{n}",
                "concentration": _rounded(low * (1 + n) / 2),
            }
            for day, lot, n, _ in product(days, lots, range(1, 5), range(3))
        ],
    }


def injection_plan(design: dict[str, list[Row]]) -> Iterator[Row]:
    """Day by day, with the carry-over blank right after the highest calibrator."""
    rows = sorted(
        ({"experiment": name} | row for name, rows in design.items() for row in rows),
        key=lambda row: str(row["day"]),
    )
    for number, row in enumerate(rows, 1):
        yield row | {
            "file": f"day{row['day']}-{number:03d}",
            "concentration": row.get("concentration") or None,
        }


def write_empty_study(
    folder: Path, standard: str, purpose: Purpose, low: float, high: float
) -> list[Path]:
    """Nothing is overwritten."""
    if not 0 < 3 * low < high:
        raise InputError(
            f"--low {low:g} and --high {high:g} are no range. Give 0 < low, and high over three times low."
        )
    lines = [
        "format: 1",
        f"standard: {standard}",
        "name: new study",
        "analyte: analyte  # or an `analyte` column",
        "unit: ng/mL",
    ]
    if standard == "sf-t-0063":
        needed = {_FED_BY.get(name, name) for name in REQUIRED[purpose][1]}
        design = {
            name: rows
            for name, rows in validation_design(low, high).items()
            if name in (*needed, *_WHERE_NEEDED)
        }
        lines += [
            f"purpose: {purpose}",
            "lc_ms: true  # the matrix effect is required for LC-MS only",
        ]
    else:
        design = _capability_design(low)
    lines.append("experiments:")
    for name in design:
        options = f"table: {name}.csv" + (", goal_pct: 20" if name == "loq_total_error" else "")
        lines.append(
            f"  # {name}: {{{options}}}  # where needed"
            if name in _WHERE_NEEDED
            else f"  {name}: {{{options}}}"
        )
    paths = [
        folder / name for name in ("study.yaml", "plan.csv", *(f"{name}.csv" for name in design))
    ]
    if present := [path.name for path in paths if path.exists()]:
        raise InputError(f"{folder}: it already has {', '.join(present)}. Choose another folder.")
    folder.mkdir(parents=True, exist_ok=True)
    paths[0].write_text("\n".join(lines) + "\n" + _FROM_BATCHES, encoding="utf-8")
    plan = list(injection_plan(design))
    columns = [name for name in _PLAN_COLUMNS if any(row.get(name) for row in plan)]
    write_table(paths[1], columns, ([row.get(name) for name in columns] for row in plan))
    for path, (name, rows) in zip(paths[2:], design.items(), strict=True):
        columns = [
            key for key in dict.fromkeys(key for row in rows for key in row) if key != "type"
        ]
        write_table(
            path,
            columns + _MEASURED.get(name, ["result"]),
            ([row.get(key) for key in columns] for row in rows),
        )
    return paths
