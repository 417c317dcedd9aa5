"""Write all that is for people into a results folder."""

from pathlib import Path
from typing import TYPE_CHECKING

from pipeline.report.batch_page import BatchPage
from pipeline.report.case_page import CasePages
from pipeline.report.cases import CASES, cases_of
from pipeline.report.evidence import EvidenceData
from pipeline.report.letterhead import letterhead_of
from pipeline.report.result_pieces import judged_results
from pipeline.report.workbook import write_workbook
from pipeline.results.outcome import ReviewedBatch
from pipeline.results.overview import BatchOverview
from pipeline.store.pieces import Pieces
from pipeline.text import Language

if TYPE_CHECKING:
    from pipeline.report.word import WordTemplate


class Reports:
    """Making one reads the laboratory's files and tries its template, and writes nothing."""

    def __init__(self, reviewed: ReviewedBatch, results: Path, lang: Language) -> None:
        self._reviewed, self._lang = reviewed, lang
        self._letterhead = letterhead_of(reviewed, results, lang)
        self._template: WordTemplate | None = None
        if path := self._letterhead.files.get("template"):
            from pipeline.report import word  # docxtpl takes a tenth of a second to import

            self._template = word.WordTemplate(path, self._letterhead.laboratory, lang)

    def write(self, folder: Path, overview: BatchOverview, pieces: Pieces) -> None:
        reviewed, lang = self._reviewed, self._lang
        evidence, cases = EvidenceData(reviewed, lang), cases_of(reviewed.batch)
        judged = judged_results(pieces)
        write_workbook(folder / "results.xlsx", reviewed, overview, pieces, judged, lang)
        with (folder / "report.html").open("wb") as file:
            file.writelines(BatchPage(evidence, overview, cases).page(pieces))
        pages = CasePages(evidence, overview, cases, self._letterhead.laboratory)
        for case in cases:
            content, page = pages.report(case, pieces)
            (folder / CASES).mkdir(exist_ok=True)
            (folder / CASES / f"{case.name}.html").write_bytes(page)
            if self._template:
                (folder / CASES / f"{case.name}.docx").write_bytes(self._template.filled(content))
        self._letterhead.keep_in(folder)
