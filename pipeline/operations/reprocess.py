"""Reprocess an archive, whoever does the batches."""

from collections.abc import Callable
from pathlib import Path

from pipeline.operations.archive import Archived, Redone, Request, check_request, find_batches, redo
from pipeline.operations.changes import ArchiveSummary, write_changes
from pipeline.operations.options import in_full
from pipeline.stages.workers import Workers
from pipeline.store.folder import DEFAULT_RESULTS, locked


def reprocess(
    workers: Workers,
    archive: Path,
    request: Request,
    results: str | Path | None,
    on_batch: Callable[[], None],
) -> ArchiveSummary:
    """`results` is a further folder in which earlier results are looked for; by default, `run`'s."""
    check_request(archive, request)
    request = Request(  # workers have another working folder
        request.out.resolve(),
        in_full(request.method),
        in_full(request.rules),
        request.lang,
        in_full(request.profile),
        in_full(request.laboratory),
    )
    batches = find_batches(archive, request.out, [Path(results or DEFAULT_RESULTS)], request.method)
    with locked(request.out):
        redone = workers.map("reprocess", _redo, request, batches, on_batch)
        return write_changes(redone, request.out, request.lang)


def _redo(request: Request, archived: Archived) -> Redone:
    return redo(archived, request)
