"""`toxpeak run`."""

from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from flows.cli import console
from flows.cli.batch_options import LaboratoryOption, ProfileOption
from flows.cli.options import DirectOption, Lang, LangOption, MethodOption, SchedulerOption
from pipeline.errors import InputError
from pipeline.messages import message
from pipeline.store.folder import DEFAULT_RESULTS

if TYPE_CHECKING:
    from pipeline.inputs.batch import Batch


def command(
    batch: Annotated[Path, typer.Argument(help=message("The folder with the runs."))],
    method: MethodOption = None,
    sequence: Annotated[
        Path | None,
        typer.Option(help=message("The sequence sheet. Default: the batch's sequence.csv.")),
    ] = None,
    peaks: Annotated[
        Path | None,
        typer.Option(help=message("A peak table, ours or a vendor's, in place of the runs.")),
    ] = None,
    out: Annotated[
        Path | None, typer.Option(help=message("Default: toxpeak-results/ and the batch's name."))
    ] = None,
    direct: DirectOption = False,
    lang: LangOption = Lang.en,
    scheduler: SchedulerOption = None,
    profile: ProfileOption = None,
    laboratory: LaboratoryOption = None,
) -> None:
    """Process a batch: verdicts, amounts, and every check with its clause."""
    from pipeline.stages.workers import ProcessPool, useful_processes

    console.refuse_dask_without_prefect(direct, scheduler)
    with ProcessPool(useful_processes(batch) - 1 if direct else 0) as pool:
        from pipeline.inputs.batch import load_batch
        from pipeline.store.placement import place

        try:  # faults are refused before any server starts
            loaded = load_batch(batch, method, sequence, peaks, profile, laboratory)
        except InputError as error:
            if not direct:
                _tell_prefect(batch, str(error))
            raise
        edited = _edit_times(loaded)
        folder, notice = place(Path(DEFAULT_RESULTS), loaded, out)
        total = None if peaks else len(loaded.injections)
        with console.progress(total, message("Injections")) as advance:
            if direct:
                from pipeline.stages.process import process_with

                summary = process_with(pool, loaded, folder, lang.code, advance)
            else:
                with console.through_prefect(advance):
                    from flows.batch import batch_flow
                    from flows.running import handed_over

                    given = (batch, method, sequence, peaks, out, lang.code, scheduler)
                    # A server takes seconds to start, in which the sheet may have been saved again.
                    with handed_over(loaded if _edit_times(loaded) == edited else None):
                        summary = batch_flow(*given, profile, laboratory)
    if notice:
        console.say(notice)
    console.say_summary(summary)
    raise typer.Exit(console.UNREADABLE if summary.unreadable else 0)


def _edit_times(batch: "Batch") -> list[int]:
    return [path.stat().st_mtime_ns for path in batch.sources.values()]


def _tell_prefect(batch: Path, problem: str) -> None:
    """Only a configured server can have automations that wait for the news."""
    from flows.session import configured_server, keep_log_off_terminal

    keep_log_off_terminal()
    if configured_server():
        with suppress(InputError), console.through_prefect():
            from flows.batch import record_failure

            record_failure(batch, problem)
