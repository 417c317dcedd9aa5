"""8.3: the linear range."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

import numpy as np

from pipeline.checks import Check, at_least, at_most
from pipeline.quantitative.regression import FitError, weights
from pipeline.records.fit import Fit, Weighting
from pipeline.text import Text, figure
from pipeline.traces import Array
from pipeline.validation.findings import Findings, Plot, Series
from pipeline.validation.records import Group, Record, at, by_level, column, in_order
from pipeline.validation.sf_t_0063 import STANDARD, blanks, design
from pipeline.validation.sf_t_0063.qcs import judge_detected
from pipeline.validation.statistics import linearity as statistics
from pipeline.validation.statistics.values import StatisticError
from pipeline.validation.study import Linearity
from pipeline.validation.words import name_of

_NARROWED = Text(
    "The range {tried} is rejected (r = {r}, lack of fit p = {p}).",
    "范围 {tried} 不可接受（r = {r}，失拟检验 p = {p}）。",
)
_NO_RANGE = Text(
    "No range is acceptable. Try a weighting, a quadratic model or segments.",
    "没有可接受的范围，可尝试加权、二次模型或分段。",
)
_SCATTER = Text(
    "The SD of the response is {ratio} times as large at the highest level as at the lowest (F test, p = {p}), "
    "and its variance goes with the level to the power {power}. ",
    "最高浓度处响应值的标准差是最低浓度处的 {ratio} 倍（F 检验，p = {p}），方差约与浓度的 {power} 次方成正比。",
)
_CHOSEN = Text(
    "{why}The weighting chosen is therefore {weighting}; give the method the same.",
    "{why}因此选用的权重为 {weighting}，方法中应采用相同的权重。",
)
_SUGGESTED = Text(
    "{why}This suggests weighting {weighting}, in the study and in the method.",
    "{why}建议在验证和方法中均采用权重 {weighting}。",
)
_FILL_GAP = Text("Add levels between them.", "请在其间增加浓度点。")
_JOIN = Text(
    "The segments leave {low}–{high} uncovered. Let each segment begin at a level of the one before.",
    "各段之间 {low}–{high} 未被覆盖，请使每段从前一段的某个浓度点开始。",
)
_NARROWER = Text(
    "The accepted range is narrower than the expected one.", "可接受的范围窄于预期范围。"
)
_DIRTY = Text("Use a blank matrix that is free of the analyte.", "请使用不含目标物的空白基质。")


def linearity(
    records: Sequence[Record], options: Linearity, for_amounts: bool = True
) -> tuple[Findings, list[Fit]]:
    """The findings, and the accepted curves. A curve that only gives an LOD needs fewer batches."""
    found = Findings("linearity", STANDARD)
    low, high = options.range or (0, np.inf)
    points = [r for r in records if r.concentration > 0 and low <= r.concentration <= high]
    x, y = np.array(column(points, "concentration")), np.array(column(points, "response"))
    found.choice("model", options.model, "8.3")
    weighting = _weighting(found, x, y, options)
    trials: list[statistics.Trial] = []
    with found.attempting("r", "8.3"):
        fitted = _segments if options.segments else _widest
        trials = fitted(found, x, y, options, weighting)
    fits = [trial.fit for trial in trials]
    for fit in fits:
        inside = [record for record in points if fit.low <= record.concentration <= fit.high]
        group = _span(fit) if options.segments else ()
        judge_detected(found, inside, "response", "8.3")
        _require_spread(found, inside, group)
        if for_amounts:
            found.require([design.CALIBRATORS, design.CURVES], in_order(inside), group)
    if for_amounts:
        _require_blanks(found, records, fits[0].low if fits else 0)
    found.refuse_copies("response", points, "occasion")
    if fits:
        _plot(found, x, y, fits)
    accepted = bool(fits) and found.final("range_low") is not None
    if accepted and options.range:
        clause = found.clause("8.3")
        found.expect(Check.at_most("lowest_level", fits[0].low, low, clause), _NARROWER)
        found.expect(Check.at_least("highest_level", fits[-1].high, high, clause), _NARROWER)
    found.list_results("response", in_order(r for r in records if r.concentration), "concentration")
    return found, fits if accepted else []


def _span(fit: Fit) -> Group:
    return at(range=f"{fit.low:g}–{fit.high:g}")


def _weighting(found: Findings, x: Array, y: Array, options: Linearity) -> Weighting:
    """The study's, or under `auto` the one that the scatter calls for. Either way it says why."""
    weighting: Weighting = "none" if options.weighting == "auto" else options.weighting
    with suppress(StatisticError):
        scatter = statistics.scatter(x, y)
        why = _SCATTER.format(
            ratio=figure(scatter.sd_ratio), p=f"{scatter.p:.2g}", power=f"{scatter.power:.1f}"
        )
        if options.weighting == "auto":
            weighting = scatter.weighting
            found.advice.append(_CHOSEN.format(why=why, weighting=name_of(weighting)))
        elif scatter.weighting not in ("none", weighting):
            found.advice.append(_SUGGESTED.format(why=why, weighting=scatter.weighting))
    found.choice("weighting", weighting, "8.3")
    return weighting


def _widest(
    found: Findings, x: Array, y: Array, options: Linearity, weighting: Weighting
) -> list[statistics.Trial]:
    if not len(x):
        raise FitError
    tried = list(statistics.trials(x, y, options.model, weighting))
    chosen = tried[0] if tried[-1].rejected else tried[-1]
    for trial in tried:
        if trial is not chosen and trial.fit.low == tried[0].fit.low:
            span, p = _span(trial.fit), "–" if trial.p is None else f"{trial.p:.2g}"
            found.figure("r", trial.fit.r, "8.3", span)
            found.figure("lack_of_fit_p", trial.p, "8.3", span)
            found.advice.append(_NARROWED.format(tried=span[0][1], r=f"{trial.fit.r:.4f}", p=p))
    _report(found, chosen, x, y, ())
    found.advice += [_NO_RANGE] if chosen.rejected else []
    if chosen is not tried[0]:
        found.plots.append(_residuals("all_residuals", x, y, [tried[0].fit]))
    return [chosen]


def _segments(
    found: Findings, x: Array, y: Array, options: Linearity, weighting: Weighting
) -> list[statistics.Trial]:
    inside = [(x >= low) & (x <= high) for low, high in sorted(options.segments)]
    tried = [statistics.trial(x[own], y[own], options.model, weighting) for own in inside]
    for trial in tried:
        _report(found, trial, x, y, _span(trial.fit))
    gaps = [(a.fit.high, b.fit.low) for a, b in pairwise(tried) if b.fit.low > a.fit.high]
    for low, high in gaps:
        found.cannot("range", _JOIN.format(low=f"{low:g}", high=f"{high:g}"), "8.3")
    if not gaps:
        _report_range(found, tried, ())
    return tried


def _report(found: Findings, trial: statistics.Trial, x: Array, y: Array, group: Group) -> None:
    fit, clause = trial.fit, found.clause("8.3")
    for name in ("slope", "intercept", "quadratic")[: 3 if fit.model == "quadratic" else 2]:
        found.figure(name, getattr(fit, name), "8.3", group)
    found.judge(Check.at_least("r", fit.r, statistics.MIN_R, clause), group)
    if not fit.rising:
        least = min(fit.gradient(fit.low), fit.gradient(fit.high))
        found.judge(Check.above("least_slope", least, 0, found.clause("8.3", ours=True)), group)
    with found.attempting("lack_of_fit_p", "8.3", group):
        own = (x >= fit.low) & (x <= fit.high)
        p = statistics.lack_of_fit(x[own], y[own], fit.model, fit.weighting)
        cite = found.clause("A.2", ours=True)
        found.judge(Check.at_least("lack_of_fit_p", p, statistics.ALPHA, cite), group)
    _report_range(found, [trial], group)


def _report_range(found: Findings, tried: Sequence[statistics.Trial], group: Group) -> None:
    """A range that is rejected has no limits; one that could not be tested is not passed."""
    if not any(trial.rejected for trial in tried):
        passed = None if any(trial.p is None for trial in tried) else True
        found.figure("range_low", tried[0].fit.low, "8.3", group, passed)
        found.figure("range_high", max(trial.fit.high for trial in tried), "8.3", group, passed)


def _require_spread(found: Findings, inside: Sequence[Record], group: Group) -> None:
    """Levels that crowd together count as one, and no stretch of the range may be left empty."""
    levels = list(by_level(inside))
    span, apart = (levels[0], levels[-1]), levels[:1]
    for level in levels[1:]:
        if at_least(max(design.step(apart[-1], level, span)), design.NARROWEST_STEP):
            apart.append(level)
    counted = [record for record in inside if record.concentration in apart]
    found.require([design.CALIBRATION_LEVELS], counted, group)
    lower, upper = max(pairwise(levels), key=lambda pair: min(design.step(pair[0], pair[1], span)))
    share, limit = 100 * min(design.step(lower, upper, span)), 100 * design.WIDEST_STEP
    check = Check.at_most("widest_step_pct", share, limit, found.clause("8.3", ours=True))
    found.expect(
        check, _FILL_GAP, group if at_most(share, limit) else at(range=f"{lower:g}–{upper:g}")
    )


def _require_blanks(found: Findings, records: Sequence[Record], low: float) -> None:
    """The curve has a blank and a zero sample. Without an internal standard those are one thing.

    Where nothing tells them apart, two rows of level 0 are taken to be the two.
    """
    points = [record for record in records if record.concentration > 0]
    lowest = [record for record in points if record.concentration == low]
    zeros = blanks.with_shares([r for r in records if r.concentration == 0], lowest)
    told_apart = any(zero.standard_added is not None for zero in zeros)
    external = {record.measure for record in points} == {"area"}
    named = [
        replace(zero, kind=str(bool(zero.standard_added) if told_apart else place % 2))
        for place, zero in enumerate(zeros)
    ]
    count = replace(design.BLANK_AND_ZERO, least=1) if external else design.BLANK_AND_ZERO
    found.require([count], named)
    top = max(column(points, "concentration"), default=0)  # what follows it is carry-over
    if shares := column((zero for zero in zeros if (zero.after or 0) < top), "percent_of_loq"):
        clause = found.clause("8.3", ours=True)
        found.expect(
            Check.at_most("curve_blank_pct", max(shares), blanks.LIMIT_PCT, clause), _DIRTY
        )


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


def _plot(found: Findings, x: Array, y: Array, fits: Sequence[Fit]) -> None:
    lines = [
        Series(_span(fit), levels, [fit.predict(level) for level in levels], line=True)
        for fit in fits
        for levels in [np.linspace(fit.low, fit.high, 40).tolist()]
    ]
    points = Series((), x.tolist(), y.tolist())
    found.plots.insert(0, Plot("curve", "concentration", "response", [points, *lines]))
    found.plots.append(_residuals("residuals", x, y, fits))
