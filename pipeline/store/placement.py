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
from pipeline.store.review_log import LOG

RunHashes = Callable[[str], str | None]


def place(root: Path, batch: Batch, out: str | Path | None) -> tuple[Path, str]:
    """`out`, or else the batch's own folder in `root`; and what to tell the user of it, if anything."""
    folder = Path(out or own_folder(root, batch))
    manifest = _manifest(folder)
    if manifest and not _is_of(batch, _run_hashes(batch), manifest, folder):
        return folder, message(
            "{folder} held the results of another batch, {other}. They are now in its history folder.",
            folder=folder,
            other=manifest.get("batch_folder", "?"),
        )
    if not out and folder.name != batch.folder.name:
        return folder, message(
            "Another batch has the name {name}, so these results are in {folder}.",
            name=batch.folder.name,
            folder=folder,
        )
    return folder, ""


def own_folder(root: Path, batch: Batch, replace: bool = True) -> Path:
    """`root/batch1`; or, if that holds another batch's results, `batch1~feb`, `batch1~2` and so on.

    A script that fills one working folder again and again reads its results from one place. So with
    `replace`, the results of other runs that lay at the same path give way, unless they were reviewed.
    """
    name, hashes = batch.folder.name, _run_hashes(batch)
    plain = root / name
    namesakes = [
        folder
        for folder in (sorted(root.iterdir()) if root.is_dir() else ())
        if folder.name.startswith(f"{name}~")
    ]
    taken = {folder: found for folder in (plain, *namesakes) if (found := _manifest(folder))}
    for folder, manifest in taken.items():
        if _is_of(batch, hashes, manifest, folder):
            return folder
    for folder, manifest in taken.items() if replace else ():
        is_reviewed = manifest.get("signatures") or (folder / LOG).exists()
        if manifest.get("batch_folder") == str(batch.folder) and not is_reviewed:
            return folder
    holder = taken.get(plain)
    if holder is None:
        return plain
    neighbours = Path(holder.get("batch_folder", "")).parent == batch.folder.parent
    endings = chain([] if neighbours else [batch.folder.parent.name[:20]], count(2))
    folders = (root / f"{name}~{ending}" for ending in endings if ending)
    return next(folder for folder in folders if _manifest(folder) is None)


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
    # Two batches may borrow the same calibrators, but not the same case sample. In a batch whose
    # only samples were injected again, their names remain.
    samples = [row for row in batch.injections if row.type == "sample"]
    named = {row["sample"] for row in manifest["sequence"] if row["type"] == "sample"}
    is_corrected = then.exists() and any(row.sample in named for row in samples)
    telling = samples if samples and named and not is_corrected else batch.injections
    return any(hashes(row.file) in recorded.values() for row in telling)
