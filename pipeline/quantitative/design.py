"""Which injections calibrate, in which way, and for which stretch of the sequence."""

from bisect import bisect
from collections.abc import Sequence
from dataclasses import dataclass

from pipeline import units
from pipeline.checks import at_most
from pipeline.inputs.injection import Injection, InjectionType
from pipeline.inputs.method import Method
from pipeline.inputs.rules import RuleSet
from pipeline.records.results import Mode


@dataclass(frozen=True, slots=True)
class Bracket:
    """`calibrating` serve the samples and QCs among `served`. An open one lacks a block on one side."""

    calibrating: frozenset[str]
    served: frozenset[str]
    closed: bool = True


def choose_calibrators(
    rows: Sequence[Injection], analyte: str, method: Method, rules: RuleSet
) -> tuple[Mode, InjectionType, list[Injection]]:
    """Calibrators make a curve, and without them so do enough levels of spikes or of standards."""
    levels: dict[InjectionType, dict[float, list[Injection]]] = {
        "calibrator": {},
        "spike": {},
        "standard": {},
    }
    for row in rows:
        if row.type in levels and (level := row.level(analyte)):
            levels[row.type].setdefault(level / row.dilution, []).append(row)
    # The control solution is made for identification. An assay instrument has none.
    solution = rules.negative.control_mg_per_ml
    if solution and all(row.purpose == "identification" for row in rows):
        highest = solution / (units.mg_per_ml(method.unit) or 1)
        standards = levels["standard"]
        levels["standard"] = {
            k: v for k, v in standards.items() if not at_most(k, highest)
        } or standards
    series = [kind for kind, own in levels.items() if len(own) >= rules.levels.minimum]
    mode = method.quantitation.mode or (
        "curve" if levels["calibrator"] or series else "single_point"
    )
    kinds: list[InjectionType] = [rules.single_point.type, "spike", "calibrator", "standard"]
    if mode == "curve":
        kinds = ["calibrator", *series]
    kind = next((kind for kind in kinds if levels[kind]), kinds[0])
    return mode, kind, [row for own in levels[kind].values() for row in own]


def brackets(
    rows: Sequence[Injection], calibrating: Sequence[Injection], bracketing: bool
) -> list[Bracket]:
    """With `bracketing`, each run of samples takes the block of calibrators before it and the one after."""
    files = frozenset(row.file for row in calibrating)
    blocks, starts, in_block = list[set[str]](), [], False
    for place, row in enumerate(rows if bracketing else ()):
        if row.file in files and not in_block:
            blocks.append(set())
            starts.append(place)
        if row.file in files:
            blocks[-1].add(row.file)
        in_block = row.file in files or (in_block and row.type != "sample")
    gaps = {row.file: bisect(starts, place) for place, row in enumerate(rows)}
    with_samples = sorted({gaps[row.file] for row in rows if row.type == "sample"})
    if not (blocks and with_samples):
        return [Bracket(files, frozenset(gaps))]
    return [
        Bracket(
            frozenset().union(*blocks[max(gap - 1, 0) : gap + 1]),
            frozenset(
                f for f, own in gaps.items() if min(with_samples, key=lambda g: abs(g - own)) == gap
            ),
            0 < gap < len(blocks),
        )
        for gap in with_samples
    ]
