"""`toxpeak demo`."""

from contextlib import nullcontext
from pathlib import Path
from typing import Annotated

import typer

from flows.cli import console
from flows.cli.options import DirectOption, Lang, LangOption
from pipeline.messages import message


def command(
    out: Annotated[
        Path, typer.Option(help=message("Where the batches and their results go."))
    ] = Path("toxpeak-demo"),
    direct: DirectOption = False,
    lang: LangOption = Lang.en,
) -> None:
    """Process two simulated batches, hair and methadone, and say where the reports are."""
    from pipeline.inputs.batch import load_batch
    from pipeline.simulate.hair import write_hair_batch
    from pipeline.simulate.methadone import write_methadone_batch
    from pipeline.stages.process import process

    examples = {
        "hair": (write_hair_batch, message("Simulated hair batch")),
        "methadone": (write_methadone_batch, message("Simulated methadone batch")),
    }
    if not direct:
        console.say(message("Starting Prefect; the first time takes longest."))
    with nullcontext() if direct else console.through_prefect():
        for name, (write, title) in examples.items():
            batch = out / "batches" / f"simulated-{name}"
            write(batch)
            if direct:
                summary = process(load_batch(batch), out / name, lang=lang.code)
            else:
                from flows.batch import batch_flow

                summary = batch_flow(batch, out=out / name, lang=lang.code)
            console.say("\n" + title)
            console.say_summary(summary)
