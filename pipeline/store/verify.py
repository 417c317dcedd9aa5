"""Compare a results folder, its inputs and its review log with their recorded hashes."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from pipeline.files.hashing import sha256
from pipeline.files.manifest import (
    MANIFEST,
    DamagedManifestError,
    Manifest,
    is_sealed,
    read_manifest,
)
from pipeline.store.folder import HISTORY, is_interrupted, locked
from pipeline.store.input_paths import InputPaths
from pipeline.store.review_log import LOG, check_log


@dataclass(slots=True)
class Verification:
    """`differences` is empty when all is as recorded. `notes` are no differences."""

    checked: int = 0
    differences: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def verify(results: str | Path, batch: str | Path | None = None) -> Verification:
    """`batch` is where the inputs are now, if they did not move together with the results."""
    folder, found = Path(results), Verification()
    if is_interrupted(folder):
        with locked(folder):
            found.notes.append("An interrupted run had written its results; they are now in place.")
    try:
        manifest = read_manifest(folder)
    except DamagedManifestError:
        return Verification(1, [f"output {MANIFEST}: changed, and no longer readable"])
    places = InputPaths(manifest, folder, Path(batch) if batch else None)
    for item in manifest["inputs"]:
        found.differences += _compare(f"input {item['name']}", places.path(item), item["sha256"])
    if not places.batch_folder.is_dir():
        found.notes.append(
            f"The batch is no longer in {places.batch_folder}. Say where it is with --batch."
        )
    found.differences += _outputs(folder, manifest, "")
    entries, faults = check_log(folder, manifest.get("review"))
    found.differences += [f"log {LOG}: {fault}" for fault in faults]
    found.checked = len(manifest["inputs"]) + len(manifest["outputs"]) + len(entries) + 1
    pending = len(entries) - (manifest.get("review") or {}).get("entries", 0)
    if pending > 0:
        found.notes.append(
            f"The results do not yet include the log's last {pending} entries. Run the batch again."
        )
    for earlier in sorted((folder / HISTORY).glob(f"*/{MANIFEST}")):
        prefix = f"{HISTORY}/{earlier.parent.name}/"
        try:
            old = read_manifest(earlier.parent)
        except DamagedManifestError:
            found.differences.append(f"output {prefix}{MANIFEST}: changed, and no longer readable")
            continue
        found.differences += _outputs(earlier.parent, old, prefix)
        found.checked += len(old["outputs"]) + 1
    return found


def _outputs(folder: Path, manifest: Manifest, prefix: str) -> Iterator[str]:
    if not is_sealed(manifest):
        yield f"output {prefix}{MANIFEST}: changed"
    for name, digest in manifest["outputs"].items():
        yield from _compare(f"output {prefix}{name}", folder / name, digest)


def _compare(label: str, path: Path, digest: str) -> Iterator[str]:
    if not path.exists():
        yield f"{label}: missing"
    elif sha256(path) != digest:
        yield f"{label}: changed"
