"""`toxpeak demo`."""

from contextlib import nullcontext
from pathlib import Path
from typing import Annotated

import typer

from flows.cli import console
from flows.cli.options import DirectOption, Lang, LangOption


def command(
    out: Annotated[Path, typer.Option(help="Where the batches and their results go.")] = Path(
        "toxpeak-demo"
    ),
    direct: DirectOption = False,
    lang: LangOption = Lang.en,
) -> None:
    """Process two simulated batches, hair and methadone, and say where the reports are."""
    from pipeline.inputs.batch import load_batch
    from pipeline.simulate.hair import write_hair_batch
    from pipeline.simulate.methadone import write_methadone_batch
    from pipeline.stages.process import process

    examples = {"hair": write_hair_batch, "methadone": write_methadone_batch}
    if not direct:
        console.say("Starting Prefect; the first time takes longest.")
    with nullcontext() if direct else console.through_prefect():
        for name, write in examples.items():
            batch = out / "batches" / f"simulated-{name}"
            write(batch)
            if direct:
                summary = process(load_batch(batch), out / name, lang=lang.code)
            else:
                from flows.batch import batch_flow

                summary = batch_flow(batch, out=out / name, lang=lang.code)
            console.say(f"\nSimulated {name} batch")
            console.say_summary(summary)
