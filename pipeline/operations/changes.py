"""Every verdict and amount that reprocessing changed: one table and one page."""

import csv
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import isclose
from pathlib import Path
from urllib.parse import quote

from pipeline.files.csv_out import as_text, write_csv, write_table
from pipeline.messages import in_language, message
from pipeline.operations.archive import Redone
from pipeline.report.html import stream
from pipeline.report.words import words
from pipeline.store.folder import publishing
from pipeline.store.manifest import write_manifest
from pipeline.text import Language

_COMPARED = ("verdict", "status", "amount", "unit")
COLUMNS = [
    "batch",
    "sample",
    "analyte",
    "change",
    *(f"{age}_{name}" for name in _COMPARED for age in ("old", "new")),
]
COLUMNS += ["amount_change_pct", "new_reasons"]
Row = dict[str, str]


@dataclass(frozen=True, slots=True)
class ArchiveSummary:
    """`failed` names the batches that could not be processed, each with its problem.

    `signed` names those whose earlier results are signed.
    """

    out: Path
    batches: int
    compared: int
    changed_verdicts: int
    changed_amounts: int
    failed: dict[str, str]
    unreadable: int
    signed: tuple[str, ...] = ()


def account_of(summary: ArchiveSummary) -> list[str]:
    """What was compared and what changed, in sentences."""
    lines: list[str] = []
    if summary.compared:
        lines.append(
            message(
                "{batches} batches, {compared} with earlier results: "
                "{verdicts} verdicts and {amounts} amounts changed.",
                batches=summary.batches,
                compared=summary.compared,
                verdicts=summary.changed_verdicts,
                amounts=summary.changed_amounts,
            )
        )
    else:
        lines.append(message("{batches} batches. Nothing was compared.", batches=summary.batches))
    if unmatched := summary.batches - summary.compared - len(summary.failed):
        lines.append(
            message(
                "No earlier results were found for {count} batches. Name their folder with --results.",
                count=unmatched,
            )
        )
    if summary.signed:
        lines.append(
            message(
                "The signed results of {count} batches were left as they are. Their new results "
                "are unsigned drafts.",
                count=len(summary.signed),
            )
        )
    return [*lines, message("Changes: {page}", page=summary.out / "changes.html")]


def write_changes(done: Sequence[Redone], out: Path, lang: Language) -> ArchiveSummary:
    """Call it with `out` locked. Only one batch's results are in memory at a time."""
    compared = sum(_state(batch) == "compared" for batch in done)
    with publishing(out) as staging:
        table = staging / "changes.csv"
        write_csv(
            table,
            COLUMNS,
            ([row.get(name) for name in COLUMNS] for batch in done for row in _changes(batch)),
        )
        kinds = Counter(row["change"] for row in _rows(table))
        states = [(batch.name, _state(batch), batch.unreadable, batch.problem) for batch in done]
        write_table(
            staging / "batches.csv", ["batch", "state", "unreadable_runs", "problem"], states
        )
        stream(
            "changes.html",
            staging / "changes.html",
            w=words(lang),
            lang=lang,
            kinds=kinds,
            compared=compared,
            states=[(*facts, in_language(problem, lang)) for *facts, problem in states],
            links={
                batch.name: quote(f"{batch.out.relative_to(out).as_posix()}/report.html")
                for batch in done
            },
            rows=lambda kind: (row for row in _rows(table) if row["change"] == kind),
        )
        write_manifest(staging, out, "reprocess", [])
    return ArchiveSummary(
        out,
        len(done),
        compared,
        kinds["verdict"],
        kinds["amount"],
        {batch.name: batch.problem for batch in done if batch.problem},
        sum(batch.unreadable for batch in done),
        tuple(batch.name for batch in done if batch.signed),
    )


def _state(batch: Redone) -> str:
    if batch.problem:
        return "not_processed"
    return (
        "compared"
        if batch.before and (batch.before / "results.csv").is_file()
        else "nothing_to_compare"
    )


def _rows(path: Path) -> Iterator[Row]:
    """Cells stay as they were written, guarded against being run as formulas."""
    with path.open(encoding="utf-8-sig", errors="replace", newline="") as file:
        yield from csv.DictReader(file)


def _changes(batch: Redone) -> Iterator[Row]:
    if batch.before is None or _state(batch) != "compared":
        return
    old, new = (
        {
            (row.get("sample", ""), row.get("analyte", "")): row
            for row in _rows(folder / "results.csv")
        }
        for folder in (batch.before, batch.out)
    )
    for sample, analyte in old | new:
        before, after = old.get((sample, analyte), {}), new.get((sample, analyte), {})
        first, second = _amount(before), _amount(after)
        same_amount = isclose(first, second, rel_tol=1e-9) and all(
            before.get(k) == after.get(k) for k in ("status", "unit")
        )
        if before.get("verdict") != after.get("verdict") or not (
            same_amount or before.get("verdict") != "detected"
        ):
            yield {
                "batch": as_text(batch.name),
                "sample": sample,
                "analyte": analyte,
                "change": "verdict" if before.get("verdict") != after.get("verdict") else "amount",
                **{
                    f"{age}_{name}": row.get(name, "")
                    for age, row in (("old", before), ("new", after))
                    for name in _COMPARED
                },
                "amount_change_pct": repr(100 * (second / first - 1)) if first and second else "",
                "new_reasons": after.get("reasons", ""),
            }


def _amount(row: Row) -> float:
    try:
        return float(row.get("amount") or 0)
    except ValueError:
        return 0
