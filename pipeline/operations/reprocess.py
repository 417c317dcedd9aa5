"""Reprocess an archive, whoever does the batches."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from pipeline.operations.archive import Archived, Redone, Request, check_request, find_batches
from pipeline.operations.changes import ArchiveSummary, write_changes
from pipeline.store.folder import DEFAULT_RESULTS, locked


def reprocess(
    archive: Path,
    request: Request,
    results: str | Path | None,
    redo_all: Callable[[list[Archived], Request], list[Redone]],
) -> ArchiveSummary:
    """`results` is a further folder in which earlier results are looked for; by default, `run`'s."""
    check_request(archive, request)
    # Workers have another working folder.
    method, rules = (
        str(Path(n).resolve()) if n and Path(n).is_file() else n
        for n in (request.method, request.rules)
    )
    request = replace(request, out=request.out.resolve(), method=method, rules=rules)
    batches = find_batches(archive, request.out, [Path(results or DEFAULT_RESULTS)])
    with locked(request.out):
        return write_changes(redo_all(batches, request), request.out, request.lang)
