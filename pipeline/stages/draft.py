"""Judge a few analytes, and write all that the outputs say of them. Several processes can share this."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path

from pipeline.peak_table import Peak
from pipeline.report.parts import Parts
from pipeline.report.workbook import sheet_pieces
from pipeline.results.analyte import Findings
from pipeline.results.digest import Gist, gist_of
from pipeline.results.evaluate import find
from pipeline.results.outcome import Basis
from pipeline.review.apply import Review
from pipeline.store.spool import Spool, write_spool
from pipeline.store.tables import table_pieces
from pipeline.text import Language

_RESULTS_TO_A_LOT, _MOST_LOTS = 400, 64


@dataclass(frozen=True, slots=True)
class Lot:
    """Some analytes, with no more of the batch's peaks and traces than they need."""

    analytes: Sequence[str]
    basis: Basis
    lang: Language
    path: Path


@dataclass(frozen=True, slots=True)
class Draft:
    spool: Spool
    gists: list[Gist]


def lots_of(basis: Basis, lang: Language, folder: Path) -> Iterator[Lot]:
    batch, peaks = basis.batch, defaultdict[str, list[Peak]](list)
    for peak in basis.table.peaks:
        peaks[peak.analyte].append(peak)
    analytes, methods = batch.method.analytes, (batch.method, batch.method.assay_method)
    size = max(_RESULTS_TO_A_LOT // len(batch.injections), -(-len(analytes) // _MOST_LOTS))
    for start in range(0, len(analytes), size):
        names = [analyte.name for analyte in analytes[start : start + size]]
        standards = {a.internal_standard for m in methods for a in m.analytes if a.name in names}
        # An analyte with no internal standard of its own leans on any of the method's.
        if None in standards or batch.method.quantitation.external_single_point:
            standards.update(s.name for method in methods for s in method.internal_standards)
        needed = (peak for name in {*names, *standards} if name for peak in peaks[name])
        sketches = {
            file: {name: drawn[name] for name in names if name in drawn}
            for file, drawn in basis.sketches.items()
        }
        table, review = replace(basis.table, peaks=tuple(needed)), Review(marks=basis.review.marks)
        narrow = Basis(batch, table, sketches=sketches, review=review)
        yield Lot(names, narrow, lang, folder / f".lot-{start}")


def draft(lot: Lot, findings: Sequence[Findings] | None = None) -> Draft:
    """`findings` are the lot's, if it has been judged already."""
    basis, lang = lot.basis, lot.lang
    findings = findings or find(basis.batch, basis.table, lot.analytes)
    pieces = chain(
        table_pieces(findings, lang),
        sheet_pieces(basis.batch, findings, lang),
        Parts(basis, findings, lang).all(),
    )
    gists = [gist_of(found, basis.review) for found in findings]
    return Draft(write_spool(lot.path, pieces), gists)
