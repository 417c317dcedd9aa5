"""Read a sample's determinations from its calibration, or from its own additions."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from pipeline.qualitative.reasons import SET_ASIDE
from pipeline.qualitative.screening import Screened
from pipeline.qualitative.verdict import is_another_dilution
from pipeline.quantitative import addition, dilutions, reasons
from pipeline.quantitative.amount import Amount
from pipeline.quantitative.calibration import Calibrated
from pipeline.quantitative.determination import (
    Determination,
    determine,
    range_check,
    steps,
    weakness_of,
)
from pipeline.quantitative.reservations import is_distorted
from pipeline.records.results import Reason


def read_from_calibration(amount: Amount, injections: Mapping[Screened, Calibrated]) -> bool:
    """Fill in the determinations; False if that already settles the status."""
    used = dict.fromkeys(injections.values())
    amount.calibration_checks += [check for calibrated in used for check in calibrated.checks]
    if any(calibrated.passed is None for calibrated in used):
        amount.end("not_quantified", reasons.NO_CALIBRATION())
        return False
    groups = defaultdict(list)
    for injection, calibrated in injections.items():
        row = injection.seen.injection
        weakness = weakness_of(row, calibrated)
        groups[weakness, row.dilution, row.aliquot, calibrated].append(injection)
    faults = {
        key: [why for i in group for why in _faults(i, key[3])] for key, group in groups.items()
    }
    # An injection that gives no amount is excused by a sound one at another dilution.
    sound = [key[0] for key in groups if not faults[key]]
    barred = [
        why
        for key in groups
        for why in faults[key]
        if not any(is_another_dilution(key[0] / weakness) for weakness in sound)
    ]
    failures = [why for calibrated in used for why in calibrated.failures]
    if failures or barred:
        amount.calibration_checks += [c for cal in used for line in cal.lines for c in line.checks]
        amount.end("repeat" if failures else "not_quantified", *failures, *barred)
        return False
    every = {key: determine(group, key[3]) for key, group in groups.items()}
    kept = dilutions.choose([d for key, d in every.items() if not faults[key]])
    lines = dict.fromkeys(d.line for d in kept)
    amount.calibration_checks += [check for line in lines for check in line.checks]
    amount.reasons += [why for calibrated in used for why in calibrated.notes]
    amount.reasons += [why for line in lines for why in line.notes]
    if failures := [why for line in lines for why in line.failures]:
        amount.end("repeat", *failures)
        return False
    amount.determinations = kept
    amount.checks += [range_check(d) for key, d in every.items() if not faults[key]]
    amount.calculation += [step for d in kept for step in steps(d)]
    return _others_allow(amount, [d for d in every.values() if d not in kept])


def _faults(injection: Screened, calibrated: Calibrated) -> list[Reason]:
    if injection.match.finding != "identified":
        cite = calibrated.screening.rules.retention.cite
        return [reasons.NO_ASSAY_PEAK(cite, file=injection.file)]
    return injection.standard.unsound if injection.seen.standard else []


def _others_allow(amount: Amount, others: Sequence[Determination]) -> bool:
    """Whether the dilutions that were set aside agree with those that count."""
    kept, contradicting = list(amount.determinations), []
    for other in others:
        rule = other.calibrated.screening.rules.duplicates
        amount.reasons += [SET_ASIDE(file=injection.file) for injection in other.injections]
        # A peak at another time, or one with no sound internal standard, says nothing of the level.
        if any(
            (i.seen.standard and i.standard.unsound)
            or (i.seen.area and i.match.on_time[:1] != [True])
            or (not i.seen.area and i.match.finding != "absent")
            for i in other.injections
        ):
            continue
        check = dilutions.contradiction(other, kept, rule.percent, rule.cite)
        if check and not amount.check(check):
            contradicting.append(reasons.DILUTIONS_DIFFER(rule.cite, file=other.row.file))
            amount.determinations.append(other)
    if contradicting:
        amount.end("repeat", *contradicting)
    return not contradicting


def read_from_additions(amount: Amount, injections: Mapping[Screened, Calibrated]) -> bool:
    external = next(iter(injections.values()))
    cite, found = external.screening.rules.addition.cite, []
    if all(injection.seen.fortified for injection in injections):
        amount.end("not_quantified", reasons.NO_UNFORTIFIED(cite))
        return False
    if unsound := [why for i in injections if i.seen.standard for why in i.standard.unsound]:
        amount.end("not_quantified", *unsound)
        return False
    for series in addition.series_of(list(injections)):
        obstacles = addition.obstacles(series, external)
        fitted = None if obstacles else addition.determine_by_addition(series, external)
        if fitted is None:
            amount.end("repeat", *(obstacles or [reasons.NO_CURVE(cite)]))
            return False
        determination, calculation = fitted
        amount.checks += [*determination.calibrated.checks, range_check(determination)]
        amount.calculation += calculation
        found.append(determination)
    amount.reasons.append(reasons.BY_ADDITION())
    if failures := [why for d in found for why in d.calibrated.failures]:
        amount.end("repeat", *failures)
        return False
    if any(is_distorted(injection) for injection in injections):
        found[0].line.shortfalls.append(reasons.ADDITION_DISTORTED(cite))
    amount.determinations = found
    return True
