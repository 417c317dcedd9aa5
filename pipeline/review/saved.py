"""Where the saved results are not those that the page shows, which are judged anew from the peaks."""

import csv
from collections.abc import Iterable
from math import isclose
from pathlib import Path

from pipeline.files.csv_out import as_text
from pipeline.files.hashing import sha256
from pipeline.files.manifest import Manifest
from pipeline.messages import joined, message
from pipeline.records.results import Result
from pipeline.store.signatures import SIGNED_TABLES


def edited_tables(folder: Path, manifest: Manifest) -> str:
    """A warning, or nothing."""
    edited = [
        name
        for name, digest in manifest["outputs"].items()
        if name in SIGNED_TABLES
        and not ((folder / name).is_file() and sha256(folder / name) == digest)
    ]
    if not edited:
        return ""
    return message(
        "Changed or removed outside toxpeak: {files}. This page does not show those changes.",
        files=joined(edited, ", "),
    )


def other_results(folder: Path, results: Iterable[Result]) -> str:
    """A warning, or nothing. `results` must be of the log that the saved ones were made with."""
    with (folder / "results.csv").open(encoding="utf-8-sig", newline="") as file:
        saved = {(row["sample"], row["analyte"]): row for row in csv.DictReader(file)}
    count = sum(not _same(r, saved.get((as_text(r.sample), as_text(r.analyte)))) for r in results)
    if not count:
        return ""
    return message(
        "Another version of toxpeak saved these results. This page shows what the present one "
        "makes of their peaks, which is another verdict or amount for {count} of them.",
        count=count,
    )


def _same(result: Result, row: dict[str, str] | None) -> bool:
    return (
        row is not None
        and row["verdict"] == result.verdict
        and isclose(float(row["amount"] or 0), result.amount or 0, rel_tol=1e-4)
    )
