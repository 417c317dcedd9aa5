"""The whole job, without Prefect."""

from collections.abc import Callable
from pathlib import Path

from pipeline.errors import InputError
from pipeline.inputs.batch import Batch
from pipeline.stages.conclude import review_log, with_review
from pipeline.stages.gather import gather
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
        integrated = gather(batch, folder / CACHE, team, on_injection)
        return publish(with_review(batch, integrated, log), integrated, folder, lang, team=team)
