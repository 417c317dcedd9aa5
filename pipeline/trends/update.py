"""Bring a folder of trends up to date with the results under a root, which are only read."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from pipeline.errors import InputError
from pipeline.files.csv_out import write_table
from pipeline.files.hashing import of_text
from pipeline.files.manifest import MANIFEST
from pipeline.messages import as_message, in_language, message
from pipeline.store.folder import locked
from pipeline.text import Language
from pipeline.trends.catalogue import Selection
from pipeline.trends.charts import Subject, charts_by_analyte
from pipeline.trends.folders import find_folders
from pipeline.trends.frames import problems_of
from pipeline.trends.page import PAGE_FILE, writing_page
from pipeline.trends.tables import CONTROLS_FILE, RESULTS_FILE, Index, update_tables
from pipeline.trends.violations import COLUMNS, VIOLATIONS_FILE, WAIT_FOR_LOCK_S, violations_of
from pipeline.trends.westgard import BASELINE_BATCHES
from pipeline.trends.words import WORDS
from pipeline.versions import version

if TYPE_CHECKING:
    from pipeline.trends.baselines import Baseline

DEFAULT_TRENDS, BASELINES_FILE = "toxpeak-trends", "baselines.yaml"
_MOST_LISTED = 10


@dataclass(frozen=True, slots=True)
class TrendSummary:
    """`problems` name the folders that could not be used. `lines` say it all, for the console."""

    out: Path
    batches: int = 0
    violations: int = 0
    changed: bool = False
    problems: tuple[str, ...] = ()
    lines: tuple[str, ...] = ()


def update_trends(
    root: Path,
    out: Path | None = None,
    lang: Language = "en",
    baselines: Path | None = None,
    *,
    rebuild: bool = False,
    on_batch: Callable[[], None] = lambda: None,
) -> TrendSummary:
    """Read what is new or changed under `root`. Where there never were results, nothing is written."""
    out = out or root / DEFAULT_TRENDS
    stated = _stated(root, baselines)
    if (out / MANIFEST).exists():
        raise InputError(
            message("{path}: this is a folder of results. Name another for the trends.", path=out)
        )
    if not (out / RESULTS_FILE).exists() and not find_folders(root):
        return TrendSummary(out)
    with locked(out, WAIT_FOR_LOCK_S):
        index = Index() if rebuild else Index.read(out)
        before = index.entries, dict(index.files)
        try:
            selection, added = update_tables(find_folders(root), out, index, on_batch)
            order = [
                (batch.entry.name, batch.entry.seal, batch.time) for batch in selection.batches
            ]
            sources = (
                order,
                selection.replaced,
                selection.unusable,
                stated,
                lang,
                version("toxpeak"),
            )
            drawn, drawings = of_text(repr(sources)), (out / VIOLATIONS_FILE, out / PAGE_FILE)
            violations = list[list[object]]()
            if changed := drawn != index.drawn or not index.left_so(*drawings):
                violations = _draw(out, selection, stated, lang, index)
                index.drawn = drawn
                index.note(*drawings)
        finally:  # the tables' progress is kept, though Excel may have violations.csv open
            if (index.entries, index.files) != before:
                index.write(out)
    problems = problems_of(selection)
    lines = [
        *problems,
        *map(_idle, index.idle),
        message(
            "Batches: {batches}, of which read now: {added}. Copies and earlier results left out: "
            "{replaced}. Violations: {violations}.",
            batches=len(order),
            added=len(added),
            replaced=len(selection.replaced),
            violations=index.violations,
        ),
        *_violation_lines(violations, set(added)),
        *_unjudged(index),
        message("Control charts: {path}", path=out / PAGE_FILE),
    ]
    said = tuple(in_language(line, lang) for line in lines)
    return TrendSummary(out, len(order), index.violations, changed, tuple(problems), said)


def _stated(root: Path, path: Path | None) -> "Sequence[Baseline]":
    if path is None and not (root / BASELINES_FILE).exists():
        return ()
    from pipeline.trends.baselines import read_baselines

    return read_baselines(path or root / BASELINES_FILE)


def _idle(number: int) -> str:
    return message(
        "Entry {number} of the baselines fits no chart. Check its method, instrument, analyte and level.",
        number=number,
    )


def _violation_lines(rows: Sequence[list[object]], batches: set[str]) -> Iterator[str]:
    """The latest violations in `batches`."""
    own = [row for row in rows if row[0] in batches]
    if len(own) > _MOST_LISTED:
        yield message(
            "The latest {count} of {total} violations in the batches read now:",
            count=_MOST_LISTED,
            total=len(own),
        )
    for batch, _, analyte, control, rule, *_ in own[-_MOST_LISTED:]:
        yield message(
            "Violation in {batch}: {analyte}, {control}, {rule}. {meaning}",
            batch=batch,
            analyte=analyte,
            control=control,
            rule=rule,
            meaning=WORDS[str(rule)],
        )


def _unjudged(index: Index) -> Iterator[str]:
    """No violation must not read as all in control, where the rules judged nothing."""
    if not index.qc_charts:
        yield as_message(WORDS["no_qc"])
    elif index.unjudged:
        yield message(
            "QC charts with no baseline yet, which Westgard's rules do not judge: {count} of "
            "{total}. A baseline takes {batches} batches, or stated values in {file}.",
            count=index.unjudged,
            total=index.qc_charts,
            batches=BASELINE_BATCHES,
            file=BASELINES_FILE,
        )


def _draw(
    out: Path, selection: Selection, stated: "Sequence[Baseline]", lang: Language, index: Index
) -> list[list[object]]:
    """Write the page and `violations.csv`, note in `index` what they show, and give the latter's rows."""
    batches, judged = selection.batches, list[bool]()
    violations, subjects = list[tuple[int, list[object]]](), list[Subject]()
    notes = problems_of(selection)
    with _replacing(out / PAGE_FILE) as path, writing_page(path, selection, notes, lang) as add:
        for charts in charts_by_analyte(out / CONTROLS_FILE, batches, stated):
            add(charts)
            judged += [bool(c.periods[-1].limits) for c in charts if c.subject.kind == "qc"]
            subjects += [chart.subject for chart in charts]
            violations += [found for chart in charts for found in violations_of(chart, batches)]
        idle = [n for n, baseline in enumerate(stated, 1) if not any(map(baseline.fits, subjects))]
        notes += map(_idle, idle)
    rows = [row for _, row in sorted(violations, key=lambda found: found[0])]
    with _replacing(out / VIOLATIONS_FILE) as path:
        write_table(path, COLUMNS, rows)
    index.violations, index.idle = len(rows), idle
    index.qc_charts, index.unjudged = len(judged), judged.count(False)
    return rows


@contextmanager
def _replacing(path: Path) -> Iterator[Path]:
    partial = path.with_name(f".{path.name}.partial")
    try:
        yield partial
        try:
            partial.replace(path)
        except OSError as error:  # name the file that the user has open, not ours
            raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        partial.unlink(missing_ok=True)
