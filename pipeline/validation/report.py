"""The validation report."""

import io
import re
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from markupsafe import Markup

from pipeline.report.html import render
from pipeline.report.words import words
from pipeline.text import Language, figure
from pipeline.validation.findings import Findings, Plot, worst
from pipeline.validation.study import Study
from pipeline.validation.words import name_of
from pipeline.versions import version

_MARKERS = "osD^v<>PX"
_FINAL = ("range_low", "range_high", "lob", "lod", "loq", "validated_dilution")


def write_report(
    path: Path,
    study: Study,
    source: Path,
    unit: str,
    assessed: Mapping[str, Sequence[Findings]],
    inputs: Sequence[Mapping[str, Any]],
    lang: Language,
) -> None:
    def name(key: str) -> str:
        """Also for a group made of several words."""
        return " · ".join(name_of(part).get(lang) for part in key.split(" · "))

    page = render(
        "validation.html",
        w=words(lang),
        lang=lang,
        name=name,
        number=_number,
        draw=lambda plot: _draw(plot, name, unit),
        outcome_of=lambda findings: worst([found.outcome for found in findings]),
        overall=worst([found.outcome for findings in assessed.values() for found in findings]),
        final=_FINAL,
        title=study.name or source.stem,
        purpose=getattr(study, "purpose", ""),
        standard=next(iter(assessed.values()))[0].standard,
        unit=unit,
        assessed=assessed,
        inputs=inputs,
        version=version("toxpeak"),
    )
    path.write_bytes(page.encode())


def _number(value: float | None, parameter: str) -> str:
    if value is None:
        return "–"
    if parameter == "r":
        return f"{value:.5f}"
    return (
        f"{value:.0f}"
        if value == int(value) and abs(value) < 1e9
        else figure(value, 6 if parameter in ("slope", "intercept") else 4)
    )


def _draw(plot: Plot, name: Any, unit: str) -> Markup:
    """As SVG with its text left as text, so that the browser's fonts show Chinese."""
    import matplotlib
    from matplotlib.figure import Figure

    style: Any = {
        "svg.fonttype": "none",
        "svg.hashsalt": "toxpeak",
        "font.size": 8,
        "text.parse_math": False,
    }
    with matplotlib.rc_context(style), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about glyphs that its own font lacks
        sheet = Figure(figsize=(3.8, 2.6))
        axes = sheet.add_axes((0.17, 0.17, 0.8, 0.8))
        labels = list(dict.fromkeys(series.label for series in plot.series))
        for series in plot.series:
            place = labels.index(series.label)
            look: dict[str, Any] = (
                {"linewidth": 1}
                if series.line
                else {"linestyle": "", "marker": _MARKERS[place % len(_MARKERS)], "markersize": 3}
            )
            axes.plot(
                series.x,
                series.y,
                color=f"C{place}",
                label="" if series.line else name(series.label),
                **look,
            )
        for level in plot.rules:
            axes.axhline(level, color="grey", linewidth=0.7, linestyle="--")
        if plot.log_x:
            axes.set_xscale("log")
            axes.xaxis.set_major_formatter("{x:g}")
            axes.xaxis.set_minor_formatter("")
        axes.set_xlabel(name(plot.x) + (f" ({unit})" if unit and plot.x == "concentration" else ""))
        axes.set_ylabel(name(plot.y))
        if sum(not series.line for series in plot.series) > 1:
            axes.legend(fontsize=7, frameon=False)
        text = io.StringIO()
        sheet.savefig(
            text, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type"))
        )
    return Markup(re.sub(r"(?s)^.*?(?=<svg)|<style.*?</style>", "", text.getvalue()))
