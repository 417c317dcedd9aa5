"""Write all that is for people into a results folder."""

from collections import deque
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import TYPE_CHECKING

from pipeline.report.batch_page import BatchPage
from pipeline.report.case_page import CasePages, CaseReport
from pipeline.report.cases import CASES, cases_of
from pipeline.report.evidence import EvidenceData
from pipeline.report.letterhead import letterhead_of
from pipeline.report.result_pieces import judged_results
from pipeline.report.workbook import workbook
from pipeline.results.outcome import ReviewedBatch
from pipeline.results.overview import BatchOverview
from pipeline.store.pieces import Pieces
from pipeline.text import Language

if TYPE_CHECKING:
    from pipeline.report.word import WordTemplate

_MOST_WAITING = 16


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
        pages = CasePages(evidence, overview, cases, self._letterhead.laboratory)
        # Another core can deflate and save meanwhile.
        with ThreadPoolExecutor(1) as other:
            book = workbook(reviewed, overview, pieces, judged_results(pieces), lang)
            saving = deque([other.submit(book.save, folder / "results.xlsx")])
            with (folder / "report.html").open("wb") as file:
                file.writelines(BatchPage(evidence, overview, cases).page(pieces))
            for case in cases:
                report = pages.report(case, pieces)
                (folder / CASES).mkdir(exist_ok=True)
                saving.append(other.submit(_save, report, folder / CASES / f"{case.name}.html"))
                if self._template:
                    document = self._template.filled(report.content)
                    (folder / CASES / f"{case.name}.docx").write_bytes(document)
                if len(saving) > _MOST_WAITING:
                    saving.popleft().result()
            for each in saving:
                each.result()
        self._letterhead.keep_in(folder)


def _save(report: CaseReport, path: Path) -> None:
    path.write_bytes(report.page())
