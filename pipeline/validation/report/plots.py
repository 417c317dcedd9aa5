"""Plots and chromatograms as SVG whose text stays text, so that the browser's fonts show Chinese."""

import io
import re
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from markupsafe import Markup

from pipeline.text import Language
from pipeline.validation.findings import Plot
from pipeline.validation.report.chromatograms import Chromatogram
from pipeline.validation.words import in_words, name_of

_MARKERS = "osD^v<>PX"
_STYLE: Any = {
    "svg.fonttype": "none",
    "svg.hashsalt": "toxpeak",
    "font.size": 8,
    "text.parse_math": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
}


@contextmanager
def _drawing(svg: io.StringIO) -> Iterator[Any]:
    import matplotlib
    from matplotlib.figure import Figure

    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about glyphs that its own font lacks
        sheet = Figure(figsize=(3.8, 2.3))
        yield sheet.add_axes((0.17, 0.18, 0.8, 0.76))
        sheet.savefig(
            svg, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type"))
        )


def _inline(svg: io.StringIO) -> Markup:
    return Markup(re.sub(r"(?s)^.*?(?=<svg)|<style.*?</style>", "", svg.getvalue()))


def _legend(axes: Any, handles: Sequence[Any], labels: Sequence[str]) -> None:
    axes.legend(handles, labels, fontsize=6.5, framealpha=0.6, edgecolor="none", labelspacing=0.2)


def draw(plot: Plot, unit: str, lang: Language) -> Markup:
    groups = list(dict.fromkeys(series.label for series in plot.series))
    with _drawing(svg := io.StringIO()) as axes:
        handles: dict[str, Any] = {}
        for series in plot.series:
            place = groups.index(series.label)
            points = {"linestyle": "", "marker": _MARKERS[place % len(_MARKERS)], "markersize": 3}
            look = {"linewidth": 1} if series.line else points
            (drawn,) = axes.plot(series.x, series.y, color=f"C{place}", **look)
            handles |= {} if series.line else {in_words(series.label, unit).get(lang): drawn}
        for level in plot.rules:
            axes.axhline(level, color="grey", linewidth=0.7, linestyle="--")
        if plot.log_x:
            axes.set_xscale("log")
            axes.xaxis.set_major_formatter("{x:g}")
            axes.xaxis.set_minor_formatter("")
        else:
            axes.locator_params(axis="x", nbins=6)
        for name, label in ((plot.x, axes.set_xlabel), (plot.y, axes.set_ylabel)):
            in_unit = unit and name in ("concentration", "result", "sd")
            label(name_of(name).get(lang) + (f" ({unit})" if in_unit else ""))
        if len(handles) > 1:
            _legend(axes, list(handles.values()), list(handles))
    return _inline(svg)


def draw_chromatogram(chromatogram: Chromatogram, w: Mapping[str, str]) -> Markup:
    with _drawing(svg := io.StringIO()) as axes:
        lines = [
            axes.plot(trace.time_min, trace.intensity, linewidth=0.8)[0]
            for trace in chromatogram.traces.values()
        ]
        if chromatogram.bounds:
            axes.axvspan(*chromatogram.bounds, color="C0", alpha=0.1, linewidth=0)
        lowest = min(trace.intensity.min() for trace in chromatogram.traces.values())
        axes.set_ylim(min(lowest, 0), 1.1 * max(chromatogram.top, 1e-12))
        axes.set_xlabel(w["time"])
        axes.set_ylabel(w["intensity"])
        _legend(axes, lines, list(chromatogram.traces))
    return _inline(svg)
