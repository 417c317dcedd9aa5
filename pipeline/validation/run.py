"""Run a study: gather its data, assess each analyte, and write the summary and the report."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from pipeline import units
from pipeline.errors import InputError
from pipeline.files.csv_out import write_table
from pipeline.files.hashing import sha256
from pipeline.inputs.batch import load_batch
from pipeline.inputs.library import built_in
from pipeline.results.outcome import Outcome as BatchOutcome
from pipeline.stages.conclude import judge, outcome_of, reviewed
from pipeline.stages.process import process
from pipeline.store.folder import DEFAULT_RESULTS, MANIFEST, locked, publishing
from pipeline.store.manifest import write_manifest
from pipeline.store.reopen import reopen
from pipeline.text import Language, Text
from pipeline.validation.findings import Findings, Outcome, worst
from pipeline.validation.from_batches import records_from_batches
from pipeline.validation.from_table import Notes, records_from_table
from pipeline.validation.records import Record
from pipeline.validation.report import write_report
from pipeline.validation.sf_t_0063.assess import assess as assess_validation
from pipeline.validation.study import (
    BatchSource,
    Study,
    ValidationStudy,
    experiments_of,
    load_study,
)
from pipeline.validation.words import name_of
from pipeline.validation.ws_t_514.assess import assess as assess_capability

SUMMARY_COLUMNS = [
    "analyte",
    "experiment",
    "parameter",
    "group",
    "value",
    "limit",
    "passed",
    "clause",
    "text",
    "unit",
]
_REPORTED_UNDER = {"accuracy_precision": "accuracy", "signal_to_noise": "lod"}
_MOST_NOTES = 10
_ROW = re.compile(r", row (\d+)")
_MORE = Text("And {count} more rows are left out.", "另有 {count} 行未予采用。")
ProcessBatch = Callable[[Path, str | None, Path | None, Path | None, Path], object]
"""Processes a batch, given its folder, method, sequence, peak table and results folder."""


@dataclass(frozen=True, slots=True)
class StudySummary:
    """`open_points` says what failed and what is still to be done; `remarks` are advice and warnings."""

    out: Path
    outcome: Outcome
    analytes: dict[str, Outcome]
    open_points: tuple[str, ...]
    remarks: tuple[str, ...]
    unreadable: int


def _directly(
    folder: Path, method: str | None, sequence: Path | None, peaks: Path | None, out: Path
) -> object:
    return process(load_batch(folder, method, sequence, peaks), out)


def run_study(
    path: Path,
    out: str | Path | None = None,
    lang: Language = "en",
    process_batch: ProcessBatch = _directly,
) -> StudySummary:
    study, path = load_study(path), path.resolve()
    folder = Path(out or Path(DEFAULT_RESULTS, f"{path.parent.name}-{path.stem}")).resolve()
    data, inputs = read_tables(study, path)
    with locked(folder):
        batches = _Batches(study, path.parent, folder, process_batch)
        for name, experiment in experiments_of(study).items():
            if not experiment.table:
                data[name] = records_from_batches(
                    [batches.get(s) for s in experiment.batches or study.batches], name
                )
        unit = batches.unit(study.unit)
        assessed = _assess(study, data)
        listed = [
            {"role": "study", "name": p.name, "path": str(p), "sha256": sha256(p)}
            for p in (*inputs, *batches.inputs)
        ]
        overall = worst([found.outcome for findings in assessed.values() for found in findings])
        with publishing(folder) as staging:
            write_table(staging / "summary.csv", SUMMARY_COLUMNS, _summary_rows(assessed, unit))
            write_report(staging / "report.html", study, path, unit, assessed, listed, lang)
            write_manifest(
                staging,
                folder,
                "validation",
                listed,
                batch_folder=str(path.parent),
                outcome=overall,
            )
    return _summarise(folder, overall, assessed, lang, batches.unreadable)


def read_tables(
    study: Study, path: Path
) -> tuple[dict[str, tuple[list[Record], Notes]], list[Path]]:
    """One error lists the problems of all tables."""
    data, inputs, problems = {}, [path], list[str]()
    for name, experiment in experiments_of(study).items():
        if experiment.table:
            inputs.append((path.parent / experiment.table.replace("\\", "/")).resolve())
            try:
                data[name] = records_from_table(inputs[-1], name, study.analyte)
            except InputError as error:
                problems += error.problems
    if problems:
        raise InputError(*dict.fromkeys(problems))
    return data, list(dict.fromkeys(inputs))


class _Batches:
    """Each batch is processed, or opened, once for all experiments."""

    def __init__(self, study: Study, home: Path, out: Path, process_batch: ProcessBatch) -> None:
        self._study, self._home, self._out, self._process = study, home, out, process_batch
        self._opened: dict[BatchSource, tuple[str, BatchOutcome]] = {}
        self.inputs: list[Path] = []

    def get(self, source: BatchSource) -> tuple[str, BatchOutcome]:
        if source not in self._opened:
            results = folder = (self._home / source.folder).resolve()
            name = Path(source.peaks).stem if source.peaks else folder.name
            name += (
                f"-{len(self._opened) + 1}"
                if name in (known for known, _ in self._opened.values())
                else ""
            )
            if source.peaks or source.sequence or not (folder / MANIFEST).exists():
                method, results = source.method or self._study.method, self._out / "batches" / name
                method = (
                    method
                    if method is None or method in built_in("methods")
                    else str(self._home / method)
                )
                sequence, peaks = (
                    self._home / file if file else None for file in (source.sequence, source.peaks)
                )
                self._process(folder, method, sequence, peaks, results)
            opened = reopen(results)
            self.inputs.append(results / MANIFEST)
            basis = reviewed(opened.batch, opened.gathered, opened.log)
            self._opened[source] = (name, outcome_of(basis, judge(basis)))
        return self._opened[source]

    @property
    def unreadable(self) -> int:
        return sum(len(outcome.table.unreadable) for _, outcome in self._opened.values())

    def unit(self, stated: str) -> str:
        found = [
            *filter(None, [stated]),
            *(outcome.batch.method.unit for _, outcome in self._opened.values()),
        ]
        if not all(units.same(unit, found[0]) for unit in found):
            raise InputError(
                f"The study mixes the units {', '.join(dict.fromkeys(found))}. Use one for all batches."
            )
        return found[0] if found else ""


def _assess(
    study: Study, data: Mapping[str, tuple[list[Record], Notes]]
) -> dict[str, list[Findings]]:
    names = [record.analyte for records, _ in data.values() for record in records]
    names += [analyte for _, notes in data.values() for analyte, _ in notes]
    analytes = list(dict.fromkeys(filter(None, names))) or [study.analyte]
    if "" in names and len(analytes) > 1:
        raise InputError(
            "A table names no analyte, and the study has several. Give it an `analyte` column."
        )
    assessed = {}
    for analyte in analytes:
        own = {
            name: [r for r in records if r.analyte in (analyte, "")]
            for name, (records, _) in data.items()
        }
        findings = (
            assess_validation(study, own)
            if isinstance(study, ValidationStudy)
            else assess_capability(study, own)
        )
        for name, (_, notes) in data.items():
            texts = [text for about, text in notes if about in (analyte, "")]
            more = (
                [_MORE.format(count=len(texts) - _MOST_NOTES)] if len(texts) > _MOST_NOTES else []
            )
            found = next(
                (f for f in findings if f.experiment == _REPORTED_UNDER.get(name, name)),
                findings[0],
            )
            found.advice[:0] = [*texts[:_MOST_NOTES], *more]
        for found in findings:
            found.advice[:] = [Text(t.en, _ROW.sub(r" 第 \1 行", t.zh)) for t in found.advice]
        assessed[analyte] = findings
    return assessed


def _summary_rows(assessed: Mapping[str, Sequence[Findings]], unit: str) -> list[list[object]]:
    passed = {"passed": True, "failed": False, "incomplete": None}
    rows: list[list[object]] = []
    for analyte, findings in assessed.items():
        for found in findings:
            head = [analyte, found.experiment]
            for r in found.rows:
                is_level = r.parameter in ("lob", "lod", "loq", "range_low", "range_high", "claim")
                rows.append(
                    [
                        *head,
                        r.parameter,
                        r.group,
                        r.value,
                        r.limit,
                        r.passed,
                        str(r.clause),
                        r.text,
                        unit * is_level,
                    ]
                )
            rows.append(
                [
                    *head,
                    "outcome",
                    "",
                    None,
                    "",
                    passed[found.outcome],
                    found.standard,
                    found.outcome,
                    "",
                ]
            )
        whole = worst([found.outcome for found in findings])
        rows.append(
            [
                analyte,
                "study",
                "outcome",
                "",
                None,
                "",
                passed[whole],
                findings[0].standard,
                whole,
                "",
            ]
        )
    return rows


def _summarise(
    out: Path,
    overall: Outcome,
    assessed: Mapping[str, Sequence[Findings]],
    lang: Language,
    unreadable: int,
) -> StudySummary:
    points, remarks = [], []
    for analyte, findings in assessed.items():
        for found in findings:
            where = " · ".join(filter(None, (analyte, name_of(found.experiment).get(lang))))
            failure = [name_of("failed")] if found.outcome == "failed" else []
            points += [f"{where}: {text.get(lang)}" for text in (*failure, *found.todo)]
            remarks += [f"{where}: {text.get(lang)}" for text in found.advice]
    outcomes = {
        analyte: worst([found.outcome for found in findings])
        for analyte, findings in assessed.items()
    }
    return StudySummary(out, overall, outcomes, tuple(points), tuple(remarks), unreadable)
