"""The report's tables: the summary's figures, and individual results with their means and SDs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean, stdev

from pipeline.text import Language, figure
from pipeline.validation.findings import Findings, Listing, Row
from pipeline.validation.records import Record, column
from pipeline.validation.words import IN_UNIT, in_words, name_of, number

_FINAL = (
    "procedure model weighting slope intercept quadratic r range_low range_high lob lod loq claim "
    "goal_pct validated_dilution preceding_level stable_long_term_h stable_processed_h stable_cycles"
).split()
_OF_GROUPS = (
    "interference_pct standard_interference_pct matrix_effect_pct recovery_pct rsd_pct bias_pct "
    "within_day_rsd_pct between_day_rsd_pct share_pct negatives_positive_pct"
).split()


@dataclass(frozen=True, slots=True)
class KeyFigure:
    name: str
    value: str
    limit: str = ""
    short: bool = False


def shown(row: Row, unit: str, lang: Language) -> str:
    """A row's value with its unit, or its choice in words."""
    if row.text:
        words = (word.replace("quadratic", "quadratic_model") for word in row.text.split(" · "))
        return " / ".join(name_of(word).get(lang) for word in words)
    value = number(row.value, row.parameter, row.limit)
    if row.parameter.endswith("_h") and row.value and row.value > 48:
        return f"{value} ({row.value / 24:g} d)"
    return f"{value} {unit}" if row.parameter in IN_UNIT and row.value is not None else value


def key_figures(
    found: Findings, unit: str, w: Mapping[str, str], lang: Language
) -> list[KeyFigure]:
    """The final figures, and what was judged in many groups as a span for each limit."""
    spans: dict[tuple[str, str], list[Row]] = {}
    for row in found.rows:
        final = row.parameter in _FINAL and not row.group
        if (row.value is not None or row.text) and (
            final or row.parameter in _OF_GROUPS or row in found.failures
        ):
            spans.setdefault((row.parameter, row.limit), []).append(row)
    figures = {}
    for (parameter, limit), rows in spans.items():
        rows.sort(key=lambda row: row.value or 0)
        value = w["to"].join(dict.fromkeys(shown(row, unit, lang) for row in (rows[0], rows[-1])))
        name = name_of(parameter).get(lang)
        if found.experiment != "loq" and limit in ("±20", "< 20"):
            name += w["at_loq"]
        figures[parameter, limit] = KeyFigure(
            name, value, limit, any(r.passed is False for r in rows)
        )
    return list((_linear_range(found, figures, unit, w, lang) or figures).values())


def _linear_range(
    found: Findings,
    figures: dict[tuple[str, str], KeyFigure],
    unit: str,
    w: Mapping[str, str],
    lang: Language,
) -> dict[tuple[str, str], KeyFigure]:
    """A curve's many figures as two lines: its range, and its equation with the weighting."""
    low, high = found.final("range_low"), found.final("range_high")
    if not (low and high):
        return {}
    value = {name: own.value for (name, _), own in figures.items()}
    terms = [
        f"{value[n]}{power}"
        for n, power in (("quadratic", "x²"), ("slope", "x"), ("intercept", ""))
        if n in value
    ]
    equation = f"y = {' + '.join(terms)}".replace("+ -", "− ") if terms else w["segments"]
    weighting = f"{name_of('weighting').get(lang)}{w['colon']}{value['weighting']}"
    merged = ("model", "weighting", "slope", "intercept", "quadratic", "range_low", "range_high")
    return {
        ("range", ""): KeyFigure(name_of("range").get(lang), f"{low:g}–{high:g} {unit}"),
        ("curve", ""): KeyFigure(f"{w['curve']} ({weighting})", equation),
    } | {key: own for key, own in figures.items() if key[0] not in merged}


def result_rows(
    listing: Listing, unit: str, w: Mapping[str, str], lang: Language
) -> list[list[str]]:
    """Group, individual results, n, mean, SD and RSD."""
    return [
        [in_words(group, unit).get(lang) or w["all"], *_results(listing.column, records, w)]
        for group, records in listing.cells.items()
    ]


def _results(name: str, records: Sequence[Record], w: Mapping[str, str]) -> list[str]:
    values = column(records, name)
    if name == "positives":
        total = sum(column(records, "total"))
        return [f"{sum(values):g} / {total:g}", f"{total:g}", "", "", ""]
    if name == "mean":  # the table gave no individual results
        given = (column(records, key) for key in ("n", "mean", "sd", "cv"))
        return ["–", *(", ".join(map(_short, own)) or "–" for own in given)]
    each = ", ".join(
        w["nd"] if record.not_detected and not value else _short(value)
        for record, value in zip(records, values, strict=True)
    )
    mean, sd = fmean(values), stdev(values) if len(values) > 1 else None
    rsd = (
        figure(100 * sd / mean) if sd is not None and mean > 0 and name != "percent_of_loq" else "–"
    )
    return [each, str(len(values)), figure(mean, 4), "–" if sd is None else figure(sd), rsd]


def _short(value: float) -> str:
    """As it was typed, if that was short."""
    return f"{value:g}" if float(f"{value:.5g}") == value and value < 1e5 else figure(value, 4)
