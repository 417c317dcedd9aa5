"""Simulated sound batches in which one thing is spoiled. No result may be wrong and free of attention.

A result is wrong if its verdict is the opposite of the truth, its amount is more than 20 % off, or
its bound is false by as much. It has attention only if it raises some itself: an item about the
batch does not count. An inconclusive one is needless unless it is of the interferent, or the rules
need what was spoiled for it (see `is_needed`).

    python -m benchmarks.spoiled [BATCHES_OF_EACH_KIND]
"""

import sys
from collections import Counter
from collections.abc import Callable
from math import exp, log
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from benchmarks.sound_batches import DESIGNS, Design, Vial, measure
from pipeline import InputError, Result, evaluate

TOLERANCE = 0.2
TYPES = ("sample", "blank", "solvent", "spike", "standard", "calibrator", "qc")
Spoil = Callable[[Design, Random], list[Vial]]
"""Changes a design, and returns the vials that it touched; none if it has nothing to spoil there."""


def factor(rng: Random, least: float = 1.1, most: float = 10) -> float:
    """Up or down, by `least` to `most` times."""
    return exp(rng.choice([-1, 1]) * rng.uniform(log(least), log(most)))


def one(
    wanted: Callable[[Vial], object], change: Callable[[Vial, Design, Random], object]
) -> Spoil:
    def spoil(design: Design, rng: Random) -> list[Vial]:
        vials = [vial for vial in design.vials if wanted(vial)]
        chosen = rng.sample(vials, min(len(vials), 1))
        for vial in chosen:
            change(vial, design, rng)
        return chosen

    return spoil


def seen(wanted: Callable[[Vial], object], **changes: Callable[[Random], object]) -> Spoil:
    """Change what the instrument saw."""
    return one(
        wanted, lambda vial, _, rng: vars(vial).update({k: f(rng) for k, f in changes.items()})
    )


def cell(
    column: str, wanted: Callable[[Vial], object], typed: Callable[[Vial, Design, Random], object]
) -> Spoil:
    return one(
        wanted, lambda vial, design, rng: vial.cells.update({column: typed(vial, design, rng)})
    )


def mistyped(column: str) -> Spoil:
    """A number that is left out, has its point misplaced, or is merely wrong."""
    return cell(
        column,
        lambda vial: column in vial.cells,
        lambda vial, _, rng: rng.choice(
            ["", *(f"{vial.cells[column] * f:.4g}" for f in (10, 0.1, factor(rng, 1.1, 3)))]
        ),
    )


def is_control(vial: Vial) -> bool:
    return vial.type != "sample"


def is_reference(vial: Vial) -> bool:
    return is_control(vial) and vial.level > 0


def is_sample(vial: Vial) -> bool:
    return vial.type == "sample"


def contaminate(vial: Vial, design: Design, rng: Random) -> None:
    lowest = min(other.level for other in design.vials if is_reference(other))
    vial.level = lowest * factor(rng, 1, 30)


def contaminate_reagent(design: Design, rng: Random) -> list[Vial]:
    """The analyte is in the internal standard's solution, and so in every extract."""
    added = min(vial.level for vial in design.vials if is_reference(vial)) * factor(rng, 1, 50)
    extracts = [vial for vial in design.vials if vial.standard and "purpose" not in vial.cells]
    if not any(vial.type == "blank" for vial in extracts):
        return []
    for vial in extracts:
        vial.level += added
    return extracts


def misdose_sample(design: Design, rng: Random) -> list[Vial]:
    """Every aliquot gets the wrong amount of internal standard. Under twofold, nothing can show it."""
    name, dose = rng.choice([v.sample for v in design.vials if is_sample(v)]), factor(rng, 2.2)
    vials = [vial for vial in design.vials if vial.sample == name and vial.standard]
    for vial in vials:
        vial.standard = dose
    return vials


def lose_sensitivity(design: Design, rng: Random) -> list[Vial]:
    """From some sample on, the analyte no longer shows. It takes a closing QC to see that."""
    if design.vials[-1].type != "qc":
        return []
    start = rng.choice([n for n, vial in enumerate(design.vials) if is_sample(vial)])
    for vial in design.vials[start:]:
        vial.signal = 0
    return design.vials[start:]


def swap_rows(design: Design, rng: Random) -> list[Vial]:
    """A control's vial stood in another vial's place."""
    first = rng.choice([vial for vial in design.vials if is_control(vial)])
    alike = [
        v
        for v in design.vials
        if v is not first and ("purpose" in v.cells) == ("purpose" in first.cells)
    ]
    second = rng.choice(alike)
    for name in ("level", "shares", "shift", "standard"):
        vars(first)[name], vars(second)[name] = vars(second)[name], vars(first)[name]
    return [first, second]


def other_sample(vial: Vial, design: Design, rng: Random) -> str:
    names = sorted({other.sample for other in design.vials if is_sample(other)} - {vial.sample})
    return rng.choice([*names, "", vial.sample.upper(), f"{vial.sample}x"])


SPOILS: dict[str, Spoil] = {
    "nothing": lambda design, rng: [Vial({"file": "", "type": "none"})],
    "reference: no peak": seen(is_reference, signal=lambda rng: 0),
    "reference: area": seen(is_reference, signal=factor),
    "reference: time": seen(is_reference, shift=lambda rng: factor(rng, 1.01, 1.1)),
    "reference: ion ratio": seen(
        is_reference, shares=lambda rng: {1: rng.choice([0, *[factor(rng, 1.2, 3)] * 3])}
    ),
    "reference: damaged peak": seen(
        is_reference,
        signal=lambda rng: rng.uniform(0.4, 1),
        flags=lambda rng: (rng.choice(["gap", "glitch", "saturated", "truncated"]),),
    ),
    "control: unreadable": seen(is_control, unreadable=lambda rng: True),
    "control: not injected": seen(is_control, signal=lambda rng: 0, standard=lambda rng: 0),
    "control: row left out": one(is_control, lambda vial, design, rng: design.vials.remove(vial)),
    "control: vials swapped": swap_rows,
    "blank: contaminated": one(lambda vial: is_control(vial) and not vial.level, contaminate),
    "reagent: contaminated": contaminate_reagent,
    "instrument: goes blind": lose_sensitivity,
    "internal standard: lost": seen(lambda vial: vial.standard, standard=lambda rng: 0),
    "internal standard: area": seen(lambda vial: vial.standard, standard=factor),
    "internal standard: time": seen(
        lambda vial: vial.standard, standard_shift=lambda rng: factor(rng, 1.01, 1.1)
    ),
    "internal standard: whole sample": misdose_sample,
    "sheet: type": cell(
        "type", bool, lambda vial, _, rng: rng.choice([t for t in TYPES if t != vial.type])
    ),
    "sheet: concentration": mistyped("concentration"),
    "sheet: dilution": mistyped("dilution"),
    "sheet: stray dilution": cell(
        "dilution", lambda v: "dilution" not in v.cells, lambda v, d, rng: rng.choice([2, 10])
    ),
    "sheet: mass": mistyped("mass_mg"),
    "sheet: volume": mistyped("volume_ml"),
    "sheet: sample": cell("sample", is_sample, other_sample),
    "sheet: aliquot": cell(
        "aliquot", lambda v: "aliquot" in v.cells, lambda v, d, rng: rng.choice(["", 1, 2, 3])
    ),
}


def is_wrong(result: Result, content: float, cutoff: float) -> bool:
    if result.verdict == "inconclusive":
        return False
    if cutoff and abs(content / cutoff - 1) <= TOLERANCE:
        return False
    if (result.verdict == "detected") != (content > cutoff):
        return True
    if result.amount is not None:
        return abs(result.amount / content - 1) > TOLERANCE
    if result.bound is None:
        return False
    return (
        content < result.bound * (1 - TOLERANCE)
        if result.status == "above_range"
        else content > result.bound * (1 + TOLERANCE)
    )


def is_needed(spoiled: Vial, own: list[Vial], before: list[Vial], cutoff: float) -> bool:
    """Whether a standard asks, for this sample's verdict, for what was spoiled.

    That is its own injections and the ones just before them, a blank, a row now typed as one, and a
    reference of which there are only two. A negative also needs the lowest control, the spikes and
    the QCs; and a verdict on a cutoff needs all that an amount does.
    """
    alike = [
        v
        for v in before
        if is_reference(v) and ("purpose" in v.cells) == ("purpose" in spoiled.cells)
    ]
    places = [n for n, vial in enumerate(before) if any(vial is mine for mine in own)]
    if any(spoiled is vial for n in places for vial in before[max(n - 1, 0) : n + 1]):
        return True
    if spoiled.cells["type"] in ("blank", "solvent") or spoiled.type in ("blank", "solvent"):
        return True
    if spoiled.cells.get("sample") == own[0].sample:
        return True
    if not (is_control(spoiled) or spoiled.cells["type"] != spoiled.type):
        return False
    if len(alike) <= 2 or (cutoff and own[0].content):
        return True
    lowest = min(vial.level for vial in alike)
    return not own[0].content and (
        spoiled.content <= lowest or bool({spoiled.type, spoiled.cells["type"]} & {"spike", "qc"})
    )


def trial(kind: str, spoil: str, seed: int, folder: Path) -> list[tuple[str, Result | None]]:
    """What became of each result of one batch; one `refused` if the sheet was."""
    rng = Random(f"{kind} {spoil} {seed}")
    design = DESIGNS[kind](rng)
    before = list(design.vials)
    spoiled = SPOILS[spoil](design, rng)
    if not spoiled:
        return []
    try:
        results = evaluate(*measure(design, folder, rng)).results
    except InputError:
        return [("refused", None)]
    outcomes: list[tuple[str, Result | None]] = []
    for result in results:
        files = [vial for vial in before if vial.file in result.files]
        own = [vial for vial in before if vial.sample == result.sample and is_sample(vial)] or files
        outcome = "right"
        if is_wrong(result, own[0].content, design.cutoff):
            outcome = "wrong, with attention" if any(r.action for r in result.reasons) else "WRONG"
        elif result.verdict == "inconclusive" and not own[0].interferent:
            needed = any(
                is_needed(vial, own, before, design.cutoff) for vial in spoiled if vial.file
            )
            outcome = "inconclusive" if needed else "needless"
        outcomes.append((outcome, result))
    return outcomes


def main() -> None:
    batches = int(sys.argv[1]) if len(sys.argv) > 1 else 100
    columns = ("right", "inconclusive", "needless", "wrong, with attention", "WRONG", "refused")
    print(f"{'':32}", *(f"{name:>8}" for name in ("batches", *columns)), sep="  ")
    total = Counter[str]()
    with TemporaryDirectory() as folder:
        for spoil in SPOILS:
            trials = [
                trial(kind, spoil, seed, Path(folder))
                for kind in DESIGNS
                for seed in range(1000, 1000 + batches)
            ]
            counts = Counter(outcome for outcomes in trials for outcome, _ in outcomes)
            counts["batches"] = sum(map(bool, trials))
            total += counts
            _print_row(spoil, counts, ("batches", *columns))
    _print_row("all", total, ("batches", *columns))


def _print_row(title: str, counts: Counter[str], columns: tuple[str, ...]) -> None:
    print(
        f"{title:32}",
        *(f"{counts[name]:{max(len(name), 8)}}" for name in columns),
        sep="  ",
        flush=True,
    )


if __name__ == "__main__":
    main()
