"""Judge a few analytes, and write all that the outputs say of them. Several processes can share this."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path

from pipeline.peak_table import by_compound
from pipeline.report.parts import Parts
from pipeline.report.workbook import sheet_pieces
from pipeline.results.analyte import Findings
from pipeline.results.evaluate import compounds_behind, find
from pipeline.results.outcome import ReviewedBatch
from pipeline.results.overview import AnalyteOverview, analyte_overview
from pipeline.results.review import Review
from pipeline.store.pieces import PieceFile, write_pieces
from pipeline.store.tables import table_pieces
from pipeline.text import Language

_RESULTS_TO_A_LOT, _MOST_LOTS = 400, 64


@dataclass(frozen=True, slots=True)
class Lot:
    """Some analytes, with no more of the batch's peaks and traces than they need."""

    analytes: Sequence[str]
    reviewed: ReviewedBatch
    lang: Language
    path: Path


@dataclass(frozen=True, slots=True)
class Draft:
    piece_file: PieceFile
    gists: list[AnalyteOverview]


def lots_of(reviewed: ReviewedBatch, lang: Language, folder: Path) -> Iterator[Lot]:
    batch, peaks = reviewed.batch, by_compound(reviewed.table.peaks)
    analytes = batch.method.analytes
    size = max(_RESULTS_TO_A_LOT // len(batch.injections), -(-len(analytes) // _MOST_LOTS))
    for start in range(0, len(analytes), size):
        names = [analyte.name for analyte in analytes[start : start + size]]
        behind = {other for name in names for other in compounds_behind(batch.method, name)}
        needed = (peak for name in behind for peak in peaks[name])
        sketches = {
            file: {name: drawn[name] for name in names if name in drawn}
            for file, drawn in reviewed.sketches.items()
        }
        table, review = (
            replace(reviewed.table, peaks=tuple(needed)),
            Review(marks=reviewed.review.marks),
        )
        narrow = ReviewedBatch(batch, table, sketches=sketches, review=review)
        yield Lot(names, narrow, lang, folder / f".lot-{start}")


def draft(lot: Lot, findings: Sequence[Findings] | None = None) -> Draft:
    """`findings` are the lot's, if it has been judged already."""
    reviewed, lang = lot.reviewed, lot.lang
    findings = findings or find(reviewed.batch, reviewed.table, lot.analytes)
    pieces = chain(
        table_pieces(findings, lang),
        sheet_pieces(reviewed.batch, findings, lang),
        Parts(reviewed, findings, lang).all(),
    )
    gists = [analyte_overview(found, reviewed.review) for found in findings]
    return Draft(write_pieces(lot.path, pieces), gists)
