"""`results.xlsx`: the results for people who work in a spreadsheet.

The grid holds amounts as they are reported. Every other number is unrounded, under a format.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import astuple
from itertools import product
from math import floor, isfinite, log10

from pipeline.inputs.batch import Batch, case_samples
from pipeline.records.results import Calibration, Measurement, Result
from pipeline.report import record
from pipeline.report.amounts import Reported
from pipeline.report.cases import cases_of
from pipeline.report.curves import control_rows, curve_rows, outcome
from pipeline.report.evidence import titles_of
from pipeline.report.record import BY_HAND
from pipeline.report.words import words
from pipeline.report.xlsx import EMPTY, Sheet, Style, Workbook, joined_rows, literal
from pipeline.report.xlsx import number_cell as number
from pipeline.report.xlsx import text_cell as text
from pipeline.results.analyte import Findings, measurements_by_file
from pipeline.results.outcome import ReviewedBatch
from pipeline.results.overview import BatchOverview
from pipeline.store.pieces import Piece, Pieces
from pipeline.store.tables import reason_text
from pipeline.text import Language, beside, limits_in
from pipeline.versions import version

Row = Sequence[str]
_BLUE, _MOST_PLACES, _FIGURES, _GRID_WIDTH = "DCEBFA", 9, 5, 38
_NAMED = {
    "general": Style("General"),
    "text": Style(),
    "scientific": Style("0.0000E+00"),
    "head": Style(fill="E8EBF0", bold=True, wrapped=True),
    "bold": Style(bold=True),
    "wrapped": Style(wrapped=True),
    "detected": Style(fill=_BLUE, bold=True, wrapped=True),
    "inconclusive": Style(fill="FFF0C2", wrapped=True),
    "failed": Style(fill="FDE3DF", bold=True),
}
_STYLE = {name: place for place, name in enumerate(_NAMED)}
_DECIMALS = [f"0.{'0' * places}".rstrip(".") for places in range(_MOST_PLACES + 1)]
_FIRST_NUMBER = len(_NAMED)
_FIRST_AMOUNT = _FIRST_NUMBER + len(_DECIMALS)

# By sheet, the word that heads each column, and its width.
_COLUMNS = {
    "results": "sample:20 analyte:18 verdict:14 amount:12 unit:8 U:10 status:22 statement:45 "
    "reasons:60 bound:14 detection_limit:10 as_reported:32 case_number:16 by_hand:11 judgement:30",
    "measurements": "file:26 analyte:18 identified:12 rt:14 area:14 response:13 concentration:16 "
    "unit:8 type:16 sample:20 by_hand:11",
    "calibration": "analyte:18 model:13 weighting:13 slope:13 intercept:13 quadratic_term:13 r:11 "
    "from:9 to:9 unit:8 outcome:12 calibration_set:18 calibrators_within:14 by_hand:11",
    "qcs": "analyte:18 type:16 file:30 nominal:12 found:12 unit:8 accuracy:14 allowed:14 outcome:12 "
    "calibration_set:18 by_hand:11 reason:30",
    "ion_ratios": "file:26 type:16 analyte:18 ions:28 ratio:14 allowed:18 outcome:12 by_hand:11",
}


class Sheets:
    """Makes the rows. Those of the long sheets are made for a few analytes at a time, as pieces."""

    def __init__(self, batch: Batch, lang: Language) -> None:
        self._batch, self._lang, self._words = batch, lang, words(lang)
        self._titles = {a.name: text(a.title.get(lang)) for a in batch.method.analytes}
        self._types = {row.file: text(self._words[f"type_{row.type}"]) for row in batch.injections}
        self._samples = {r.file: text(r.sample) for r in batch.injections if r.type == "sample"}
        self._unit, self._mark = text(batch.method.unit), (EMPTY, text(BY_HAND))
        self._yes = {True: text(self._words["yes"]), False: text(self._words["no"]), None: EMPTY}
        units = (batch.method.unit, batch.method.quantitation.content_unit)
        self._suffixes = [
            f" {unit}{note}{mark}"
            for unit, note, mark in product(units, self._notes(), ("", f" {BY_HAND}"))
        ]

    def _notes(self) -> tuple[str, str]:
        return "", self._words["aside"].format("", self._words["provisional"])

    def styles(self) -> list[Style]:
        amounts = [
            Style(decimals + literal(suffix), _BLUE, bold=True, left=True)
            for suffix, decimals in product(self._suffixes, _DECIMALS)
        ]
        return [*_NAMED.values(), *map(Style, _DECIMALS), *amounts]

    def pieces(
        self, findings: Sequence[Findings], reported: Sequence[Sequence[Reported]]
    ) -> Iterator[Piece]:
        numbers = {s: text(case.number) for case in cases_of(self._batch) for s in case.specimens}
        for place, sample in enumerate(case_samples(self._batch)):
            pairs = [(f.results[place], r[place]) for f, r in zip(findings, reported, strict=True)]
            rows = [self._result(result, own, numbers[sample]) for result, own in pairs]
            yield "results sheet", sample, joined_rows(rows)
            yield "grid sheet", sample, joined_rows([[self._grid_cell(*pair) for pair in pairs]])
        for file, measurements in measurements_by_file(findings).items():
            yield "measurements sheet", file, joined_rows(map(self._measurement, measurements))
            yield "ion_ratios sheet", file, joined_rows(self._ratios(measurements))

    def _result(self, r: Result, reported: Reported, case_number: str) -> Row:
        word, lang = self._words, self._lang
        return (
            text(r.sample),
            self._titles[r.analyte],
            text(word[r.verdict], _STYLE.get(r.verdict, 1)),
            _figure(r.amount),
            text(r.unit),
            _figure(r.uncertainty.expanded if r.uncertainty else None),
            text(word[r.status]),
            text(r.statement.get(lang)),
            text(" ".join([reason_text(reason, lang) for reason in r.reasons])),
            text(r.bound_text),
            number(r.lod),
            text(reported.amount),
            case_number,
            self._mark[r.set_by_hand],
            text(record.judgement_text(r.judgement, lang)) if r.judgement else EMPTY,
        )

    def _grid_cell(self, r: Result, reported: Reported) -> str:
        """An amount is a number, whose format holds its unit and its marks."""
        word, mark = self._words, f" {BY_HAND}" * r.set_by_hand
        if reported.figure:
            suffix = f" {r.unit}{self._notes()[r.status == 'provisional']}{mark}"
            first = _FIRST_AMOUNT + self._suffixes.index(suffix) * len(_DECIMALS)
            if (places := _places(reported.figure)) <= _MOST_PLACES:
                return number(float(reported.figure), first + places)
        said = word[r.verdict]
        if r.judgement:
            said = word["aside"].format(
                said, word["judgement"] + word["colon"] + word[r.judgement.verdict]
            )
        elif reported.amount:
            said += word["colon"] + reported.amount
        return text(said + mark, _STYLE.get(r.verdict, _STYLE["wrapped"]))

    def _measurement(self, m: Measurement) -> Row:
        return (
            text(m.file),
            self._titles[m.analyte],
            self._yes[m.identified],
            number(m.rt_min, _FIRST_NUMBER + 3),
            _figure(m.area),
            _figure(m.response),
            _figure(m.concentration),
            self._unit,
            self._types[m.file],
            self._samples.get(m.file, EMPTY),
            self._mark[m.set_by_hand],
        )

    def _ratios(self, measurements: Iterable[Measurement]) -> list[Row]:
        return [
            (
                text(m.file),
                self._types[m.file],
                self._titles[m.analyte],
                text(check.detail),
                _like(check.value, beside(check.value or 0, *limits_in(check.limit))),
                text(check.limit),
                self._outcome(outcome(check.passed)),
                self._mark[m.set_by_hand],
            )
            for m in measurements
            for check in m.checks
            if check.name == "ion_ratio"
        ]

    def curves(self, calibrations: Iterable[Calibration]) -> Iterator[Row]:
        for c in calibrations:
            for row in curve_rows(c, self._lang):
                if fit := row.fit:
                    yield (
                        *(self._titles[c.analyte], text(row.model), text(row.weighting)),
                        *map(_figure, (fit.slope, fit.intercept, fit.quadratic)),
                        *(_like(fit.r, row.r), number(fit.low), number(fit.high), self._unit),
                        *(self._outcome(row.outcome), text(c.name), text(row.calibrators)),
                        self._mark[c.set_by_hand],
                    )

    def controls(self, calibrations: Sequence[Calibration]) -> Iterator[Row]:
        """The QCs, and then the calibrators."""
        qcs, calibrators = (
            [row for c in calibrations for row in control_rows(c, getattr(c, kind))]
            for kind in ("qcs", "points")
        )
        for c, point, accuracy, allowed, judged in (*qcs, *calibrators):
            yield (
                *(
                    self._titles[c.analyte],
                    self._types[point.files[0]],
                    text(", ".join(point.files)),
                ),
                *(number(point.nominal), _figure(point.found), self._unit),
                *(_like(100 + (point.bias_pct or 0), accuracy), text(allowed)),
                *(self._outcome(judged), text(c.name), self._mark[point.set_by_hand]),
                text(point.excluded),
            )

    def _outcome(self, key: str) -> str:
        return text(self._words[key], _STYLE.get(key, 1))


def _figure(value: float | None) -> str:
    """Shown to five significant figures."""
    if not value or not isfinite(value):
        return number(value)
    places = max(_FIGURES - 1 - floor(log10(abs(value))), 0)
    return number(value, _FIRST_NUMBER + places if places <= _MOST_PLACES else _STYLE["scientific"])


def _like(value: float | None, shown: str) -> str:
    """With as many decimals as the reports print, so that it is not shown on its limit either."""
    return number(value, _FIRST_NUMBER + min(_places(shown), _MOST_PLACES)) if shown else EMPTY


def _places(figure: str) -> int:
    return len(figure.partition(".")[2])


def workbook(
    reviewed: ReviewedBatch,
    overview: BatchOverview,
    pieces: Pieces,
    judged: Sequence[Sequence[str]],
    lang: Language,
) -> Workbook:
    """`judged` holds the sample and analyte of each result that an analyst has judged."""
    batch, word, sheets = reviewed.batch, words(lang), Sheets(reviewed.batch, lang)
    samples, files = case_samples(batch), [row.file for row in batch.injections]
    state = f"{batch.folder.name} · {word[f'state_{reviewed.review.state}']}"

    def table(name: str, rows: Iterable[bytes]) -> Sheet:
        keys, widths = zip(*(column.split(":") for column in _COLUMNS[name].split()), strict=True)
        heads = [word.get(key, key) for key in keys]
        room = [max(int(w), _width(head)) for w, head in zip(widths, heads, strict=True)]
        return Sheet(word[name], room, [joined_rows([_heads(heads)]), *rows])

    def long_table(name: str, owners: Sequence[str]) -> Sheet:
        return table(name, (piece for own in owners for piece in pieces(f"{name} sheet", own)))

    titles = [analyte.title.get(lang) for analyte in batch.method.analytes]
    grid = [
        joined_rows([[text(state, _STYLE["bold"])], [text(word["workbook_key"])]]),
        joined_rows([_heads([word["sample"], *titles])]),
        *(text(s, _STYLE["bold"]).encode() + b"".join(pieces("grid sheet", s)) for s in samples),
    ]
    history = joined_rows(_record_rows(reviewed, overview, judged, lang))
    book = [
        long_table("results", samples),
        Sheet(word["grid"], [24, *[_GRID_WIDTH] * len(titles)], grid, head=3, fixed=1),
        long_table("measurements", files),
        long_table("ion_ratios", files),
        table("calibration", [joined_rows(sheets.curves(overview.calibrations))]),
        table("qcs", [joined_rows(sheets.controls(overview.calibrations))]),
        Sheet(word["record"], [30, 24, 30, 22, 72, 60], [history], filtered=False),
    ]
    return Workbook(book, sheets.styles(), opened=1, heading=state)


def _width(head: str) -> int:
    """A Chinese character takes the room of two letters, and the filter's button that of five."""
    return sum(1 if letter.isascii() else 2 for letter in head) + 5


def _heads(names: Iterable[str]) -> Row:
    return [text(name, _STYLE["head"]) for name in names]


def _record_rows(
    reviewed: ReviewedBatch,
    overview: BatchOverview,
    judged: Sequence[Sequence[str]],
    lang: Language,
) -> Iterator[Row]:
    batch, review, word, bold = reviewed.batch, reviewed.review, words(lang), _STYLE["bold"]
    signed = {
        role: " · ".join(filter(None, astuple(s))) for role, s in record.signed(review).items()
    }
    facts = {
        "batch": batch.folder.name,
        "state": word[f"state_{review.state}"],
        **signed,
        "method": batch.method.name,
        "rules": batch.rules.name,
        "profile": record.profile_text(reviewed) or word["none"],
        "software": f"toxpeak {version('toxpeak')}",
    }
    yield from ((text(word[key], bold), text(value)) for key, value in facts.items())
    yield from ((), [text(word["departures"], bold)])
    departures = [departure.get(lang) for departure in overview.departures]
    yield from ([text(line)] for line in departures or [word["no_departures"]])
    entries = [*review.applied, *record.judgements(review, judged)]
    for title, changes in (
        ("changes", record.changes(entries, titles_of(reviewed, lang), lang)),
        ("reopenings", record.reopenings(review, lang)),
    ):
        yield from ((), [text(word[title], bold)])
        keys = ("time", "user", "where", "analyte", "change", "reason")
        yield _heads(word[key] for key in keys) if changes else [text(word["no_changes"])]
        yield from ([text(cell, _STYLE["wrapped"]) for cell in astuple(c)] for c in changes)
