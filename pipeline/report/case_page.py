"""A case report as a page for print: the part that is signed, and the evidence as its annex."""

from collections.abc import Sequence
from functools import lru_cache
from html import escape
from typing import Any, NamedTuple

import orjson
from markupsafe import Markup

from pipeline.inputs.laboratory import Laboratory
from pipeline.report import record
from pipeline.report.case_content import CaseContent, CaseContents, Statement
from pipeline.report.cases import Case
from pipeline.report.evidence import EvidenceData
from pipeline.report.html import DATA_GOES_HERE, embedded, packed, render
from pipeline.report.result_pieces import NEGATIVES_DRAWN
from pipeline.report.words import script_words, words
from pipeline.results.overview import BatchOverview
from pipeline.store.pieces import Pieces

_escaped = lru_cache(maxsize=1024)(escape)  # statements and limits recur in every case


class CaseReport(NamedTuple):
    """`content` is what its signed part says, and `annex` the data that its annex is drawn from."""

    content: CaseContent
    html: str
    annex: bytes

    def page(self) -> bytes:
        before, _, after = self.html.rpartition(DATA_GOES_HERE)
        return b"".join([before.encode(), packed(self.annex), after.encode()])


class CasePages:
    def __init__(
        self,
        evidence: EvidenceData,
        overview: BatchOverview,
        cases: Sequence[Case],
        laboratory: Laboratory,
    ) -> None:
        reviewed, lang = evidence.reviewed, evidence.lang
        self._evidence, self._plans = evidence, overview.weighing_plans
        self._contents = CaseContents(reviewed, overview.departures, cases, laboratory, lang)

    def report(self, case: Case, pieces: Pieces) -> CaseReport:
        evidence, lang = self._evidence, self._evidence.lang
        statements: dict[str, list[Any]] = {sample: [] for sample in case.specimens}
        drawn, used = dict[str, None](), {row.file for row in case.rows}
        for sample, rows in statements.items():
            for own, analytes, files in map(orjson.loads, pieces("statements", sample)):
                rows += own
                drawn.update(dict.fromkeys(analytes))
                used.update(files)
        content = self._contents.of(case, statements)
        types = {file: row.type for file, row in evidence.rows.items() if file in used}
        heading = (content.draft, content.title, content.report_number or case.title)
        page = render(
            "case.html",
            w=words(lang),
            lang=lang,
            c=content,
            name=case.title,
            statements=Markup(
                "".join([_row(row, words(lang)["not_detected"]) for row in content.rows])
            ),
            running_head=_css_text(" · ".join(filter(None, heading))),
            clause=evidence.batch.rules.statements.cite,
            titles=evidence.titles,
            all_drawn=len(evidence.batch.method.analytes) <= NEGATIVES_DRAWN,
            plans=[plan for plan in self._plans if plan.sample in case.specimens],
            changes=self._contents.changes_in_full(case),
            inputs=record.inputs(evidence.reviewed, types, lang),
            numbers={file: number for number, file in enumerate(types, 1)},
            data=embedded({"words": script_words(lang, "case.js"), **evidence.facts(types, drawn)}),
        )
        return CaseReport(content, page, self._annex(case, pieces))

    def _annex(self, case: Case, pieces: Pieces) -> bytes:
        """The internal standards in the case's injections, and an entry for each result to draw."""
        evidence, files = self._evidence, [row.file for row in case.rows]
        methods = (evidence.batch.method, evidence.batch.method.assay_method)
        names = dict.fromkeys(standard.name for m in methods for standard in m.internal_standards)
        standards = orjson.dumps([(name, evidence.compound(name, files)) for name in names])
        entries = b",".join(piece for sample in case.specimens for piece in pieces("annex", sample))
        return b"[%s,[%s]]" % (standards, entries)


def _row(row: Statement, negative: str) -> str:
    """Built here and not in the template, for a batch may have a hundred thousand."""
    said = _escaped(row.statement)
    said = said if row.verdict == negative else f"<b>{said}</b>"
    said += row.judgement and f'<p class="judgement">{escape(row.judgement)}</p>'
    rest = "<td>".join(map(_escaped, (row.amount, row.limit, row.notes)))
    return f"<tr><td>{_escaped(row.specimen)}<td>{said}<td>{rest}\n"


def _css_text(text: str) -> Markup:
    """For between quotes in a style sheet, with every sign that could end them escaped."""
    return Markup("".join(c if c.isalnum() else f"\\{ord(c):06x}" for c in text))
