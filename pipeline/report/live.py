"""The reports' content for results that are under review, made as it is asked for."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from pipeline.report.html import render
from pipeline.report.pages import Pages
from pipeline.report.parts import Parts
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
        self.reviewed = reviewed
        self._findings = {found.calibration.analyte: found for found in findings}
        analytes = [analyte_overview(found, reviewed.review) for found in findings]
        self._pages = Pages(reviewed, batch_overview(reviewed, analytes), lang)
        self._parts = Parts(reviewed, findings, lang)

    def facts(self) -> dict[str, Any]:
        """What the scripts know as `DATA`."""
        return {"words": self._pages.words, **self._pages.facts()}

    def sections(self) -> dict[str, str]:
        """As HTML: `overview`, with the attention list and the grid, and `record`."""
        values = self._pages.overview(held(self._parts.grid()))
        return {name: render(f"{name}.html", **values) for name in ("overview", "record")}

    def evidence(self, key: str) -> object:
        """What `source.get(key)` gives the scripts, for orjson to write."""
        kind, _, name = key.partition(":")
        data = self._pages.payloads
        if kind == "analyte" and name in self._findings:
            return data.analyte(self._findings[name])
        return data.compound(name, data.rows)

    def case(self, name: str) -> bytes | None:
        """The case report that the grid links to as `cases/<name>`; None if there is none."""
        for place, (sample, file) in enumerate(self._pages.case_files.items()):
            if file == name:
                return self._pages.case(sample, held(self._parts.case(place)))
        return None
