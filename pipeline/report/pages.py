"""The batch report and the case reports."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from html import escape
from itertools import chain
from pathlib import Path
from typing import Any

import orjson
from markupsafe import Markup

from pipeline.files.hashing import of_text
from pipeline.inputs.batch import case_samples
from pipeline.report.html import as_json, embedded, render
from pipeline.report.payload import Payloads
from pipeline.report.summary import concerns
from pipeline.report.words import words
from pipeline.results.change_words import change_text
from pipeline.results.outcome import ReviewedBatch
from pipeline.results.overview import BatchOverview
from pipeline.store.folder import role_key
from pipeline.store.pieces import Pieces
from pipeline.text import Language
from pipeline.versions import version

CASES = "cases"
_PARTS = "<!-- parts -->"
_WINDOWS_DEVICE = re.compile(r"(?i)con|prn|aux|nul|com\d|lpt\d")


def write_reports(folder: Path, pages: "Pages", pieces: Pieces) -> None:
    with (folder / "report.html").open("wb") as file:
        file.writelines(pages.batch(pieces))
    for sample, name in pages.case_files.items():
        (folder / CASES).mkdir(exist_ok=True)
        (folder / CASES / name).write_bytes(pages.case(sample, pieces))


def case_file_names(samples: Iterable[str]) -> dict[str, str]:
    """File names that every system accepts, and that differ even where letter case does not count."""
    plain = {sample: re.sub(r"[^\w-]+", "_", sample)[:60].strip("_-") for sample in samples}
    uses = Counter(name.casefold() for name in plain.values())
    return {
        sample: f"{name}.html"
        if name == sample and uses[name.casefold()] == 1 and not _WINDOWS_DEVICE.fullmatch(name)
        else f"{name or 'sample'}~{of_text(sample)[:8]}.html"
        for sample, name in plain.items()
    }


class Pages:
    """Joins the pieces that `Parts` makes."""

    def __init__(self, reviewed: ReviewedBatch, overview: BatchOverview, lang: Language) -> None:
        self.reviewed, self._batch_overview, self.lang, self.words = (
            reviewed,
            overview,
            lang,
            words(lang),
        )
        self.payloads = Payloads(reviewed, lang)
        self.case_files = case_file_names(case_samples(reviewed.batch))

    def batch(self, pieces: Pieces) -> Iterator[bytes]:
        """Each analyte's and compound's data is an element of its own, parsed when it is asked for."""
        payloads = self.payloads
        keys = [
            *(("analyte", analyte.name) for analyte in self.reviewed.batch.method.analytes),
            *(("compound", name) for name in payloads.titles),
        ]
        data = embedded({"words": self.words, **self.facts(), "parts": [*map(":".join, keys)]})
        page = render("batch.html", **self.overview(pieces), data=data)
        before, _, after = page.rpartition(_PARTS)
        yield before.encode()
        for kind, name in keys:
            yield b'<script type="application/json" class="part">'
            yield b"".join(pieces(kind, name)) or as_json(payloads.compound(name, payloads.rows))
            yield b"</script>\n"
        yield after.encode()

    def facts(self) -> dict[str, Any]:
        return self.payloads.facts(self.payloads.rows) | {"samples": list(self.case_files.items())}

    def overview(self, pieces: Pieces) -> dict[str, Any]:
        """What the template of the batch's overview needs."""
        rows = (
            f'<tr><th scope="row"><a href="{CASES}/{escape(name)}" target="_blank">{escape(sample)}</a>'
            f"{b''.join(pieces('grid', sample)).decode()}\n"
            for sample, name in self.case_files.items()
        )
        return self._common(self.payloads.rows, None) | {
            "counts": self._batch_overview.verdicts,
            "concerns": concerns(self._batch_overview),
            "sample_numbers": {sample: number for number, sample in enumerate(self.case_files)},
            "analyte_numbers": {
                a.name: number for number, a in enumerate(self.reviewed.batch.method.analytes)
            },
            "grid": Markup("".join(rows)),
            "plans": self._batch_overview.weighing_plans,
        }

    def case(self, sample: str, pieces: Pieces) -> bytes:
        payloads, method = self.payloads, self.reviewed.batch.method
        names = zip(*map(orjson.loads, pieces("case names", sample)), strict=True)
        drawn, own, used = (dict.fromkeys(chain(*lists)) for lists in names)
        standards = {
            s.name: None for m in (method, method.assay_method) for s in m.internal_standards
        }
        files = [
            file
            for file, row in payloads.rows.items()
            if file in used or (row.type == "sample" and row.sample == sample)
        ]
        page = render(
            "case.html",
            **self._common(files, sample),
            sample=sample,
            particulars=self._particulars(sample),
            results=Markup(b"".join(pieces("case rows", sample)).decode()),
            all_drawn=len(drawn) == len(method.analytes),
            plans=[plan for plan in self._batch_overview.weighing_plans if plan.sample == sample],
        )
        before, _, after = page.rpartition(_PARTS)
        facts = as_json({"words": self.words, **payloads.facts(files), "drawn": list(drawn)})
        data = [
            *pieces("case data", sample),
            *(as_json((f"compound:{name}", payloads.compound(name, own))) for name in standards),
        ]
        return b'%s%s,"plain":[%s]}%s' % (
            before.encode(),
            facts[:-1],
            b",".join(data),
            after.encode(),
        )

    def _particulars(self, sample: str) -> list[str]:
        rows = [r for r in self.payloads.rows.values() if (r.type, r.sample) == ("sample", sample)]
        return [
            f"{self.words[key]}: {value}"
            for key in ("case_number", "client", "matrix")
            for value in dict.fromkeys(getattr(row, key) for row in rows)
            if value
        ]

    def _common(self, files: Iterable[str], sample: str | None) -> dict[str, Any]:
        reviewed, lang, rows = self.reviewed, self.lang, self.payloads.rows
        runs = [
            (file, self.words[f"type_{rows[file].type}"], reviewed.hashes.get(file, ""))
            for file in files
        ]
        sources = [
            (
                path.name,
                self.words.get(role.partition("-")[0], role),
                reviewed.hashes.get(role_key(role), ""),
            )
            for role, path in reviewed.batch.sources.items()
        ]
        review = reviewed.review
        changes = review.applied if sample is None else review.changes_for(sample, rows)
        return {
            "w": self.words,
            "lang": lang,
            "batch": reviewed.batch,
            "version": version("toxpeak"),
            "titles": self.payloads.titles,
            "departures": self._batch_overview.departures,
            "changes": [(entry, change_text(entry).get(lang)) for entry in changes],
            "inputs": sources + runs,
        }
