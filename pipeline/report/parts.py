"""What the pages say of single analytes, as pieces for `pages` to join."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from html import escape
from typing import Any

import orjson

from pipeline.inputs.batch import case_samples
from pipeline.records.results import Result
from pipeline.report.html import as_json
from pipeline.report.payload import Payloads, of_one_result
from pipeline.report.summary import amount_text
from pipeline.report.words import words
from pipeline.results.analyte import Findings
from pipeline.results.outcome import ReviewedBatch
from pipeline.store.pieces import Piece
from pipeline.text import Language

_MARKS = {"detected": "●", "not_detected": "○", "inconclusive": "?"}
_NEGATIVES_DRAWN = 12
"""With more analytes than this, a case report draws no negatives."""
_escaped = lru_cache(maxsize=1024)(escape)  # names and statements recur for every sample


class Parts:
    def __init__(
        self, reviewed: ReviewedBatch, findings: Sequence[Findings], lang: Language
    ) -> None:
        self._reviewed, self._findings, self._lang, self._words = (
            reviewed,
            findings,
            lang,
            words(lang),
        )
        self._payloads = Payloads(reviewed, lang)
        self._analytes: dict[int, dict[str, Any]] = {}

    def all(self) -> Iterator[Piece]:
        for number, found in enumerate(self._findings):
            name = found.calibration.analyte
            yield "analyte", name, as_json(self._analyte(number))
            yield "compound", name, as_json(self._payloads.compound(name, self._payloads.rows))
        yield from self.grid()
        for place in range(len(case_samples(self._reviewed.batch))):
            yield from self.case(place)

    def grid(self) -> Iterator[Piece]:
        """Built here and not in the template, for there may be a hundred thousand cells."""
        columns = {a.name: n for n, a in enumerate(self._reviewed.batch.method.analytes)}
        for place, sample in enumerate(case_samples(self._reviewed.batch)):
            results = [found.results[place] for found in self._findings]
            cells = [self._cell(result, place, columns[result.analyte]) for result in results]
            yield "grid", sample, "".join(cells).encode()

    def case(self, place: int) -> Iterator[Piece]:
        """For the sample at `place`. Nothing of another case is in it: only its injections, and controls."""
        results = [found.results[place] for found in self._findings]
        every = len(self._reviewed.batch.method.analytes) <= _NEGATIVES_DRAWN
        data: list[tuple[str, object]] = []
        drawn, own, used = [], list[str](), set[str]()
        for number, result in enumerate(results):
            own += result.files
            used.update(result.controls, [c.file for c in result.checks] if result.amount else ())
            if every or result.verdict != "not_detected":
                name, payload = result.analyte, of_one_result(self._analyte(number), place)
                shown = dict.fromkeys([file for file, _ in payload["results"][0]["shown"]])
                data.append((f"analyte:{name}", payload))
                data.append((f"compound:{name}", self._payloads.compound(name, shown)))
                drawn.append(name)
                used.update(shown)
        sample = results[0].sample
        yield "case rows", sample, "".join(map(self._case_row, results)).encode()
        yield "case data", sample, as_json(data)[1:-1]
        yield "case names", sample, orjson.dumps([drawn, [*dict.fromkeys(own)], list(used)])

    def _analyte(self, number: int) -> dict[str, Any]:
        if number not in self._analytes:
            self._analytes[number] = self._payloads.analyte(self._findings[number])
        return self._analytes[number]

    def _cell(self, result: Result, row: int, column: int) -> str:
        marked = self._reviewed.review.mark_of(result)
        urgent = not marked and any(reason.action for reason in result.reasons)
        verdict = result.verdict
        text = _escaped(amount_text(result, self._lang))
        if verdict != "detected":
            text = self._words[verdict] + (text and f" <small>{text}</small>")
        return (
            f'<td class="{verdict}{" urgent" * urgent}"><button data-at="{row},{column}">'
            f"{_MARKS[verdict]} {text}{' ✓' if marked else ' <b>!</b>' * urgent}</button>"
        )

    def _case_row(self, result: Result) -> str:
        cells = (
            self._payloads.titles[result.analyte],
            result.statement.get(self._lang),
            amount_text(result, self._lang),
        )
        name, statement, amount = map(_escaped, cells)
        return f'<tr class="{result.verdict}"><td>{name}<td>{_MARKS[result.verdict]} {statement}<td>{amount}\n'
