"""Guess compounds and their ions from a run's full spectra."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from itertools import islice

import numpy as np

from pipeline.drafts.compounds import ISOTOPES, Draft, numbered, unnamed
from pipeline.messages import message
from pipeline.readers.runs.content import Scan

Scans = Callable[[], Iterable[Scan]]
"""Reads the run anew each time, since its spectra need not fit in memory."""

_ACCURATE_INSTRUMENT = re.compile(r"(?i)tof\b|orbitrap|exactive|exploris|ft-?icr|synapt|maxis|x500")
_GRIDS = (0.01, 0.0625)
_SCAN_IONS, _FRAGMENTS, _LEAST_MZ = 3, 2, 50
_TALLEST = 30


def is_accurate(instrument: str, scans: Iterable[Scan]) -> bool:
    """A quadrupole's masses stand on a grid, or wander by hundredths from one scan to the next."""
    if _ACCURATE_INSTRUMENT.search(instrument):
        return True
    tops, coarse, selected = [], 0, True
    for scan in islice((scan for scan in scans if len(scan.mz)), 1000):
        top = int(scan.intensity.argmax())
        tops.append(scan.mz[top])
        around = np.diff(scan.mz[max(top - 1, 0) : top + 2])
        coarse += scan.profile and len(around) == 2 and 0.03 < around.min() <= around.max() < 0.3
        selected &= scan.selected
    # Scans of two polarities may take turns.
    steps = [abs(a - b) for lag in (1, 2) for a, b in zip(tops, tops[lag:], strict=False)]
    wander = np.median([step for step in steps if step < 0.3] or [1])
    masses = np.unique(tops)
    on_grid = any((np.abs(masses - np.round(masses / g) * g) < 1e-4).all() for g in _GRIDS)
    as_set = selected and wander == 0  # a selected ion's m/z was typed, and not measured
    return bool(wander < 0.003 and coarse < len(tops) / 2 and not (on_grid or as_set))


def _leaders(mz: Sequence[float], heights: Sequence[float], most: int) -> list[float]:
    """The tallest ions, of each isotope cluster only the tallest."""
    ions = sorted(((y, x) for x, y in zip(mz, heights, strict=True) if y > 0), reverse=True)[:200]
    return [
        x
        for place, (_, x) in enumerate(ions)
        if not any(abs(x - taller) < ISOTOPES for _, taller in ions[:place])
    ][:most]


def add_nominal_ions(drafts: Sequence[Draft], scans: Scans) -> None:
    """Each peak's ions, less what a scan before it holds. A heavy ion tells more than a light one."""
    wanted = np.array([[(d.rt or 0) - 3 * d.width, d.rt or 0] for d in drafts]).ravel()
    nearest: dict[int, tuple[float, Scan]] = {}
    for scan in (scan for scan in scans() if scan.precursor is None and not scan.selected):
        for place, distance in enumerate(np.abs(wanted - scan.time_min).tolist()):
            if place not in nearest or distance < nearest[place][0]:
                nearest[place] = (distance, scan)
    for number, draft in enumerate(drafts):
        before, apex = (nearest[2 * number + side][1] for side in (0, 1))
        nominal = np.floor(np.concatenate([before.mz, apex.mz]) + 0.3).astype(int)
        net = np.bincount(nominal, np.concatenate([-before.intensity, apex.intensity]))
        masses = np.arange(len(net))
        weight = net * masses * (masses >= _LEAST_MZ)
        draft.ions = [f"{mz:g}" for mz in _leaders(masses.tolist(), weight.tolist(), _SCAN_IONS)]
        draft.guess("ions", message("its largest ions, without their isotope peaks"))


def accurate_compounds(scans: Scans, most: int) -> list[Draft]:
    """The tallest ions that come and go, each with the largest fragments that were recorded of it."""
    points: dict[tuple[str, float], list[tuple[float, float, float]]] = {}
    counts: Counter[str] = Counter()
    for scan in (scan for scan in scans() if scan.precursor is None):
        counts[scan.polarity or ""] += 1
        for top in np.argsort(-scan.intensity)[:_TALLEST].tolist():
            mz = float(scan.mz[top])
            key = (scan.polarity or "", round(mz, 1))
            points.setdefault(key, []).append((scan.intensity[top], scan.time_min, mz))
    peaks: list[tuple[float, float]] = []
    polarities = []
    for (polarity, _), seen in sorted(points.items(), key=lambda ion: max(ion[1]), reverse=True):
        height, time, mz = max(seen)
        high = {when for y, when, _ in seen if y > height / 2}
        is_isotope = any(abs(mz - m) < 2 * ISOTOPES and abs(time - t) < 0.1 for t, m in peaks)
        if height > 0 and 1 < len(high) < counts[polarity] / 3 and not is_isotope:
            peaks.append((time, mz))
            polarities.append(polarity)
        if len(peaks) == most:
            break
    drafts = []
    fragments = _fragment_spectra(peaks, scans)
    for (time, mz), polarity, spectrum in zip(peaks, polarities, fragments, strict=True):
        drafts.append(draft := unnamed(f"compound-{mz:.4f}", time))
        draft.more |= {"polarity": polarity} if polarity else {}
        draft.ions = [f"{ion:.4f}" for ion in (mz, *_fragments(spectrum, mz))]
        draft.guess("rt", message("one of the tallest peaks"))
        draft.guess(
            "ions", message("as measured: give its `formula`, or no mass error can be told")
        )
    return numbered(drafts)


def _fragment_spectra(peaks: Sequence[tuple[float, float]], scans: Scans) -> list[Scan | None]:
    best: list[Scan | None] = [None] * len(peaks)
    for scan in (scan for scan in scans() if scan.precursor):
        for place, (time, mz) in enumerate(peaks):
            rival = best[place]
            near = abs((scan.precursor or 0) - mz) < 0.5 and abs(scan.time_min - time) < 0.2
            if near and (rival is None or scan.intensity.sum() > rival.intensity.sum()):
                best[place] = scan
    return best


def _fragments(scan: Scan | None, precursor: float) -> list[float]:
    if scan is None:
        return []
    lighter = scan.mz < precursor - ISOTOPES
    return _leaders(scan.mz[lighter].tolist(), scan.intensity[lighter].tolist(), _FRAGMENTS)


def product_ion_compounds(scans: Scans, accurate: bool) -> list[Draft]:
    """For a run of product spectra alone: each precursor where its spectrum is richest."""
    best: dict[float, Scan] = {}
    for scan in scans():
        rival = best.get(mz := round(scan.precursor or 0, 4 if accurate else 1))
        if mz and (rival is None or scan.intensity.sum() > rival.intensity.sum()):
            best[mz] = scan
    drafts = []
    for mz, scan in best.items():
        if products := _fragments(scan, mz):
            drafts.append(draft := unnamed(f"compound-{mz}", scan.time_min))
            draft.ions = [f"{mz}>{round(product, 4 if accurate else 1)}" for product in products]
            draft.guess("rt", message("the tallest peak"))
            draft.guess("ions", message("its largest ions, without their isotope peaks"))
    return numbered(drafts)


def time_of(masses: Sequence[float], reach: float, scans: Scans) -> float | None:
    """When all of these ions are tallest together."""
    low, high = np.array(masses) - reach, np.array(masses) + reach
    best, time = 0.0, None
    for scan in (scan for scan in scans() if scan.precursor is None):
        sums = np.concatenate([[0], np.cumsum(scan.intensity)])
        least = (sums[scan.mz.searchsorted(high)] - sums[scan.mz.searchsorted(low)]).min()
        if least > best:
            best, time = least, round(scan.time_min, 3)
    return time
