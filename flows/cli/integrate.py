"""`toxpeak integrate`."""

from pathlib import Path
from typing import Annotated

import typer

from flows.cli import console
from flows.cli.options import MethodOption
from pipeline.errors import InputError
from pipeline.messages import as_message, message


def command(
    batch: Annotated[Path, typer.Argument(help=message("The folder with the runs."))],
    out: Annotated[Path, typer.Option(help=message("The peak table to write, such as peaks.csv."))],
    method: MethodOption = None,
    sequence: Annotated[
        Path | None,
        typer.Option(help=message("The sequence sheet. Default: the batch's sequence.csv.")),
    ] = None,
    profile: Annotated[
        Path | None,
        typer.Option(
            help=message("A profile from `toxpeak teach`. Default: the method's, if any.")
        ),
    ] = None,
) -> None:
    """Write a batch's peak table alone: no verdicts and no reports."""
    from pipeline.stages.workers import ProcessPool, useful_processes

    with ProcessPool(useful_processes(batch) - 1, "pipeline.stages.measure") as pool:
        from pipeline.inputs.batch import load_batch
        from pipeline.stages.integrate import integrate_with
        from pipeline.store.peak_csv import replace_peaks

        loaded = load_batch(batch, method, sequence, profile=profile)
        _refuse_to_replace(out, [*loaded.sources.values()])
        with console.progress(len(loaded.injections), message("Injections")) as advance:
            table = integrate_with(pool, loaded, advance)
    replace_peaks(out, table.peaks)
    console.say_sheet(loaded.unused_columns, [*map(as_message, loaded.sheet_doubts)])
    for problem in (*table.unreadable.values(), *table.warnings):
        console.say("  ! " + problem)
    found = sum(peak.area is not None for peak in table.peaks)
    console.say(
        message(
            "{count} injections: {found} peaks in {traces} traces.",
            count=len(loaded.injections),
            found=found,
            traces=len(table.peaks),
        )
    )
    console.say(message("Peak table: {path}", path=out.resolve()))
    raise typer.Exit(console.UNREADABLE if table.unreadable else 0)


def _refuse_to_replace(out: Path, inputs: list[Path]) -> None:
    """Only an earlier peak table is written over, and not one that signed results rest on."""
    if out.is_dir():
        raise InputError(
            message(
                "{out}: it is a folder. Give --out a file, such as {example}.",
                out=out,
                example=out / "peaks.csv",
            )
        )
    if out.suffix.lower() != ".csv":
        raise InputError(message("{out}: the peak table is CSV. End its name in .csv.", out=out))
    if not out.exists():
        return
    if (out.parent / "manifest.json").exists():
        raise InputError(
            message("{out}: it is part of a batch's results. Choose another --out.", out=out)
        )
    with out.open("rb") as file:
        head = file.read(100)
    if out.resolve() in inputs or (head and b"file,analyte,ion,rt_min,start_min" not in head):
        raise InputError(
            message(
                "{out}: it is there already, and is no peak table of ours. Choose another --out.",
                out=out,
            )
        )
