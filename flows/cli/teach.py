"""`toxpeak teach`."""

from math import isclose
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from flows.cli import console
from flows.cli.options import MethodOption
from pipeline.errors import InputError
from pipeline.messages import joined, message

if TYPE_CHECKING:
    from pipeline.inputs.batch import Batch
    from pipeline.stages.teach import Teaching


def command(
    batch: Annotated[Path, typer.Argument(help=message("The folder with the runs."))],
    out: Annotated[Path, typer.Option(help=message("The profile to write, such as profile.yaml."))],
    peaks: Annotated[
        Path | None, typer.Option(help=message("A peak table of these runs to learn from."))
    ] = None,
    results: Annotated[
        Path | None, typer.Option(help=message("Reviewed results of these runs to learn from."))
    ] = None,
    method: MethodOption = None,
    sequence: Annotated[
        Path | None,
        typer.Option(help=message("The sequence sheet. Default: the batch's sequence.csv.")),
    ] = None,
) -> None:
    """Learn a laboratory's way of integrating, from a peak table or from reviewed results."""
    from pipeline.stages.teach import from_results, from_table, teach

    if peaks and not results:
        examples = from_table(_load(batch, method, sequence), peaks)
    elif results and not peaks:
        own = _load(batch, method, sequence) if method or sequence else None
        examples = from_results(results, batch, own)
    else:
        raise InputError(message("Give either --peaks or --results, to say what to learn from."))
    teaching = teach(examples, out)
    for problem in teaching.unreadable:
        console.say("  ! " + problem)
    _say_source(teaching)
    _say_lessons(teaching)
    _say_agreement(teaching)
    console.say(
        message(
            "Profile: {path}, revision {revision}. Apply it with --profile, or with profile: in the method.",
            path=out.resolve(),
            revision=teaching.revision,
        )
    )
    raise typer.Exit(console.UNREADABLE if teaching.unreadable else 0)


def _load(folder: Path, method: str | None, sequence: Path | None) -> "Batch":
    """The profile that the method names may be the one that is about to be made."""
    from pipeline.inputs.batch import load_batch, method_in
    from pipeline.inputs.method_file import load_method

    loaded = load_method(method or method_in(folder)).without_profile() if folder.is_dir() else None
    return load_batch(folder, loaded, sequence)


def _say_source(teaching: "Teaching") -> None:
    if isclose(teaching.unit, 1):
        unit = message("intensity × seconds")
    elif isclose(teaching.unit, 1 / 60):
        unit = message("intensity × minutes")
    else:
        unit = message(
            "a unit of which {count:.4g} make one intensity × second", count=teaching.unit
        )
    console.say(
        message(
            "Injections learnt from: {count}. Their areas are in {unit}.",
            count=teaching.injections,
            unit=unit,
        )
    )


def _say_lessons(teaching: "Teaching") -> None:
    from pipeline.stages.teach import in_words

    taught = [way for lesson in teaching.lessons for way in lesson.taught.values()]
    if bounded := [way.name for way in taught if not way.is_automatic]:
        console.say(
            message(
                "Bounds or baseline taught ({count}): {names}.",
                count=len(bounded),
                names=joined(bounded),
            )
        )
    if moved := sorted(name for lesson in teaching.lessons for name in lesson.moved):
        console.say(message("Another peak than toxpeak would take: {names}.", names=joined(moved)))
    console.say(
        message("Compounds whose automatic bounds stay: {count}.", count=len(taught) - len(bounded))
    )
    if teaching.kept:
        console.say(
            message("Compounds kept from the earlier revision: {count}.", count=teaching.kept)
        )
    for lesson in teaching.lessons:
        for name, obstacle in lesson.left_alone.items():
            console.say(
                "  ! " + message("{name} is left alone: {why}", name=name, why=in_words(obstacle))
            )


def _say_agreement(teaching: "Teaching") -> None:
    agreement = teaching.agreement
    figures = message(
        "{before:.1f} % before, {after:.1f} % after ({count} areas)",
        before=100 * agreement.before / agreement.count,
        after=100 * agreement.after / agreement.count,
        count=agreement.count,
    )
    if teaching.left_out:
        console.say(
            message("Agreement within 10 %, on injections left out: {figures}.", figures=figures)
        )
    else:
        console.say(
            message(
                "Agreement within 10 %: {figures}. One injection cannot be left out, so this "
                "flatters the profile. Teach on two or more.",
                figures=figures,
            )
        )
    if 2 * agreement.after < agreement.count:
        doubt = message(
            "Most of the table's areas are not matched. Check that it is of these runs, and that "
            "it gives the quantifier's areas, not a sum of ions or a ratio."
        )
        console.say("  ! " + doubt)
    if agreement.after < agreement.before:
        console.say("  ! " + message("The profile does worse than none. Teach on more injections."))
