"""Run a study: gather its data, assess each analyte, and write the summary and the report."""

from dataclasses import dataclass
from pathlib import Path

from pipeline.files.csv_out import write_table
from pipeline.files.hashing import sha256
from pipeline.store.folder import DEFAULT_RESULTS, locked, publishing
from pipeline.store.manifest import write_manifest
from pipeline.text import Language
from pipeline.validation import summary
from pipeline.validation.assess import assess
from pipeline.validation.batches import ProcessBatch, directly
from pipeline.validation.findings import Outcome, outcome_of, worst
from pipeline.validation.gather import as_measured, gather, read_tables
from pipeline.validation.report.head import Attachments, read_attachments
from pipeline.validation.report.page import render_report
from pipeline.validation.study import Study, load_study


@dataclass(frozen=True, slots=True)
class StudySummary:
    """`open_points` says what failed and what is still to be done; `remarks` are advice and warnings."""

    out: Path
    outcome: Outcome
    analytes: dict[str, Outcome]
    open_points: tuple[str, ...]
    remarks: tuple[str, ...]
    unreadable: int


def checked_study(path: Path) -> tuple[Study, Attachments]:
    """Refuses faulty files before any batch is processed, and before anything is written."""
    study = load_study(path)
    read_tables(study, path)
    return study, read_attachments(study, path.resolve().parent)


def run_study(
    path: Path,
    out: str | Path | None = None,
    lang: Language = "en",
    process_batch: ProcessBatch = directly,
) -> StudySummary:
    (study, attachments), path = checked_study(path), path.resolve()
    folder = Path(out or Path(DEFAULT_RESULTS, f"{path.parent.name}-{path.stem}")).resolve()
    with locked(folder):
        data = gather(study, path, folder, process_batch)
        study = as_measured(study, data)
        assessed = assess(study, data.records)
        outcomes = {analyte: outcome_of(findings) for analyte, findings in assessed.items()}
        overall = worst(list(outcomes.values()))
        inputs = [
            {"role": "study", "name": file.name, "path": str(file), "sha256": sha256(file)}
            for file in (*data.inputs, *attachments.files)
        ]
        page = render_report(study, path, data, assessed, attachments, inputs, folder, lang)
        with publishing(folder) as staging:
            rows = summary.summary_rows(assessed, data.unit)
            write_table(staging / "summary.csv", summary.COLUMNS, rows)
            (staging / "report.html").write_bytes(page.encode())
            write_manifest(
                staging,
                folder,
                "validation",
                inputs,
                batch_folder=str(path.parent),
                outcome=overall,
            )
    points, remarks = summary.console_lines(assessed, data.unit, lang)
    remarks[:0] = [note.get(lang) for note in data.notes]
    unreadable = sum(len(batch.outcome.table.unreadable) for batch in data.batches)
    return StudySummary(folder, overall, outcomes, tuple(points), tuple(remarks), unreadable)
