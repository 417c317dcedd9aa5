"""The batch report and the case reports."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from html import escape
from itertools import chain
from pathlib import Path
from typing import Any

from markupsafe import Markup

from pipeline.files.hashing import of_text
from pipeline.report.html import as_json, embedded, render
from pipeline.report.payload import Payloads
from pipeline.report.summary import amount_text, change_text, concerns
from pipeline.report.words import words
from pipeline.results.outcome import Outcome
from pipeline.results.records import Result
from pipeline.store.manifest import role_key
from pipeline.text import Language
from pipeline.versions import version

CASES = "cases"
_PARTS = "<!-- parts -->"
_MARKS = {"detected": "●", "not_detected": "○", "inconclusive": "?"}
_NEGATIVES_DRAWN = 12
_WINDOWS_DEVICE = re.compile(r"(?i)con|prn|aux|nul|com\d|lpt\d")


def write_reports(folder: Path, outcome: Outcome, lang: Language) -> None:
    pages = Pages(outcome, lang)
    with (folder / "report.html").open("wb") as file:
        file.writelines(pages.batch())
    for sample, name in pages.case_files.items():
        (folder / CASES).mkdir(exist_ok=True)
        (folder / CASES / name).write_bytes(pages.case(sample))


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
    def __init__(self, outcome: Outcome, lang: Language) -> None:
        self.outcome, self.lang, self.words = outcome, lang, words(lang)
        self.payloads = Payloads(outcome, lang)
        self.by_sample: dict[str, list[Result]] = defaultdict(list)
        for result in outcome.evaluation.results:
            self.by_sample[result.sample].append(result)
        self.case_files = case_file_names(self.by_sample)

    def batch(self) -> Iterator[bytes]:
        """Each analyte's and compound's data is an element of its own, parsed when it is asked for."""
        payloads, analytes = self.payloads, self.outcome.batch.method.analytes
        keys = [
            *(f"analyte:{analyte.name}" for analyte in analytes),
            *(f"compound:{name}" for name in payloads.titles),
        ]
        data = embedded({"words": self.words, **self.facts(), "parts": keys})
        before, _, after = render("batch.html", **self.overview(), data=data).rpartition(_PARTS)
        yield before.encode()
        parts = chain(
            (self.analyte_data(a.name) for a in analytes),
            (payloads.compound(n, payloads.rows) for n in payloads.titles),
        )
        for part in parts:
            yield b'<script type="application/json" class="part">%s</script>\n' % as_json(part)
        yield after.encode()

    def facts(self) -> dict[str, Any]:
        return self.payloads.facts(self.payloads.rows) | {"samples": list(self.case_files.items())}

    def analyte_data(self, name: str) -> dict[str, Any]:
        return self.payloads.analyte(name, self.payloads.results[name])

    def overview(self) -> dict[str, Any]:
        """What the template of the batch's overview needs."""
        evaluation = self.outcome.evaluation
        return self._common(self.payloads.rows, None) | {
            "counts": Counter(result.verdict for result in evaluation.results),
            "concerns": concerns(self.outcome),
            "sample_numbers": {sample: number for number, sample in enumerate(self.by_sample)},
            "analyte_numbers": {
                a.name: number for number, a in enumerate(self.outcome.batch.method.analytes)
            },
            "grid": Markup(
                "".join(map(self._grid_row, range(len(self.by_sample)), self.by_sample))
            ),
            "plans": evaluation.weighing_plans,
        }

    def case(self, sample: str) -> bytes:
        """Nothing of another case is in it: only this sample's injections, and controls."""
        payloads, results = self.payloads, self.by_sample[sample]
        drawn = [
            r for r in results if r.verdict != "not_detected" or len(results) <= _NEGATIVES_DRAWN
        ]
        wanted: dict[str, dict[str, None]] = defaultdict(dict)
        data: list[tuple[str, object]] = []
        for result in drawn:
            payload = payloads.analyte(result.analyte, [result], with_calibration=False)
            data.append((f"analyte:{result.analyte}", payload))
            wanted[result.analyte] |= dict.fromkeys(
                file for file, _ in payload["results"][0]["shown"]
            )
        own = dict.fromkeys(file for result in results for file in result.files)
        for method in (self.outcome.batch.method, self.outcome.batch.method.assay_method):
            for standard in method.internal_standards:
                wanted[standard.name] |= own
        data += [
            (f"compound:{name}", payloads.compound(name, files)) for name, files in wanted.items()
        ]
        used = {*own, *(file for files in wanted.values() for file in files)}
        used |= {file for result in results for file in result.controls}
        used |= {check.file for result in results if result.amount for check in result.checks}
        used |= {
            file
            for file, row in payloads.rows.items()
            if row.type == "sample" and row.sample == sample
        }
        files = [file for file in payloads.rows if file in used]
        page = render(
            "case.html",
            **self._common(files, sample),
            sample=sample,
            results=Markup("".join(map(self._case_row, results))),
            all_drawn=len(drawn) == len(results),
            plans=[
                plan for plan in self.outcome.evaluation.weighing_plans if plan.sample == sample
            ],
        )
        before, _, after = page.rpartition(_PARTS)
        facts = {
            "words": self.words,
            **payloads.facts(files),
            "drawn": [r.analyte for r in drawn],
            "plain": data,
        }
        return b"".join((before.encode(), as_json(facts), after.encode()))

    def _common(self, files: Iterable[str], sample: str | None) -> dict[str, Any]:
        outcome, lang, rows = self.outcome, self.lang, self.payloads.rows
        runs = [
            (file, self.words[f"type_{rows[file].type}"], outcome.hashes.get(file, ""))
            for file in files
        ]
        sources = [
            (
                path.name,
                self.words.get(role.partition("-")[0], role),
                outcome.hashes.get(role_key(role), ""),
            )
            for role, path in outcome.batch.sources.items()
        ]
        changes = [
            e
            for e in outcome.review.applied
            if sample is None or rows[e.file].type != "sample" or rows[e.file].sample == sample
        ]
        return {
            "w": self.words,
            "lang": lang,
            "batch": outcome.batch,
            "version": version("toxpeak"),
            "titles": self.payloads.titles,
            "departures": outcome.evaluation.departures,
            "changes": [(entry, change_text(entry, lang)) for entry in changes],
            "inputs": sources + runs,
        }

    def _grid_row(self, number: int, sample: str) -> str:
        """Built here and not in the template, for there may be a hundred thousand cells."""
        cells = []
        for column, result in enumerate(self.by_sample[sample]):
            reviewed = self.outcome.review.mark_of(result)
            urgent = not reviewed and any(reason.action for reason in result.reasons)
            text = (
                amount_text(result, self.lang)
                if result.verdict == "detected"
                else self.words[result.verdict]
            )
            cells.append(
                f'<td class="{result.verdict}{" urgent" * urgent}"><button data-at="{number},{column}">'
                f"{_MARKS[result.verdict]} {escape(text)}{' ✓' if reviewed else ' <b>!</b>' * urgent}</button>"
            )
        link = f'<a href="{CASES}/{escape(self.case_files[sample])}" target="_blank">{escape(sample)}</a>'
        return f'<tr><th scope="row">{link}{"".join(cells)}\n'

    def _case_row(self, result: Result) -> str:
        cells: Sequence[str] = (
            self.payloads.titles[result.analyte],
            result.statement.get(self.lang),
            amount_text(result, self.lang),
        )
        name, statement, amount = map(escape, cells)
        return f'<tr class="{result.verdict}"><td>{name}<td>{_MARKS[result.verdict]} {statement}<td>{amount}\n'
