"""The batch's fitness for one analyte, which is judged before any sample is."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median

from pipeline.checks import Check
from pipeline.inputs.injection import Injection, InjectionType
from pipeline.inputs.method import Analyte, Method
from pipeline.inputs.rules import RuleSet
from pipeline.peak_table import PeakTable
from pipeline.qualitative import reasons as qualitative
from pipeline.qualitative.blanks import Blanks
from pipeline.qualitative.control_sets import ControlSet, control_sets
from pipeline.qualitative.controls import Controls
from pipeline.qualitative.observations import Observer
from pipeline.qualitative.run_order import in_run_order
from pipeline.qualitative.screening import Screened, Screening
from pipeline.quantitative import reasons as quantitative
from pipeline.quantitative.calibration import Calibrated, judge_qcs, preparations
from pipeline.quantitative.curve import fit_curves, judge_recovery
from pipeline.quantitative.design import Bracket, brackets, choose_calibrators
from pipeline.quantitative.single_point import fit_points
from pipeline.quantitative.specimen import Specimens
from pipeline.records.results import Mode, Reason

_LEVELS_OF_A_SERIES = 3


@dataclass(frozen=True, slots=True)
class Instrument:
    """One instrument's injections in the order of injection, with their peaks and control sets."""

    method: Method
    rows: list[Injection]
    observer: Observer
    sets: list[ControlSet]
    is_assay: bool

    @classmethod
    def of(
        cls,
        method: Method,
        rules: RuleSet,
        table: PeakTable,
        rows: Sequence[Injection],
        is_assay: bool,
    ) -> "Instrument":
        ordered = in_run_order(rows)
        observer = Observer(table, ordered, rules.presence.min_sn)
        sets = control_sets(ordered, method.quantitation.bracketing)
        return cls(method, ordered, observer, sets, is_assay)


class Fitness:
    """What one set of controls shows, in the order in which each step needs the last.

    The references are judged against each other, the blanks against the references, the calibrators
    and QCs next, and at last the stretches of the sequence that they vouch for.
    """

    def __init__(
        self, instrument: Instrument, own: ControlSet, analyte: Analyte, rules: RuleSet
    ) -> None:
        method, self._set = instrument.method, own
        rows = [row for row in instrument.rows if row.file in own.files]
        # Where a second instrument quantifies, the first does not; nor does a pre-analysis.
        # Nor does a standard in solvent stand in for calibrators that the sheet gives to others.
        exact = [] if method.assay or own.orphaned else rows
        exact = [row for row in exact if row.purpose != "preanalysis"]
        mode, kind, calibrating = choose_calibrators(exact, analyte.name, method, rules)
        self._misfits: list[Reason] = []
        if (
            mode == "single_point"
            and method.quantitation.external_single_point
            and not method.assay
        ):
            self._misfits = _short_series(instrument, analyte, calibrating, rules)
            analyte = analyte.model_copy(update={"internal_standard": None})
        self.screening = Screening(
            instrument.observer, analyte, method, rules, own.files, instrument.is_assay
        )
        self.specimens = Specimens(method, analyte, rows)
        blanks = Blanks(self.screening)
        self._brackets = brackets(exact, calibrating, method.quantitation.bracketing)
        self.calibrations = [
            self._calibrate(bracket, number, mode, kind, blanks)
            for number, bracket in enumerate(self._brackets, 1)
        ]
        reading_low = {
            file
            for calibrated in self.calibrations
            for qc in calibrated.qcs
            if qc.passed is False and (qc.bias_pct or 0) < 0
            for file in qc.files
        }
        self.controls = Controls(self.screening, blanks, reading_low)

    def calibration_for(self, injection: Screened) -> Calibrated:
        pairs = zip(self._brackets, self.calibrations, strict=True)
        return next(
            (c for bracket, c in pairs if injection.file in bracket.served), self.calibrations[0]
        )

    def checks(self) -> list[Check]:
        """Those that belong to no single injection."""
        return [*self.controls.checks, *(c for own in self.calibrations for c in own.every_check())]

    def troubles(self) -> list[Reason]:
        """Everything that failed, whether or not a result depends on it."""
        found = [
            *self.controls.troubles(),
            *(why for own in self.calibrations for why in own.troubles()),
        ]
        return [*found, *self._orphaned(), *self._far_from_method()]

    def doubts(self, injection: Screened) -> list[Reason]:
        """What the sheet leaves open about a sample's controls and its size."""
        row = injection.seen.injection
        found = self._orphaned() + self.specimens.doubts(row)
        if row.file in self._set.guessed:
            found.append(qualitative.CURVE_GUESSED(name=self._set.name))
        return found

    def _orphaned(self) -> list[Reason]:
        if not self._set.orphaned:
            return []
        name = self._set.name
        return [qualitative.NO_OWN_CONTROLS(name=name) if name else qualitative.NO_MATRIX()]

    def _calibrate(
        self, bracket: Bracket, number: int, mode: Mode, kind: InjectionType, blanks: Blanks
    ) -> Calibrated:
        name = f"{self._set.name} #{number}".strip() if len(self._brackets) > 1 else self._set.name
        calibrated = Calibrated(self.screening, self.specimens, mode, name)
        injections = self.screening.injections
        groups = preparations([i for i in injections if i.file in bracket.calibrating], kind)
        (fit_curves if mode == "curve" else fit_points)(calibrated, groups)
        if calibrated.lines:
            calibrated.failures += [*blanks.against_curve(kind), *self._misfits]
        if calibrated.lines and (mode, kind) == ("curve", "standard"):
            judge_recovery(calibrated, preparations(injections, "spike"))
        if not bracket.closed:
            calibrated.shortfalls.append(quantitative.OPEN_BRACKET())
        if calibrated.lines or calibrated.failures:
            calibrated.passed = not calibrated.failures
        if calibrated.lines:
            judge_qcs(calibrated, [i for i in injections if i.file in bracket.served])
        return calibrated

    def _far_from_method(self) -> list[Reason]:
        """No rule compares with the method's time, but a reference far from it may be the wrong peak."""
        nominal, times = (
            self.screening.analyte.rt,
            [o.rt_min for o in self.screening.references.usable if o.rt_min],
        )
        if not times or abs(median(times) - nominal) <= max(0.05 * nominal, 0.1):
            return []
        return [qualitative.FAR_FROM_METHOD(found=f"{median(times):.2f}", nominal=f"{nominal:g}")]


def _short_series(
    instrument: Instrument, analyte: Analyte, standards: Sequence[Injection], rules: RuleSet
) -> list[Reason]:
    """A series that is one level short must not pass for single points, and lose the curve's factor."""
    settings, levels = (
        instrument.method.quantitation,
        {row.level(analyte.name) for row in standards},
    )
    if settings.mode or settings.curve_factor == 1 or len(levels) < _LEVELS_OF_A_SERIES:
        return []
    for compound in instrument.method.internal_standards:
        seen = instrument.observer.standard(compound)
        if any(o.present[0] and o.injection.type == "sample" for o in seen):
            return [quantitative.SHORT_SERIES(rules.levels.cite, count=len(levels))]
    return []
