"""`toxpeak run`."""

from pathlib import Path
from typing import Annotated

import typer

from flows.cli import console
from flows.cli.options import DirectOption, Lang, LangOption, MethodOption, SchedulerOption


def command(
    batch: Annotated[Path, typer.Argument(help="The folder with the runs.")],
    method: MethodOption = None,
    sequence: Annotated[
        Path | None, typer.Option(help="The sequence sheet. Default: the batch's sequence.csv.")
    ] = None,
    peaks: Annotated[
        Path | None, typer.Option(help="A peak table, ours or a vendor's, in place of the runs.")
    ] = None,
    out: Annotated[
        Path | None, typer.Option(help="Default: toxpeak-results/ and the batch's name.")
    ] = None,
    direct: DirectOption = False,
    lang: LangOption = Lang.en,
    scheduler: SchedulerOption = None,
) -> None:
    """Process a batch: verdicts, amounts, and every check with its clause."""
    from pipeline.stages.workers import ProcessPool, useful_processes

    console.refuse_dask_without_prefect(direct, scheduler)
    with ProcessPool(useful_processes(batch) - 1 if direct else 0) as pool:
        from pipeline.inputs.batch import load_batch

        # Faults are refused before any server starts.
        loaded = load_batch(batch, method, sequence, peaks)
        with console.progress(None if peaks else len(loaded.injections), "Injections") as advance:
            if direct:
                from pipeline.stages.process import process_with

                summary = process_with(pool, loaded, out, lang.code, advance)
            else:
                with console.through_prefect(advance):
                    from flows.batch import batch_flow

                    summary = batch_flow(batch, method, sequence, peaks, out, lang.code, scheduler)
    console.say_summary(summary)
    raise typer.Exit(console.UNREADABLE if summary.unreadable else 0)
