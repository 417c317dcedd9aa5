"""Give each batch a results folder of its own, although batches may share a name."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache
from itertools import chain, count
from pathlib import Path

from pipeline.errors import InputError
from pipeline.files.hashing import sha256
from pipeline.files.manifest import Manifest, read_manifest
from pipeline.inputs.batch import Batch
from pipeline.inputs.run_files import RunFinder
from pipeline.messages import message
from pipeline.store.input_paths import InputPaths

RunHashes = Callable[[str], str | None]


def own_folder(root: Path, batch: Batch) -> Path:
    """`root/batch1`; or, if that holds another batch's results, `batch1~feb`, `batch1~2` and so on."""
    name, hashes = batch.folder.name, _run_hashes(batch)
    plain = root / name
    namesakes = [
        folder
        for folder in (sorted(root.iterdir()) if root.is_dir() else ())
        if folder.name.startswith(f"{name}~")
    ]
    for folder in (plain, *namesakes):
        if (manifest := _manifest(folder)) and _is_of(batch, hashes, manifest, folder):
            return folder
    holder = _manifest(plain)
    if holder is None:
        return plain
    neighbours = Path(holder.get("batch_folder", "")).parent == batch.folder.parent
    endings = chain([] if neighbours else [batch.folder.parent.name[:20]], count(2))
    folders = (root / f"{name}~{ending}" for ending in endings if ending)
    return next(folder for folder in folders if _manifest(folder) is None)


def displacement(folder: Path, batch: Batch) -> str:
    """What to tell a user who sends a batch's results to a folder that holds another's, if it does."""
    manifest = _manifest(folder)
    if manifest is None or _is_of(batch, _run_hashes(batch), manifest, folder):
        return ""
    return message(
        "{folder} held the results of another batch, {other}. They are now in its history folder.",
        folder=folder,
        other=manifest.get("batch_folder", "?"),
    )


def _manifest(folder: Path) -> Manifest | None:
    """Results whose writing was interrupted are finished by the next writer, so they count."""
    for place in (folder / ".incoming", folder):
        with suppress(InputError):
            return read_manifest(place)
    return None


def _run_hashes(batch: Batch) -> RunHashes:
    finder = RunFinder(batch.folder)

    @cache
    def of_run(file: str) -> str | None:
        with suppress(OSError, ValueError):
            return sha256(path) if (path := finder.find(file)) else None
        return None

    return of_run


def _is_of(batch: Batch, hashes: RunHashes, manifest: Manifest, folder: Path) -> bool:
    """A batch stays itself when it is corrected, added to or moved. A copy is another batch.

    So are other runs in the same place: laboratories use a folder's name again.
    """
    if manifest.get("kind") != "batch":
        return False
    then = InputPaths(manifest, folder).batch_folder
    if then.exists() and not then.samefile(batch.folder):
        return False
    recorded = {
        item["name"]: item["sha256"] for item in manifest["inputs"] if item["role"] == "run"
    }
    if not recorded or "peaks" in batch.sources:
        known = {item["sha256"] for item in manifest["inputs"]}
        return then.exists() or (
            "peaks" in batch.sources and sha256(batch.sources["peaks"]) in known
        )
    # Two batches may borrow the same calibrators, but not the same case sample.
    samples = [row.file for row in batch.injections if row.type == "sample"]
    files = [row.file for row in batch.injections]
    telling = samples if samples and not set(recorded) <= set(files) else files
    return any(hashes(file) in recorded.values() for file in telling)
