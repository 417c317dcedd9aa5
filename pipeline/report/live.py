"""The reports' content for results that are under review, made as it is asked for."""

from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

from pipeline.inputs.batch import case_samples
from pipeline.report.batch_page import BatchPage
from pipeline.report.case_page import CasePages
from pipeline.report.cases import cases_of
from pipeline.report.evidence import EvidenceData
from pipeline.report.html import render
from pipeline.report.letterhead import letterhead_of
from pipeline.report.result_pieces import ResultPieces
from pipeline.report.words import words
from pipeline.results.analyte import Findings
from pipeline.results.outcome import ReviewedBatch
from pipeline.results.overview import analyte_overview, batch_overview
from pipeline.store.pieces import held
from pipeline.text import Language


class LiveReport:
    """Of one state of the results in `folder`. After a change, make another."""

    def __init__(
        self, reviewed: ReviewedBatch, findings: Sequence[Findings], lang: Language, folder: Path
    ) -> None:
        self.reviewed, self._lang, self._folder = reviewed, lang, folder
        self._findings = findings
        self._numbers = {found.calibration.analyte: n for n, found in enumerate(findings)}
        analytes = [analyte_overview(found, reviewed.review) for found in findings]
        self.overview, self._cases = batch_overview(reviewed, analytes), cases_of(reviewed.batch)
        self._evidence = EvidenceData(reviewed, lang)
        self._page = BatchPage(self._evidence, self.overview, self._cases)

    @cached_property
    def _pieces(self) -> ResultPieces:
        return ResultPieces(self.reviewed, self._findings, self._lang)

    def facts(self) -> dict[str, Any]:
        """What the scripts know as `DATA`."""
        return {"words": words(self._lang), **self._page.facts()}

    def sections(self) -> dict[str, str]:
        """As HTML: `overview`, with the attention list and the grid, and `record`."""
        values = self._page.sections(held(self._pieces.grid()))
        return {name: render(f"{name}.html", **values) for name in ("overview", "record")}

    def evidence(self, key: str) -> object:
        """What `source.get(key)` gives the scripts, for orjson to write."""
        kind, _, name = key.partition(":")
        if kind == "analyte" and name in self._numbers:
            return self._pieces.analyte(self._numbers[name])
        return self._evidence.compound(name, self._evidence.rows)

    def case(self, name: str) -> bytes | None:
        """The case report that the grid links to as `cases/<name>`; None if there is none."""
        case = next((case for case in self._cases if f"{case.name}.html" == name), None)
        if case is None:
            return None
        places = map(case_samples(self.reviewed.batch).index, case.specimens)
        pieces = held(piece for place in places for piece in self._pieces.specimen(place))
        laboratory = letterhead_of(self.reviewed, self._folder, self._lang).laboratory
        pages = CasePages(self._evidence, self.overview, self._cases, laboratory)
        return pages.report(case, pieces).page()
