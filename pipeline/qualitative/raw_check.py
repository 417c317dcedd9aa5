"""Peaks that the integrator did not take for the analyte, or should not have: do they bar a negative?"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from math import inf, prod

from pipeline.checks import Check, above
from pipeline.peak_table import Peak, RawSignal, read_signals
from pipeline.qualitative import criteria, flag_reasons
from pipeline.qualitative.matching import Match, Matcher
from pipeline.qualitative.observations import Observation
from pipeline.records.results import Reason

_ROUGH, _ALIKE = 3, 2  # times
_SAME_PEAK = 0.75  # widths


@dataclass(slots=True)
class RawCheck:
    """For one injection, against its `reference`."""

    seen: Observation
    reference: Observation
    matcher: Matcher
    floor_of: Callable[[Observation], Check]

    def of_pick(self, match: Match) -> None:
        """A peak far from where the alignment puts the analyte is never the analyte."""
        seen, peak = self.seen, self.seen.peaks[0]
        if peak and seen.rt_min and self._is_unexpected(seen.rt_min, peak, peak.width_s or 0):
            bars, why = self._as_unexpected(seen)
            match.finding, match.reasons = "doubtful" if bars else "absent", why
            match.checks.append(self._distance(seen.rt_min, peak))

    def of_negative(self, match: Match) -> None:
        """A signal above the floor in all ions bars it, unless it is known or shown to be another's."""
        quantifier, barring = self.seen.peaks[0], list[Reason]()
        if not quantifier or not (quantifier.expected_rt_min or quantifier.nearby_area):
            return
        cite, named = self.matcher.rules.negative.cite, list[Reason]()
        if not (quantifier.raw_signals or quantifier.nearby_area):
            if self.seen.injection.type == "sample":  # its peak was too plain to need a second look
                match.checks.append(Check.not_made("raw_signal", cite, "≤ 0"))
                match.finding, match.reasons = "doubtful", [flag_reasons.DECLINED(cite)]
            return
        for other in self._signals(quantifier):
            time = other.rt_min or 0
            if self._is_unexpected(time, quantifier):
                bars, why = self._as_unexpected(other)
                (barring if bars else named).extend(why)
            else:
                barring.append(flag_reasons.RAW_SIGNAL(cite, time=f"{time:.2f}"))
        match.checks.append(Check.at_most("raw_signal", len(barring), 0, cite))
        if barring:
            match.finding, match.reasons = "doubtful", barring
        else:
            match.reasons += named

    def _signals(self, quantifier: Peak) -> Iterator[Observation]:
        """The injection as it would be, had each signal that matters been taken for the analyte."""
        seen = self.seen
        if quantifier.raw_signals == "none":
            return
        by_ion = [_signals_of(peak) for peak in seen.peaks]
        judged = sum(seen.present) >= self.matcher.needed and seen.present[0]
        width = (quantifier.expected_width_s or 0) / 60
        for number, signal in enumerate(by_ion[0]):
            taken = judged and abs(signal.time - (seen.rt_min or inf)) < _SAME_PEAK * width
            near = self._in_window(signal.time, self.matcher.rules.near_time.factor)
            areas = [own[number].area if number < len(own) else None for own in by_ion]
            # With no drift shown, its place alone does not make a full match the neighbour.
            # Nor does it on the reference's very time, unless an internal standard shows the drift.
            on_time = abs(signal.time - (self.reference.rt_min or 0)) < width
            unsure = quantifier.expected_sd_min is None or (on_time and not seen.standard_area)
            if (
                near
                and not taken
                and (unsure or not signal.neighbour)
                and self._is_above_floor(areas)
            ):
                other = self._with(areas, signal.time)
                if not signal.neighbour or _are_alike(self._pairs(other)):
                    yield other

    def _in_window(self, time: float, widen: float) -> bool:
        """Round the reference's time, the time that the internal standard implies, or the alignment's."""
        own, other, centres = self.seen.standard, self.reference.standard, [self.reference.rt_min]
        if own and other and own.rt_min and other.rt_min and self.reference.rt_min:
            centres.append(self.reference.rt_min * own.rt_min / other.rt_min)
        centres += [peak.expected_rt_min for peak in self.seen.peaks[:1] if peak]
        rule, separation = self.matcher.rules.retention, self.matcher.method.separation
        return any(
            criteria.retention_check(time, centre, rule, separation, widen).passed
            for centre in filter(None, centres)
        )

    def _is_above_floor(self, areas: list[float | None]) -> bool:
        """Each ion counts in the reference's own proportion. None was not looked at.

        These areas are rough, and too small on a flank. So the ions are held against the floor
        together, and each alone need only come near it.
        """
        whole = self.reference.area or 0
        scaled = [
            area * whole / (model.area if model and model.area else whole)
            for area, model in zip(areas, self.reference.peaks, strict=True)
            if area is not None
        ]
        needed = max(self.matcher.needed - (len(areas) - len(scaled)), 1)
        counted = [scaled[0], *sorted(scaled[1:], reverse=True)][:needed]
        least = min(prod(counted) ** (1 / needed), _ROUGH * min(counted))
        return least > 0 and self.floor_of(self._with([least], 0)).passed is not False

    def _with(self, areas: list[float | None], time: float) -> Observation:
        seen, area = self.seen, areas[0]
        peaks = [
            peak and replace(peak, rt_min=time, area=own or None, sn=inf, flags=())
            for peak, own in zip(seen.peaks, areas, strict=False)
        ]
        divisor = seen.standard_area if seen.standard else 1
        return replace(
            seen,
            peaks=peaks,
            present=[bool(own) for own in areas],
            area=area,
            rt_min=time,
            response=area / divisor if area and divisor else None,
        )

    def _as_unexpected(self, other: Observation) -> tuple[bool, list[Reason]]:
        """Whether it bars a negative, and what to say of it."""
        rules, time = self.matcher.rules, other.rt_min or 0
        if self._has_the_ratios(other):
            return True, [flag_reasons.UNEXPECTED_MATCH(rules.retention.cite, time=f"{time:.2f}")]
        named = [flag_reasons.UNEXPECTED(rules.retention.cite, time=f"{time:.2f}")]
        return False, named if self._in_window(time, 1) or other is self.seen else []

    def _pairs(self, other: Observation) -> list[tuple[Peak, Peak]]:
        """Its ions that are present, each with the reference's; none unless they are two or more."""
        ions = zip(other.peaks, self.reference.peaks, other.present, strict=True)
        pairs = [
            (own, model) for own, model, there in ions if there and own and model and model.area
        ]
        return pairs if len(pairs) >= max(self.matcher.needed, 2) else []

    def _has_the_ratios(self, other: Observation) -> bool:
        pairs = self._pairs(other)
        return bool(pairs) and all(check.passed for check in self.matcher.ratios(pairs))

    def _furthest(self, peak: Peak, own_width_s: float) -> float:
        """Where nothing shows the injection's drift, no distance is too far."""
        if peak.expected_sd_min is None or not peak.expected_width_s:
            return inf
        rule, width = (
            self.matcher.rules.unexpected_peak,
            max(peak.expected_width_s, own_width_s) / 60,
        )
        return max(rule.widths * width, rule.deviations * peak.expected_sd_min)

    def _is_unexpected(self, time: float, peak: Peak, own_width_s: float = 0) -> bool:
        limit = self._furthest(peak, own_width_s)
        return limit < inf and above(abs(time - (peak.expected_rt_min or time)), limit)

    def _distance(self, time: float, peak: Peak) -> Check:
        off, cite = time - (peak.expected_rt_min or 0), self.matcher.rules.unexpected_peak.cite
        limit = round(self._furthest(peak, peak.width_s or 0), 4)
        return Check.within("aligned_time", off, limit, cite, "min")


def _are_alike(pairs: list[tuple[Peak, Peak]]) -> bool:
    """Roughly in the reference's ratios, which the neighbour may itself have disturbed."""
    shares = [(own.area or 0) / (model.area or 1) for own, model in pairs]
    return bool(shares) and max(shares) < _ALIKE * min(shares)


def _signals_of(peak: Peak | None) -> list[RawSignal]:
    """A table from before `raw_signals` has one at most."""
    if peak and peak.nearby_rt_min and not peak.raw_signals:
        return [RawSignal(peak.nearby_rt_min, peak.nearby_area or 0, False)]
    return read_signals(peak.raw_signals) if peak else []
