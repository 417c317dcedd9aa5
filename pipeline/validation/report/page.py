"""Put the report together."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from markupsafe import Markup, escape

from pipeline.files.decode import fold
from pipeline.report.html import render
from pipeline.text import Language, Text, figure
from pipeline.validation.findings import outcome_of, worst
from pipeline.validation.gather import StudyData
from pipeline.validation.records import Record, at
from pipeline.validation.report import head, plots, tables
from pipeline.validation.report.chromatograms import Chromatograms
from pipeline.validation.report.words import phrases
from pipeline.validation.study import Study
from pipeline.validation.summary import Assessed
from pipeline.validation.words import in_words, name_of
from pipeline.versions import version


def render_report(
    study: Study,
    source: Path,
    data: StudyData,
    assessed: Assessed,
    attachments: head.Attachments,
    inputs: Sequence[Mapping[str, str]],
    out: Path,
    lang: Language,
) -> str:
    w, unit, chromatograms = phrases(lang), data.unit, Chromatograms(data.batches, out)
    particulars = head.particulars(study, data, attachments.laboratory, w, lang)
    analytes = []
    for name, findings in assessed.items():
        title = Text(name, data.names_zh.get(fold(name), name))
        outcome = outcome_of(findings)
        sentences = head.fitness(study, title, particulars["matrix"], unit, findings)
        analytes.append(
            {
                "name": title.get(lang),
                "findings": findings,
                "outcome": outcome,
                "fitness": (" " * (lang == "en")).join(text.get(lang) for text in sentences),
                "limits": head.final_limits(findings, unit) if outcome == "passed" else {},
                "todo": head.first_points(findings),
                "conditions": [text for found in findings for text in found.conditions],
                "chromatograms": chromatograms.of(findings),
            }
        )
    return render(
        "validation.html",
        w=w,
        lang=lang,
        unit=unit,
        title=study.name or source.stem,
        purpose=getattr(study, "purpose", ""),
        standard=next(iter(assessed.values()))[0].standard,
        particulars=particulars,
        analytes=analytes,
        overall=worst([outcome_of(findings) for findings in assessed.values()]),
        notes=data.notes,
        pictures=attachments.pictures,
        inputs=inputs,
        version=version("toxpeak"),
        sentence=lambda text: _with_code(text.get(lang)),
        caption=lambda record: _caption(record, unit, lang),
        name=lambda key: name_of(key).get(lang),
        in_words=lambda group: in_words(group, unit).get(lang),
        shown=lambda row: tables.shown(row, unit, lang),
        key_figures=lambda found: tables.key_figures(found, unit, w, lang),
        result_rows=lambda listing: tables.result_rows(listing, unit, w, lang),
        draw=lambda plot: plots.draw(plot, unit, lang),
        draw_chromatogram=lambda chromatogram: plots.draw_chromatogram(chromatogram, w),
    )


def _with_code(text: str) -> Markup:
    """Keys of the study file, which messages put between backticks."""
    return Markup(re.sub("`([^`]+)`", r"<code>\1</code>", str(escape(text))))


def _caption(record: Record, unit: str, lang: Language) -> str:
    about = in_words(at(level=record.level, source=record.source, after=record.after or None), unit)
    sn = f"S/N {figure(record.sn)}" if record.sn else ""
    return " · ".join(filter(None, (record.place.get(lang), about.get(lang), sn)))
