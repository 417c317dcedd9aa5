"""Judge a group of analytes, and write the pieces of the tables and reports that concern them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path
from typing import Any

from pipeline.peak_table import Peak, by_compound
from pipeline.report.result_pieces import ResultPieces
from pipeline.results.analyte import Findings
from pipeline.results.by_hand import findings_of
from pipeline.results.evaluate import compounds_behind
from pipeline.results.outcome import ReviewedBatch
from pipeline.results.overview import AnalyteOverview, analyte_overview
from pipeline.store.pieces import PieceFile, write_pieces
from pipeline.store.table_language import table_language
from pipeline.store.tables import table_pieces
from pipeline.text import Language

_RESULTS_TO_A_GROUP, _MOST_GROUPS = 400, 64


@dataclass(frozen=True, slots=True)
class AnalyteGroup:
    """Some analytes, with the peaks and traces that they need. Their pieces go to `path`."""

    analytes: Sequence[str]
    peaks: tuple[Peak, ...]
    plotted: Mapping[str, Mapping[str, Any]]
    lang: Language
    table_lang: Language
    path: Path

    @property
    def name(self) -> str:
        return " … ".join(dict.fromkeys((self.analytes[0], self.analytes[-1])))


@dataclass(frozen=True, slots=True)
class JudgedGroup:
    pieces: PieceFile
    overviews: list[AnalyteOverview]


def analyte_groups(reviewed: ReviewedBatch, lang: Language, folder: Path) -> Iterator[AnalyteGroup]:
    batch, peaks = reviewed.batch, by_compound(reviewed.table.peaks)
    analytes, table_lang = batch.method.analytes, table_language(lang)
    size = max(_RESULTS_TO_A_GROUP // len(batch.injections), -(-len(analytes) // _MOST_GROUPS))
    for start in range(0, len(analytes), size):
        names = [analyte.name for analyte in analytes[start : start + size]]
        behind = {other for name in names for other in compounds_behind(batch.method, name)}
        needed = tuple(peak for name in behind for peak in peaks[name])
        plotted = {
            file: {name: drawn[name] for name in names if name in drawn}
            for file, drawn in reviewed.sketches.items()
        }
        yield AnalyteGroup(names, needed, plotted, lang, table_lang, folder / f".pieces-{start}")


def without_peaks(reviewed: ReviewedBatch) -> ReviewedBatch:
    """What all groups share."""
    table, review = replace(reviewed.table, peaks=()), replace(reviewed.review, automatic=None)
    return replace(reviewed, table=table, sketches={}, review=review)


def judge_group(
    shared: ReviewedBatch, group: AnalyteGroup, findings: Sequence[Findings] = ()
) -> JudgedGroup:
    """`findings` are the group's, if it has been judged already."""
    table = replace(shared.table, peaks=group.peaks)
    reviewed = replace(shared, table=table, sketches=group.plotted)
    findings = findings or findings_of(reviewed, group.analytes)
    pieces = chain(
        table_pieces(findings, group.table_lang),
        ResultPieces(reviewed, findings, group.lang).all(),
    )
    overviews = [analyte_overview(found, reviewed.review) for found in findings]
    return JudgedGroup(write_pieces(group.path, pieces), overviews)
