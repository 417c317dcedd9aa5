"""8.3: the linear range."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from pipeline.checks import Check
from pipeline.quantitative.regression import Fit, FitError, weights
from pipeline.text import Text
from pipeline.traces import Array
from pipeline.validation.findings import Findings, Plot, Series
from pipeline.validation.records import Record, by_level, column, distinct
from pipeline.validation.sf_t_0063 import STANDARD
from pipeline.validation.statistics import linearity as statistics
from pipeline.validation.statistics.values import StatisticError
from pipeline.validation.study import Linearity

_REPLICATES = 5
_NARROWED = Text(
    "The range {tried} is rejected (r = {r}, lack of fit p = {p}).",
    "范围 {tried} 不可接受（r = {r}，失拟检验 p = {p}）。",
)
_NO_RANGE = Text(
    "No range is acceptable. Try a weighting, a quadratic model or segments.",
    "没有可接受的范围，可尝试加权、二次模型或分段。",
)
_WEIGHT = Text(
    "The scatter grows with the level: weighting {weighting} back-calculates best.",
    "离散程度随浓度增大，权重 {weighting} 的回算效果最好。",
)


def linearity(records: Sequence[Record], options: Linearity) -> Findings:
    found = Findings("linearity", STANDARD)
    points = [record for record in records if record.concentration > 0]
    x, y = np.array(column(points, "concentration")), np.array(column(points, "response"))
    found.choice("model", options.model, "8.3")
    found.choice("weighting", options.weighting, "8.3")
    fits: list[Fit] = []
    with found.attempting("r", "8.3"):
        fits = (
            _segments(found, x, y, options) if options.segments else _widest(found, x, y, options)
        )
    for fit in fits:
        inside = by_level(
            record for record in points if fit.low <= record.concentration <= fit.high
        )
        group = _span(fit) if options.segments else ""
        found.need("levels", len(inside), statistics.MIN_LEVELS, "8.3", group)
        found.need("replicates", min(map(len, inside.values())), _REPLICATES, "8.3", group)
        found.need(
            "runs",
            min(distinct(level, "occasion") for level in inside.values()),
            _REPLICATES,
            "8.3",
            group,
        )
    zeros = [record for record in records if record.concentration == 0]
    told_apart = any(record.is_area for record in points)
    found.need(
        "blank_and_zero",
        len({bool(r.is_area) for r in zeros}) if told_apart else min(len(zeros), 2),
        2,
        "8.3",
    )
    if fits:
        _advise(found, x, y, fits, options)
    return found


def _span(fit: Fit) -> str:
    return f"{fit.low:g}–{fit.high:g}"


def _widest(found: Findings, x: Array, y: Array, options: Linearity) -> list[Fit]:
    if not len(x):
        raise FitError
    tried = list(statistics.trials(x, y, options.model, options.weighting))
    chosen = tried[0] if tried[-1].rejected else tried[-1]
    for trial in (
        trial for trial in tried if trial is not chosen and trial.fit.low == tried[0].fit.low
    ):
        found.figure("r", trial.fit.r, "8.3", _span(trial.fit))
        found.figure("lack_of_fit_p", trial.p, "8.3", _span(trial.fit))
        p = "–" if trial.p is None else f"{trial.p:.2g}"
        found.advice.append(_NARROWED.format(tried=_span(trial.fit), r=f"{trial.fit.r:.4f}", p=p))
    _report(found, chosen, x, y, "", options)
    found.advice += [_NO_RANGE] if chosen.rejected else []
    if chosen is not tried[0]:
        found.plots.append(_residuals("all_residuals", x, y, [tried[0].fit]))
    return [chosen.fit]


def _segments(found: Findings, x: Array, y: Array, options: Linearity) -> list[Fit]:
    inside = [(x >= low) & (x <= high) for low, high in sorted(options.segments)]
    tried = [statistics.trial(x[own], y[own], options.model, options.weighting) for own in inside]
    for trial in tried:
        _report(found, trial, x, y, _span(trial.fit), options)
    _report_range(found, tried, "")
    return [trial.fit for trial in tried]


def _report(
    found: Findings, trial: statistics.Trial, x: Array, y: Array, group: str, options: Linearity
) -> None:
    fit, clause = trial.fit, found.clause("8.3")
    for name in ("slope", "intercept", "quadratic")[: 3 if fit.model == "quadratic" else 2]:
        found.figure(name, getattr(fit, name), "8.3", group)
    found.judge(Check.at_least("r", fit.r, statistics.MIN_R, clause), group)
    with found.attempting("lack_of_fit_p", "8.3", group):
        own = (x >= fit.low) & (x <= fit.high)
        p = statistics.lack_of_fit(x[own], y[own], options.model, options.weighting)
        found.judge(
            Check.at_least("lack_of_fit_p", p, statistics.ALPHA, found.clause("A.2", ours=True)),
            group,
        )
    _report_range(found, [trial], group)


def _report_range(found: Findings, tried: Sequence[statistics.Trial], group: str) -> None:
    """A range that is rejected has no limits; one that could not be tested is not passed."""
    rejected = any(trial.rejected for trial in tried)
    passed = False if rejected else None if any(trial.p is None for trial in tried) else True
    found.figure("range_low", None if rejected else tried[0].fit.low, "8.3", group, passed)
    found.figure("range_high", None if rejected else tried[-1].fit.high, "8.3", group, passed)


def _residuals(title: str, x: Array, y: Array, fits: Sequence[Fit]) -> Plot:
    series = []
    for fit in fits:
        own = (x >= fit.low) & (x <= fit.high)
        residuals = (y[own] - [fit.predict(level) for level in x[own]]) * np.sqrt(
            weights(x[own], fit.weighting)
        )
        series.append(
            Series(_span(fit), x[own].tolist(), (residuals / (fit.residual_sd or 1)).tolist())
        )
    return Plot(title, "concentration", "residual", series, rules=(-2, 0, 2))


def _advise(found: Findings, x: Array, y: Array, fits: Sequence[Fit], options: Linearity) -> None:
    with suppress(StatisticError, FitError):
        own = (x >= fits[0].low) & (x <= fits[-1].high)
        weighting = statistics.advised_weighting(x[own], y[own], options.model)
        found.advice += (
            [_WEIGHT.format(weighting=weighting)]
            if weighting not in ("none", options.weighting)
            else []
        )
    lines = [
        Series(_span(fit), levels, [fit.predict(level) for level in levels], line=True)
        for fit in fits
        for levels in [np.linspace(fit.low, fit.high, 40).tolist()]
    ]
    found.plots[:0] = [
        Plot("curve", "concentration", "response", [Series("", x.tolist(), y.tolist()), *lines])
    ]
    found.plots.append(_residuals("residuals", x, y, fits))
