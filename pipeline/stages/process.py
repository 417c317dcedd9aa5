"""The whole job as one sequence of steps. The flow and `--direct` differ only in their `Workers`."""

from collections.abc import Callable
from pathlib import Path

from pipeline.errors import InputError
from pipeline.inputs.batch import Batch
from pipeline.messages import message
from pipeline.stages.conclude import review_log, with_review
from pipeline.stages.gather import integrate_batch
from pipeline.stages.publish import Summary, publish
from pipeline.stages.workers import ProcessPool, Workers
from pipeline.store.folder import CACHE, DEFAULT_RESULTS, locked
from pipeline.store.placement import own_folder
from pipeline.store.signatures import refuse_if_signed
from pipeline.text import Language


def results_folder(batch: Batch, out: str | Path | None) -> Path:
    """By default under the working folder, since a batch's own may be read-only or watched."""
    folder = Path(out or own_folder(Path(DEFAULT_RESULTS), batch)).resolve()
    for path in batch.sources.values():
        if path.parent == folder and path.name.lower() in (
            "peaks.csv",
            "results.csv",
            "results.xlsx",
        ):
            raise InputError(
                message(
                    "{path}: the results would replace this input. Choose another --out.", path=path
                )
            )
    return folder


def process(
    batch: Batch,
    out: str | Path | None = None,
    *,
    lang: Language = "en",
    workers: int = 1,
    on_injection: Callable[[], None] = lambda: None,
) -> Summary:
    """Read, integrate, judge and write a batch, in `workers` processes."""
    with ProcessPool(workers - 1) as pool:
        return process_with(pool, batch, out, lang, on_injection)


def process_with(
    workers: Workers,
    batch: Batch,
    out: str | Path | None,
    lang: Language,
    on_injection: Callable[[], None],
) -> Summary:
    folder = results_folder(batch, out)
    with locked(folder):
        refuse_if_signed(folder)
        log = review_log(folder)
        integrated = integrate_batch(workers, batch, folder / CACHE, on_injection)
        reviewed = with_review(batch, integrated, log)
        return publish(workers, reviewed, integrated, folder, lang)
