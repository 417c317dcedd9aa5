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
from pipeline.messages import in_language, message
from pipeline.store.folder import locked
from pipeline.text import Language
from pipeline.trends.catalogue import Selection
from pipeline.trends.charts import Subject, charts_by_analyte
from pipeline.trends.folders import find_folders
from pipeline.trends.frames import no_results, problems_of
from pipeline.trends.lines import idle_line, unjudged_lines, violation_lines
from pipeline.trends.names import Names, analyte_names
from pipeline.trends.page import PAGE_FILE, writing_page
from pipeline.trends.tables import CONTROLS_FILE, RESULTS_FILE, Index, update_tables
from pipeline.trends.violations import (
    COLUMNS,
    VIOLATIONS_FILE,
    WAIT_FOR_LOCK_S,
    listed_ids,
    violations_of,
)
from pipeline.versions import version

if TYPE_CHECKING:
    from pipeline.trends.baselines import Baseline

DEFAULT_TRENDS, BASELINES_FILE = "toxpeak-trends", "baselines.yaml"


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
    if _is_nothing_to_keep(root, out):
        return TrendSummary(out)
    with _indexed(out, rebuild) as index:
        folders = find_folders(root)
        name_of = analyte_names(folders)
        selection, added = update_tables(folders, out, index, on_batch)
        order = [(batch.entry.name, batch.entry.seal, batch.time) for batch in selection.batches]
        sources = order, selection.replaced, selection.unusable, stated, lang, version("toxpeak")
        drawn, drawings = of_text(repr(sources)), (out / VIOLATIONS_FILE, out / PAGE_FILE)
        new = list[list[object]]()
        if changed := drawn != index.drawn or not index.left_so(*drawings):
            known = listed_ids(out)
            rows = _draw(out, selection, stated, lang, index, name_of)
            new = [row for row in rows if row[-1] not in known]
            index.drawn = drawn
            index.note(*drawings)
    problems = problems_of(selection)
    lines = [
        *problems,
        *map(idle_line, index.idle),
        message(
            "Batches: {batches}, of which read now: {added}. Copies and earlier results left out: "
            "{replaced}. Violations: {violations}.",
            batches=len(order),
            added=added,
            replaced=len(selection.replaced),
            violations=index.violations,
        ),
        *violation_lines(new, name_of),
        *unjudged_lines(index.unjudged, index.qc_charts),
        message("Control charts: {path}", path=out / PAGE_FILE),
    ]
    said = tuple(in_language(line, lang) for line in lines)
    return TrendSummary(out, len(order), index.violations, changed, tuple(problems), said)


def update_for_search(
    root: Path, out: Path, rebuild: bool, on_batch: Callable[[], None]
) -> list[str]:
    """The tables alone: a search must leave the charts as they are. Names the unusable folders."""
    if _is_nothing_to_keep(root, out):
        raise no_results(root)
    with _indexed(out, rebuild) as index:
        return problems_of(update_tables(find_folders(root), out, index, on_batch)[0])


def _is_nothing_to_keep(root: Path, out: Path) -> bool:
    return not (out / RESULTS_FILE).exists() and not find_folders(root)


@contextmanager
def _indexed(out: Path, rebuild: bool) -> Iterator[Index]:
    """Hold the folder. The tables' progress is kept, though Excel may have violations.csv open."""
    if (out / MANIFEST).exists():
        raise InputError(
            message("{path}: this is a folder of results. Name another for the trends.", path=out)
        )
    with locked(out, WAIT_FOR_LOCK_S):
        index = Index() if rebuild else Index.read(out)
        before = index.entries, dict(index.files)
        try:
            yield index
        finally:
            if (index.entries, index.files) != before:
                index.write(out)


def _stated(root: Path, path: Path | None) -> "Sequence[Baseline]":
    if path is None and not (root / BASELINES_FILE).exists():
        return ()
    from pipeline.trends.baselines import read_baselines

    return read_baselines(path or root / BASELINES_FILE)


def _draw(
    out: Path,
    selection: Selection,
    stated: "Sequence[Baseline]",
    lang: Language,
    index: Index,
    name_of: Names,
) -> list[list[object]]:
    """Write the page and `violations.csv`, note in `index` what they show, and give the latter's rows."""
    batches, judged = selection.batches, list[bool]()
    violations, subjects = list[tuple[int, list[object]]](), list[Subject]()
    notes = problems_of(selection)
    with _replacing(out / PAGE_FILE) as path, writing_page(path, selection, notes, lang) as add:
        for charts in charts_by_analyte(out / CONTROLS_FILE, batches, stated):
            latest = batches[max(chart.batch[-1] for chart in charts)].entry.name
            add(charts, name_of(latest, charts[0].subject.analyte))
            judged += [bool(c.periods[-1].limits) for c in charts if c.subject.kind == "qc"]
            subjects += [chart.subject for chart in charts]
            violations += [found for chart in charts for found in violations_of(chart, batches)]
        idle = [n for n, baseline in enumerate(stated, 1) if not any(map(baseline.fits, subjects))]
        notes += map(idle_line, idle)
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
