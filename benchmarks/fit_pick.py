"""Fit the weights of the pick score to real and transplanted peaks.

The right peak is the one that the batch's own software or analyst took; in plasma, the one that
was added. Each injection is used as it is, and again after real peaks have been cut out of its
traces and others pasted in. The choice among a compound's peaks and "absent" is a conditional
logit. Every batch counts alike, and is judged by weights that were fitted without it.

    python -m benchmarks.fit_pick ../shared/data [--write]
"""

import json
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from math import nan
from pathlib import Path

import numpy as np
from scipy.optimize import minimize
from scipy.special import logsumexp

from benchmarks.crowded import log_uniform
from benchmarks.real_batches import RealBatch, load, table
from pipeline.inputs.method import Compound
from pipeline.peak_table import Peak
from pipeline.peaks.learn import learn
from pipeline.peaks.learn.first_guess import first_guess
from pipeline.peaks.learn.references import (
    Reference,
    choose_references,
    known_content,
    position_among,
)
from pipeline.peaks.pick import Picker
from pipeline.peaks.pick.evidence import TERMS
from pipeline.peaks.targets import Target, find_targets
from pipeline.traces import Array, RunTraces, Trace

BATCHES = ("csf", "cpeptide", "lipids", "plasma", "aminoacids", "drugs")
WEIGHTS = Path(__file__).parent.parent / "configs" / "pick_weights.json"
NEUTRAL = dict.fromkeys(TERMS, 0.0) | {"time": 1.0, "clarity": 1.0, "size": 0.5}
INJECTIONS, ROUNDS, RIDGE = 100, 2, 1e-3
CUT_OUT, STANDARD_CUT_OUT, PASTED, IN_QUALIFIER = 0.3, 0.03, 0.5, 0.3
Truth = dict[str, float]
"""The right time, by compound; NaN for one that is absent."""


@dataclass
class Case:
    targets: list[Target]
    truth: Truth
    transplanted: bool


def true_times(real: RealBatch, file: str) -> Truth:
    """Only where we too find a peak at all: other programs also integrate noise."""
    if not real.reference:
        rows = [r for r in table(real.batch.folder / "truth.csv") if f"added-{r['file']}" == file]
        added = {
            peak.analyte: peak.rt_min for peak in real.peaks.values() if peak.file == "cal-25.mzML"
        }
        return {row["analyte"]: added[row["analyte"]] for row in rows}
    return {
        name: float(row["rt_min"])
        for (own, name, _), row in reversed(real.reference.items())
        if own == file and row["rt_min"] and row.get("clear_width_min", "any")
    }


def cut_out(trace: Trace, peak: Peak) -> Trace:
    """The peak gives way to its baseline, with the noise of its own noise window."""
    time, margin = trace.time_min, (peak.end_min - peak.start_min) / 4
    inside = (time > peak.start_min - margin) & (time < peak.end_min + margin)
    noise = trace.intensity[
        (time >= (peak.noise_start_min or 0)) & (time <= (peak.noise_end_min or 0))
    ]
    noise = noise - noise.mean() if len(noise) else np.zeros(1)
    ends = trace.intensity[inside][[0, -1]]
    intensity = trace.intensity.copy()
    intensity[inside] = np.linspace(*ends, inside.sum()) + np.resize(noise, inside.sum())
    return Trace(time, intensity)


def outline(trace: Trace, peak: Peak) -> tuple[Array, Array]:
    """A peak's points, in widths from its apex and in shares of its height."""
    inside = (trace.time_min >= peak.start_min) & (trace.time_min <= peak.end_min)
    time, above = trace.time_min[inside], trace.intensity[inside]
    above = above - np.linspace(above[0], above[-1], len(above))
    return (time - peak.rt_min) * 60 / peak.width_s, above / above.max()


def transplant(
    real: RealBatch, place: int, truth: Truth, rng: np.random.Generator
) -> tuple[RunTraces, Truth]:
    file, run = real.batch.injections[place].file, real.runs[place]
    peaks = {key: real.peaks.get((file, *key)) for key in run.traces}
    donors = [outline(run.traces[k], p) for k, p in peaks.items() if p and p.width_s and p.sn > 20]
    traces, truth = dict(run.traces), dict(truth)
    for compound in real.batch.method.compounds:
        keys = [(compound.name, ion) for ion in compound.ions]
        own = peaks.get(keys[0])
        if not (compound.name in truth and own and own.width_s and donors):
            continue
        if not own.start_min < truth[compound.name] < own.end_min:
            continue
        is_standard = compound in real.batch.method.internal_standards
        if rng.random() < (STANDARD_CUT_OUT if is_standard else CUT_OUT):
            traces |= {key: cut_out(traces[key], p) for key in keys if (p := peaks[key]) and p.area}
            truth[compound.name] = nan
        if rng.random() < PASTED:
            widths, shares = donors[rng.integers(len(donors))]
            apex = own.rt_min + rng.choice([-1, 1]) * log_uniform(rng, 1.3, 10) * own.width_s / 60
            time = apex + widths * log_uniform(rng, 0.7, 1.6) * own.width_s / 60
            height = own.height * log_uniform(rng, 0.03, 1 if is_standard else 10)
            for key in keys:
                if key == keys[0] or rng.random() < IN_QUALIFIER:
                    pasted = height * np.interp(traces[key].time_min, time, shares, 0, 0)
                    traces[key] = Trace(traces[key].time_min, traces[key].intensity + pasted)
                    height *= log_uniform(rng, 0.1, 1)
    return RunTraces(traces), truth


def few_of(compounds: Sequence[Compound], rng: np.random.Generator) -> set[str]:
    """A small method: one to three compounds, half the time with their standards."""
    few = [compounds[n] for n in rng.integers(len(compounds), size=rng.integers(1, 4))]
    standards = {getattr(c, "internal_standard", None) for c in few} if rng.random() < 0.5 else ()
    return {c.name for c in few}.union(standards)


def cases_of(real: RealBatch, rng: np.random.Generator) -> Iterator[Case]:
    """A sixth know only the method's times, as a batch's references do at first."""
    rows, method = real.batch.injections, real.batch.method
    learnt = choose_references(rows, method)
    references = [Reference(rows[place], real.runs[place]) for place in learnt]
    profiles, rough = learn(references, method), first_guess(references, method)
    rough = {name: replace(p, width=profiles[name].width) for name, p in rough.items()}
    truths = {place: true_times(real, row.file) for place, row in enumerate(rows)}
    places = [place for place, truth in truths.items() if truth]
    for number in range(INJECTIONS):
        place = places[number % len(places)]
        run, truth, row = real.runs[place], truths[place], rows[place]
        unlearnt = rng.random() < 1 / 6
        transplanted = not unlearnt and row.type == "sample" and rng.random() < 0.7
        if transplanted:
            run, truth = transplant(real, place, truth, rng)
        added = known_content(row, method)
        position = position_among(learnt, place)
        targets = find_targets(run, method, rough if unlearnt else profiles, position, added)[0]
        yield Case(targets, truth, transplanted)
        for few in (few_of(method.compounds, rng) for _ in range(len(targets) // 10 + 1)):
            yield Case([t for t in targets if t.compound.name in few], truth, transplanted)


def right_choice(target: Target, time: float) -> int | None:
    """The number of the right group; -1 for absent, and None if no group is the right one."""
    if np.isnan(time):
        return -1
    near = [
        (group.leader.height, number)
        for number, group in enumerate(target.groups)
        if abs(group.leader.time - time) < 0.6 * target.profile.width * max(group.leader.width, 1)
    ]
    return max(near)[1] if near else None


def choices(cases: Sequence[Case], weights: dict[str, float]) -> tuple[Array, Array, Array]:
    """The terms of each choice's options, "absent" last; which options are real; the right one."""
    found = []
    for case in cases:
        picker = Picker(case.targets, weights)
        terms = np.stack([getattr(picker.evidence, term) for term in TERMS], axis=2)
        for own, target in zip(terms, case.targets, strict=True):
            time = case.truth.get(target.compound.name)
            if time is not None and (right := right_choice(target, time)) is not None:
                found.append((own[: len(target.groups)], right))
    most = max(len(own) for own, _ in found) + 1
    table, real = np.zeros((len(found), most, len(TERMS))), np.zeros((len(found), most), dtype=bool)
    for line, (own, _) in enumerate(found):
        table[line, : len(own)], real[line, : len(own)], real[line, -1] = own, True, True
    return table, real, np.array([right for _, right in found])


def fit(batches: Sequence[Sequence[Case]]) -> dict[str, float]:
    """The alignment leans on the weights, so they are fitted again with their own."""
    weights = NEUTRAL
    for _ in range(ROUNDS):
        tables = [choices(cases, weights) for cases in batches]

        def loss(values: Array, tables: list = tables) -> tuple[float, Array]:
            total, slope = RIDGE * values @ values, 2 * RIDGE * values
            for terms, real, right in tables:
                scores = np.where(real, terms @ values, -np.inf)
                logs, lines = scores - logsumexp(scores, axis=1)[:, None], np.arange(len(right))
                total -= logs[lines, right].mean() / len(tables)
                expected = np.einsum("co,cot->ct", np.exp(logs), terms)
                slope += (expected - terms[lines, right]).mean(axis=0) / len(tables)
            return total, slope

        best = minimize(loss, [*weights.values()], jac=True, method="L-BFGS-B").x
        weights = dict(zip(TERMS, best.round(2).tolist(), strict=True))
    return weights


def judge(cases: Sequence[Case], weights: dict[str, float]) -> Counter[tuple[str, bool]]:
    counts = Counter[tuple[str, bool]]()
    for case in cases:
        for target, pick in zip(case.targets, Picker(case.targets, weights).picks(), strict=True):
            time = case.truth.get(target.compound.name)
            if time is not None and (right := right_choice(target, time)) is not None:
                kind = "cut out" if right < 0 else "crowded" if case.transplanted else "real"
                counts[kind, pick.group is (target.groups[right] if right >= 0 else None)] += 1
    return counts


def main(data: Path, write: bool) -> None:
    rng, kinds = np.random.default_rng(0), ("real", "crowded", "cut out")
    cases = {}
    for name in BATCHES:
        sheet = "additions.csv" if name == "plasma" else "sequence.csv"
        cases[name] = list(cases_of(load(data / "batches" / f"{name}-mrm", sheet), rng))
    weights = fit([*cases.values()])
    print(weights)
    if write:
        stored = {"fitted_by": "benchmarks/fit_pick.py", "weights": weights}
        WEIGHTS.write_text(json.dumps(stored, indent=1) + "\n", encoding="utf-8")
    print("right choices in a batch that was left out of the fit:", *kinds, sep="   ")
    for name, own in cases.items():
        n = judge(own, fit([other for other in cases.values() if other is not own]))
        shares = (f"{n[k, True]:6} of {n[k, True] + n[k, False]:<6}" for k in kinds)
        print(f"{name:12}", *shares)


if __name__ == "__main__":
    main(Path(sys.argv[1]), "--write" in sys.argv)
