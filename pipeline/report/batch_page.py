"""The batch report."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from html import escape
from typing import Any

import orjson
from markupsafe import Markup

from pipeline.inputs.batch import case_samples
from pipeline.report import record
from pipeline.report.cases import CASES, Case
from pipeline.report.concerns import concerns, extent
from pipeline.report.curves import control_rows, curve_rows
from pipeline.report.evidence import EvidenceData
from pipeline.report.html import DATA_GOES_HERE, embedded, packed, render
from pipeline.report.result_pieces import judged_results
from pipeline.report.words import script_words, words
from pipeline.results.overview import BatchOverview
from pipeline.store.pieces import Pieces
from pipeline.versions import version


class BatchPage:
    def __init__(
        self, evidence: EvidenceData, overview: BatchOverview, cases: Sequence[Case]
    ) -> None:
        self._evidence, self._overview, self._lang = evidence, overview, evidence.lang
        self._cases = {sample: case for case in cases for sample in case.specimens}
        self._samples = {name: number for number, name in enumerate(case_samples(evidence.batch))}
        self._analytes = {a.name: number for number, a in enumerate(evidence.batch.method.analytes)}

    def page(self, pieces: Pieces) -> Iterator[bytes]:
        """Each analyte's and compound's data is an element of its own, read when it is asked for."""
        evidence, calibrations = self._evidence, self._overview.calibrations
        keys = [
            *(("analyte", name) for name in self._analytes),
            *(("compound", name) for name in evidence.titles),
        ]
        data = {"words": script_words(self._lang), **self.facts(), "keys": [*map(":".join, keys)]}
        page = render(
            "batch.html",
            **self.sections(pieces),
            version=version("toxpeak"),
            profile=record.profile_text(evidence.reviewed),
            curves=[row for c in calibrations for row in curve_rows(c, self._lang)],
            qcs=[row for c in calibrations for row in control_rows(c, c.qcs)],
            analyte_numbers=self._analytes,
            data=embedded(data),
        )
        before, _, after = page.rpartition(DATA_GOES_HERE)
        yield before.encode()
        for kind, name in keys:
            yield b'<script type="text/plain" class="packed">'
            yield b"".join(pieces(kind, name)) or packed(
                orjson.dumps(evidence.compound(name, evidence.rows))
            )
            yield b"</script>\n"
        yield after.encode()

    def facts(self) -> dict[str, Any]:
        return self._evidence.facts(self._evidence.rows, self._analytes) | {
            "analytes": list(self._analytes),
            "samples": [(s, f"{self._cases[s].name}.html") for s in self._samples],
        }

    def sections(self, pieces: Pieces) -> dict[str, Any]:
        """What the templates of the overview and of the record need."""
        evidence, overview, lang = self._evidence, self._overview, self._lang
        review, titles = evidence.reviewed.review, evidence.titles
        entries = [*review.applied, *record.judgements(review, judged_results(pieces))]
        types = {file: row.type for file, row in evidence.rows.items()}
        return {
            "w": words(lang),
            "lang": lang,
            "batch": evidence.batch,
            "titles": titles,
            "draft": record.draft_mark(review, lang),
            "counts": overview.verdicts,
            "concerns": [
                (
                    concern,
                    extent(concern.affected, titles, lang),
                    [(why, self._listed(places)) for why, places in concern.places.items()],
                )
                for concern in concerns(overview, lang)
            ],
            "grid": Markup("".join(self._grid_row(sample, pieces) for sample in self._samples)),
            "plans": overview.weighing_plans,
            "departures": [text.get(lang) for text in overview.departures],
            "changes": record.changes(entries, titles, lang),
            "reopenings": record.reopenings(review, lang),
            "signed": record.signed(review),
            "inputs": record.inputs(evidence.reviewed, types, lang),
        }

    def _grid_row(self, sample: str, pieces: Pieces) -> str:
        case = self._cases[sample]
        link = f'<a href="{CASES}/{escape(case.name)}.html" target="_blank">{escape(sample)}</a>'
        number = f" <small>{escape(case.number)}</small>" if case.number else ""
        return f'<tr><th scope="row">{link}{number}{b"".join(pieces("grid", sample)).decode()}\n'

    def _listed(self, places: Sequence[tuple[str, str]]) -> Markup:
        """A line for each sample, on which each analyte opens its evidence. There may be thousands."""
        titles, by_sample = self._evidence.titles, defaultdict(list)
        for sample, analyte in dict.fromkeys(places):
            title = escape(titles.get(analyte, analyte))
            if sample and analyte:
                at = f"{self._samples[sample]},{self._analytes[analyte]}"
                by_sample[sample].append(f'<button data-at="{at}">{title}</button>')
            elif sample or analyte:
                by_sample[sample].append(title and f"<span>{title}</span>")
        lines = (
            f"<li>{sample and f'<b>{escape(sample)}</b> '}{' '.join(own)}"
            for sample, own in by_sample.items()
        )
        return Markup("".join(lines))
