"""What the reports say of a few analytes, as pieces that the pages and the workbook join."""

from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache
from html import escape
from typing import Any

import orjson

from pipeline.inputs.batch import case_samples
from pipeline.records.results import Calibration, Reason, Result
from pipeline.report.amounts import Amounts, Reported
from pipeline.report.cases import OtherCases, cases_of
from pipeline.report.evidence import EvidenceData
from pipeline.report.html import packed
from pipeline.report.record import BY_HAND, judgement_text
from pipeline.report.words import MARKS, words
from pipeline.report.workbook import Sheets
from pipeline.results.analyte import Findings
from pipeline.results.outcome import ReviewedBatch
from pipeline.store.pieces import Piece, Pieces
from pipeline.text import Language

NEGATIVES_DRAWN = 12
"""With more analytes than this, a case report draws no negatives."""
_SAID_BY_THE_STATEMENT = frozenset({"identified", "no_peak"})
_IN_USERS_WORDS = frozenset({"excluded", "sheet_doubt"})
_escaped = lru_cache(maxsize=1024)(escape)


class ResultPieces:
    def __init__(
        self, reviewed: ReviewedBatch, findings: Sequence[Findings], lang: Language
    ) -> None:
        self._reviewed, self._findings, self._lang = reviewed, findings, lang
        self._words, self._evidence = words(lang), EvidenceData(reviewed, lang)
        amounts = Amounts(reviewed.batch, lang)
        self._reported = [[*map(amounts.of, found.results)] for found in findings]
        self._analytes: dict[int, dict[str, Any]] = {}
        self._curves: dict[int, orjson.Fragment] = {}

    def all(self) -> Iterator[Piece]:
        evidence = self._evidence
        for number, found in enumerate(self._findings):
            name = found.calibration.analyte
            yield "analyte", name, packed(orjson.dumps(self.analyte(number)))
            yield "compound", name, packed(orjson.dumps(evidence.compound(name, evidence.rows)))
        yield from self.grid()
        for place in range(len(case_samples(self._reviewed.batch))):
            yield from self.specimen(place)
        yield from Sheets(self._reviewed.batch, self._lang).pieces(self._findings, self._reported)

    def analyte(self, number: int) -> dict[str, Any]:
        if number not in self._analytes:
            found, reported = self._findings[number], self._reported[number]
            self._analytes[number] = self._evidence.analyte(found, reported)
        return self._analytes[number]

    def grid(self) -> Iterator[Piece]:
        """Built here and not in the template, for there may be a hundred thousand cells."""
        batch, judged = self._reviewed.batch, []
        columns = {analyte.name: number for number, analyte in enumerate(batch.method.analytes)}
        for place, sample in enumerate(case_samples(batch)):
            cells = []
            for found, reported in zip(self._findings, self._reported, strict=True):
                result = found.results[place]
                cells.append(self._cell(result, reported[place], place, columns[result.analyte]))
                if result.judgement:
                    judged.append((sample, result.analyte))
            yield "grid", sample, "".join(cells).encode()
        yield "judged", "", orjson.dumps(judged)

    def _cell(self, result: Result, reported: Reported, row: int, column: int) -> str:
        word, verdict, settled = self._words, result.verdict, self._reviewed.review.settles(result)
        urgent = not settled and any(reason.action for reason in result.reasons)
        text = _escaped(reported.brief)
        if result.judgement:
            text = f"{word['judgement']}{word['colon']}{word[result.judgement.verdict]}"
        if verdict != "detected":
            text = word[verdict] + (text and f" <small>{text}</small>")
        marks = f" {BY_HAND}" * result.set_by_hand + (" ✓" if settled else " <b>!</b>" * urgent)
        return (
            f'<td class="{verdict}{" urgent" * urgent}"><button data-at="{row},{column}">'
            f"{MARKS[verdict]} {text}{marks}</button>"
        )

    def specimen(self, place: int) -> Iterator[Piece]:
        """For the sample at `place`. Nothing of another case is in it: only its injections, and controls."""
        every = len(self._reviewed.batch.method.analytes) <= NEGATIVES_DRAWN
        rows, annex, drawn, used = [], [], [], set[str]()
        for number, found in enumerate(self._findings):
            result = found.results[place]
            rows.append(self._statement_row(result, self._reported[number][place]))
            used.update(result.controls)
            if every or result.verdict != "not_detected" or result.set_by_hand:
                annex.append(self._annex_entry(number, place, used))
                drawn.append(result.analyte)
        yield "statements", result.sample, orjson.dumps([rows, drawn, list(used)])
        yield "annex", result.sample, orjson.dumps(annex)[1:-1]

    def _statement_row(self, result: Result, reported: Reported) -> tuple[object, ...]:
        judged = judgement_text(result.judgement, self._lang) if result.judgement else ""
        return (
            result.analyte,
            result.verdict,
            result.statement.get(self._lang),
            reported.amount,
            reported.limit,
            [self._why(r, result) for r in result.reasons if r.code not in _SAID_BY_THE_STATEMENT],
            result.set_by_hand,
            judged and self._other_cases.withheld(judged, result.sample),
        )

    def _annex_entry(self, number: int, place: int, used: set[str]) -> tuple[object, ...]:
        """The analyte's data, cut down to one result. The files that it names are added to `used`."""
        found, analyte = self._findings[number], self.analyte(number)
        result, data = found.results[place], analyte["results"][place]
        data = data | {"checks": [*map(analyte["checks"].__getitem__, data["checks"])]}
        if any(reason.code in _IN_USERS_WORDS for reason in result.reasons):
            pairs = zip(result.reasons, data["reasons"], strict=True)
            data["reasons"] = [(self._why(reason, result), *row[1:]) for reason, row in pairs]
        for key in data.keys() & {"reviewed", "judgement"}:
            data[key] = self._other_cases.withheld(data[key], result.sample)
        shown = dict.fromkeys([file for file, _ in data["shown"]])
        used.update(shown, [check.file for check in result.checks])
        curves = [*map(self._curve, _calibrations_behind(result, found))]
        return result.analyte, data, self._evidence.compound(result.analyte, shown), curves

    def _curve(self, calibration: Calibration) -> orjson.Fragment:
        if id(calibration) not in self._curves:
            data = orjson.dumps(self._evidence.curve(calibration))
            self._curves[id(calibration)] = orjson.Fragment(data)
        return self._curves[id(calibration)]

    def _why(self, reason: Reason, result: Result) -> str:
        why = reason.why.get(self._lang)
        if reason.code in _IN_USERS_WORDS:
            return self._other_cases.withheld(why, result.sample)
        return why

    @cached_property
    def _other_cases(self) -> OtherCases:
        return OtherCases(cases_of(self._reviewed.batch), self._words["another_case"])


def judged_results(pieces: Pieces) -> list[list[str]]:
    """The sample and analyte of each result that an analyst has judged."""
    return [place for piece in pieces("judged", "") for place in orjson.loads(piece)]


def _calibrations_behind(result: Result, findings: Findings) -> list[Calibration]:
    """Those whose checks are among the result's: none for a negative, or by standard addition."""
    if result.verdict == "not_detected" and result.bound is None:
        return []
    checks = set(map(id, result.checks))
    return [c for c in findings.calibrations if c.fits and not checks.isdisjoint(map(id, c.checks))]
