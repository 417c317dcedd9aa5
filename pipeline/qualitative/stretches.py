"""For which stretch of the sequence the controls show that the analyte would have been found."""

from collections.abc import Collection

from pipeline.checks import Check, below
from pipeline.qualitative import reasons
from pipeline.qualitative.evidence import Evidence
from pipeline.qualitative.references import holding
from pipeline.qualitative.screening import Screened, Screening
from pipeline.records.results import Reason
from pipeline.records.wording import INJECTION_TYPES


class Stretches:
    """A control that fails taints the samples from the last sound control to the next one.

    A QC or spike without the analyte bars their negatives. A calibrator without it, or a control
    among the files `reading_low`, raises attention. `faults` are the QCs', for every positive.
    """

    def __init__(self, screening: Screening, reading_low: Collection[str]) -> None:
        self._screening, self._reading_low = screening, reading_low
        self.faults: list[Reason] = []
        self.tainted: dict[Screened, Evidence] = {}
        observations = [injection.seen for injection in screening.injections]
        controls = {
            *holding(observations, ["spike", "calibrator", "qc"]),
            *screening.control.members,
        }
        samples, failures = [], Evidence()
        for injection in screening.injections if screening.references.sound else ():
            if injection.seen.injection.type == "sample":
                samples.append(injection)
            elif injection.seen in controls and (evidence := self._judge(injection)) is not None:
                failures.add(evidence)
                if not evidence.controls:
                    self._taint(samples, failures)
                    samples, failures = [], Evidence()
        self._taint(samples, failures)

    def _taint(self, samples: list[Screened], failures: Evidence) -> None:
        if failures.controls:
            self.tainted |= dict.fromkeys(samples, failures)

    def _judge(self, control: Screened) -> Evidence | None:
        """None for a control that shows nothing either way, and empty evidence for a sound one."""
        screening, kind, file = self._screening, control.seen.injection.type, control.file
        cite, needed, found = (
            screening.rules.negative.cite,
            screening.matcher.needed,
            screening.found(control),
        )
        if found is None:
            return None
        checks = [Check.at_least("control_found", found, needed, cite)] if kind == "qc" else []
        if found < needed and self._is_too_low_to_find(control):
            return None
        checks = [control.record(check) for check in checks]
        if found >= needed and kind == "qc" and control.match.finding != "identified":
            self.faults.append(reasons.QC_UNCONFIRMED(screening.matcher.ion_rule.cite, file=file))
        if found >= needed:
            low = reasons.CONTROL_LOW(cite, control=INJECTION_TYPES[kind], file=file)
            return Evidence([], [], [file], [low]) if file in self._reading_low else Evidence()
        if control.seen in screening.control.members:
            return None  # it bars every negative
        empty = [reasons.CONTROL_EMPTY(cite, control=INJECTION_TYPES[kind], file=file)]
        self.faults += empty if kind == "qc" else []
        if kind == "calibrator":
            return Evidence(checks, [], [file], empty)
        return Evidence(checks, empty, [file])

    def _is_too_low_to_find(self, control: Screened) -> bool:
        """A level under the LOD need not show, nor a calibrator under the lowest control."""
        level, screening = control.seen.level, self._screening
        limit = screening.analyte.lod or 0
        if control.seen.injection.type == "calibrator":
            limit = max(limit, screening.control.level or 0)
        return bool(level and below(level, limit))
