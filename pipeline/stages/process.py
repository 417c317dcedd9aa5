"""The whole job, without Prefect."""

from collections.abc import Callable
from pathlib import Path

from pipeline.errors import InputError
from pipeline.inputs.batch import Batch
from pipeline.stages.conclude import (
    Gathered,
    gather_imported,
    gather_measured,
    review_log,
    reviewed,
)
from pipeline.stages.measure import (
    Instrument,
    Measured,
    early_jobs,
    learn_batch,
    measure,
    read_early,
)
from pipeline.stages.publish import Summary, publish
from pipeline.stages.workers import Team
from pipeline.store.folder import CACHE, DEFAULT_RESULTS, locked
from pipeline.text import Language


def results_folder(batch: Batch, out: str | Path | None) -> Path:
    """By default under the working folder, since a batch's own may be read-only or watched."""
    folder = Path(out or Path(DEFAULT_RESULTS, batch.folder.name)).resolve()
    for role, path in batch.sources.items():
        if path.parent == folder and path.name.lower() in (
            "peaks.csv",
            "results.csv",
            "results.xlsx",
        ):
            raise InputError(
                f"{path}: the results would replace this {role} file. Choose another --out."
            )
    return folder


def gather(
    batch: Batch,
    out: Path,
    team: Team | None = None,
    on_injection: Callable[[], None] = lambda: None,
) -> Gathered:
    """The automatic peak table: imported, or measured through the cache in `out`."""
    if "peaks" in batch.sources:
        return gather_imported(batch)
    team, instrument = team or Team(), Instrument(batch.folder, batch.method, out / CACHE)
    with team.meanwhile(read_early, early_jobs(batch, instrument), instrument):
        jobs, guides = learn_batch(batch, out / CACHE)
    done: list[Measured] = []

    def integrate_guides() -> None:
        while guides:
            done.append(guides.popitem()[1]())
            on_injection()

    others = [job for job in jobs if job.file not in guides]
    shared = {job.instrument.plan: job.instrument for job in jobs}.values()
    done += team.share(measure, others, *shared, first=integrate_guides, done=on_injection)
    by_file = {measured.file: measured for measured in done}
    return gather_measured(batch, [by_file[job.file] for job in jobs], out / CACHE)


def process(
    batch: Batch,
    out: str | Path | None = None,
    *,
    lang: Language = "en",
    workers: int = 1,
    on_injection: Callable[[], None] = lambda: None,
) -> Summary:
    """Read, integrate, judge and write a batch.

    With more than one worker, processes are spawned, so a script needs `if __name__ == "__main__"`.
    """
    with Team(workers - 1) as team:
        return process_with(team, batch, out, lang, on_injection)


def process_with(
    team: Team,
    batch: Batch,
    out: str | Path | None,
    lang: Language,
    on_injection: Callable[[], None],
) -> Summary:
    folder = results_folder(batch, out)
    with locked(folder):
        log = review_log(folder)
        gathered = gather(batch, folder, team, on_injection)
        return publish(reviewed(batch, gathered, log), gathered, folder, lang, team=team)
