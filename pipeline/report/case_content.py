"""What the signed part of a case report says. The page and the Word file are both filled from it.

Every value is text in the report's language, and is empty where nothing states it. The names of the
fields are those that laboratories' Word templates use, so they stay as they are.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from pipeline.inputs.injection import Injection
from pipeline.inputs.laboratory import Laboratory
from pipeline.inputs.method import Method
from pipeline.records.review_entry import LogEntry
from pipeline.report import record
from pipeline.report.cases import Case, OtherCases
from pipeline.report.evidence import titles_of
from pipeline.report.record import BY_HAND, Change, Signed
from pipeline.report.words import BLANK, STANDARD_TITLES, words
from pipeline.results.change_words import ACTIONS
from pipeline.results.outcome import ReviewedBatch
from pipeline.text import Language, Text
from pipeline.versions import version

_ROWS_TO_A_PAGE = 14
"""With more results than this, those of a specimen that say the same share a row."""
_LISTED_FROM_A_STEP = 3
_DETECTORS = {"msms": "-MS/MS", "ms": "-MS", "hrms": "-HRMS", "signal": ""}


@dataclass(frozen=True, slots=True)
class Specimen:
    name: str = ""
    matrix: str = ""
    description: str = ""
    quantity: str = ""
    received: str = ""


@dataclass(slots=True)
class Statement:
    """One result. `notes` holds the numbers of its notes, and the mark of a manual change."""

    specimen: str = ""
    analyte: str = ""
    verdict: str = ""
    statement: str = ""
    amount: str = ""
    limit: str = ""
    notes: str = ""
    judgement: str = ""


@dataclass(frozen=True, slots=True)
class CaseContent:
    """`results` has each result on its own. `rows` are the same as they are printed."""

    laboratory: str = ""
    address: str = ""
    phone: str = ""
    accreditation: str = ""
    declaration: str = ""
    fields: Mapping[str, str] = field(default_factory=dict)
    title: str = ""
    draft: str = ""
    report_number: str = ""
    case_number: str = ""
    client: str = ""
    received: str = ""
    analysed: str = ""
    issued: str = ""
    instrument: str = ""
    method: str = ""
    standard: str = ""
    profile: str = ""
    batch: str = ""
    software: str = ""
    rounding: str = ""
    results_sha256: str = ""
    specimens: Sequence[Specimen] = ()
    results: Sequence[Statement] = ()
    rows: Sequence[Statement] = ()
    notes: Sequence[str] = ()
    departures: Sequence[str] = ()
    changes: Sequence[Change] = ()
    reopenings: Sequence[Change] = ()
    analyst: Signed = field(default_factory=Signed)
    reviewer: Signed = field(default_factory=Signed)


class CaseContents:
    def __init__(
        self,
        reviewed: ReviewedBatch,
        departures: Sequence[Text],
        cases: Sequence[Case],
        laboratory: Laboratory,
        lang: Language,
    ) -> None:
        batch, review, word = reviewed.batch, reviewed.review, words(lang)
        self._batch, self._review, self._laboratory = batch, review, laboratory
        self._lang, self._words, self._titles = lang, word, titles_of(reviewed, lang)
        self._rows = {row.file: row for row in batch.injections}
        self._others = OtherCases(cases, word["another_case"])
        self._reasons = {entry.reason for entry in review.applied} | {
            reason for row in batch.injections for reason in row.exclusions.values()
        }
        signed, title = record.signed(review), STANDARD_TITLES.get(batch.rules.name)
        self._common = CaseContent(
            laboratory=laboratory.name.get(lang),
            address=laboratory.address.get(lang),
            phone=laboratory.phone.get(lang),
            accreditation=laboratory.accreditation.get(lang),
            declaration=laboratory.declaration.get(lang),
            fields={key: text.get(lang) for key, text in laboratory.fields.items()},
            title=laboratory.title.get(lang) or word["test_report"],
            draft=record.draft_mark(review, lang),
            issued=signed["reviewer"].time.partition(" ")[0],
            method=batch.method.name,
            standard=batch.rules.name + (f"《{title}》" if title and lang == "zh" else ""),
            profile=record.profile_text(reviewed),
            batch=batch.folder.name,
            software=f"toxpeak {version('toxpeak')}",
            rounding=word["rounding"],
            results_sha256=review.signatures[0].results_sha256 if review.signatures else "",
            departures=[text.get(lang) for text in departures],
            reopenings=record.reopenings(review, lang),
            analyst=signed["analyst"],
            reviewer=signed["reviewer"],
        )

    def of(self, case: Case, statements: Mapping[str, Sequence[Sequence[Any]]]) -> CaseContent:
        """`statements` holds each sample's rows, as `ResultPieces` gives them."""
        common, rows, sample = self._common, case.rows, next(iter(case.specimens))
        results, notes = self._results(statements)
        judged = [(name, row[0]) for name, own in statements.items() for row in own if row[-1]]
        entries = [*self._entries(case), *record.judgements(self._review, judged)]
        if any(BY_HAND in result.notes for result in results):
            notes.append(self._words["by_hand_note"])
        days = sorted(f"{row.acquired:%Y-%m-%d}" for row in rows if row.acquired)
        return replace(
            common,
            report_number=self._stated(rows, "report_number"),
            case_number=case.number,
            client=case.client,
            received=self._stated(rows, "received"),
            analysed=" – ".join(dict.fromkeys(days[:1] + days[-1:])),
            instrument=self._instruments(rows),
            specimens=[self._specimen(name, own) for name, own in case.specimens.items()],
            results=results,
            rows=self._condensed(results) if len(results) > _ROWS_TO_A_PAGE else results,
            notes=notes,
            departures=[self._departure(text, sample) for text in common.departures],
            changes=self._discreet(self._by_step(entries), sample),
            reopenings=self._discreet(common.reopenings, sample),
        )

    def changes_in_full(self, case: Case) -> list[Change]:
        """For the annex. Empty where the signed part lists each change."""
        entries = self._entries(case)
        if len(self._by_step(entries)) == len(entries):
            return []
        changes = record.changes(entries, self._titles, self._lang)
        return self._discreet(changes, next(iter(case.specimens)))

    def _entries(self, case: Case) -> list[LogEntry]:
        """The changes to the case's own injections, to controls and to curves."""
        own = {e.number: e for s in case.specimens for e in self._review.changes_for(s, self._rows)}
        return list(own.values())

    def _discreet(self, changes: Iterable[Change], sample: str) -> list[Change]:
        return [replace(c, reason=self._others.withheld(c.reason, sample)) for c in changes]

    def _departure(self, text: str, sample: str) -> str:
        """One that quotes a user ends with their words."""
        reason = max(filter(text.endswith, self._reasons), key=len, default="")
        return text.removesuffix(reason) + self._others.withheld(reason, sample)

    def _by_step(self, entries: Sequence[LogEntry]) -> list[Change]:
        """What was done to many injections at once is one line."""
        steps = defaultdict(list)
        for entry in sorted(entries, key=lambda entry: entry.number):
            steps[entry.step or entry.number, entry.action, entry.analyte].append(entry)
        lines = []
        for step in steps.values():
            each = record.changes(step, self._titles, self._lang)
            if len(step) > _LISTED_FROM_A_STEP:
                where = self._words["n_injections"].format(len(step))
                each = [
                    replace(each[0], where=where, change=ACTIONS[step[0].action].get(self._lang))
                ]
            lines += each
        return lines

    def _results(
        self, statements: Mapping[str, Sequence[Sequence[Any]]]
    ) -> tuple[list[Statement], list[str]]:
        word, results, numbers = self._words, [], dict[str, str]()
        for sample, rows in statements.items():
            for analyte, verdict, said, amount, limit, reasons, by_hand, judgement in rows:
                marks = [numbers.get(why) or _numbered(numbers, why) for why in reasons]
                notes = ", ".join([*marks, BY_HAND] if by_hand else marks)
                title, verdict = self._titles[analyte], word[verdict]
                results.append(
                    Statement(sample, title, verdict, said, amount, limit, notes, judgement)
                )
        return results, [f"({number}) {why}" for why, number in numbers.items()]

    def _condensed(self, results: Sequence[Statement]) -> list[Statement]:
        """Negatives that have their limit and notes in common are stated in one sentence, and so
        are inconclusive results that nobody has judged."""
        word, rows = self._words, list[Statement]()
        by_specimen: dict[str, list[Statement]] = defaultdict(list)
        for result in results:
            by_specimen[result.specimen].append(result)
        for own in by_specimen.values():
            alike = defaultdict(list)
            for r in own:
                if r.verdict == word["detected"] or r.judgement:
                    rows.append(r)
                else:
                    alike[r.verdict == word["not_detected"], r.amount, r.limit, r.notes].append(r)
            for key in sorted(alike, key=lambda key: key[0]):
                rows.append(self._jointly(alike[key], negative=key[0]))
        return rows

    def _jointly(self, results: Sequence[Statement], negative: bool) -> Statement:
        if len(results) == 1:
            return results[0]
        statements = self._batch.rules.statements
        names = self._words["comma"].join(result.analyte for result in results)
        sentence = (statements.not_detected if negative else statements.inconclusive).about(
            Text(f"each of {names}", names)
        )
        said = sentence.get(self._lang)
        return replace(results[0], analyte=names, statement=said[0].upper() + said[1:])

    def _specimen(self, name: str, rows: Sequence[Injection]) -> Specimen:
        weighed = [row for row in rows if row.mass_mg or row.volume_ml]
        for_amount = [row for row in weighed if row.purpose == "assay"] or weighed
        taken = {(row.purpose, row.aliquot): row for row in for_amount}.values()
        # With a mass, the volume is that of the solution and not of the specimen.
        sizes = [f"{r.mass_mg:g} mg" if r.mass_mg else f"{r.volume_ml:g} mL" for r in taken]
        return Specimen(
            name,
            # As it was typed: `row.matrix` is spelt as the calibrators' is.
            self._stated(rows, "matrix") or self._stated(rows, "specimen kind"),
            self._stated(rows, "description"),
            self._words["comma"].join(sizes),
            self._stated(rows, "received"),
        )

    def _stated(self, rows: Iterable[Injection], column: str) -> str:
        cells = [row.extra[column].removesuffix(" 00:00:00") for row in rows if column in row.extra]
        return self._words["comma"].join(dict.fromkeys(cells))

    def _instruments(self, rows: Sequence[Injection]) -> str:
        known, word, found = self._laboratory.instruments, self._words, dict[str, None]()
        for row in rows:
            kind = technique(self._batch.method_for(row))
            name = row.instrument
            if name in known:
                name = known[name].get(self._lang)
            elif kind in known:  # the laboratory may have two, and the run says which it was
                usual = known[kind].get(self._lang)
                name = word["aside"].format(usual, name) if name else usual
            found[f"{kind}{word['colon']}{name or BLANK}"] = None
        return word["semicolon"].join(found)


def technique(method: Method) -> str:
    return method.separation.upper() + _DETECTORS[method.detection]


def _numbered(numbers: dict[str, str], note: str) -> str:
    return numbers.setdefault(note, str(len(numbers) + 1))
