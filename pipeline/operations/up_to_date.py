"""Whether a folder's results are already those that processing a batch would give."""

from pathlib import Path

from pipeline.errors import InputError
from pipeline.files.hashing import sha256
from pipeline.files.manifest import Manifest, is_sealed, read_manifest
from pipeline.inputs.batch import Batch
from pipeline.peaks import ALGORITHM
from pipeline.readers.runs.locate import locate_run
from pipeline.versions import version


def manifest_in(folder: Path) -> Manifest | None:
    """None unless the folder holds a batch's results, with their manifest as it was written."""
    try:
        manifest = read_manifest(folder)
    except InputError:
        return None
    return manifest if manifest.get("kind") == "batch" and is_sealed(manifest) else None


def has_same_files(manifest: Manifest, batch: Batch) -> bool:
    """Whether the batch's files are those that were processed, by whichever release."""
    return manifest["method"]["name"] == batch.method.name and _same_hashes(manifest, batch, ())


def has_same_inputs(manifest: Manifest, batch: Batch) -> bool:
    """The method and rules are compared as they were resolved, whatever has become of their files."""
    return all(
        manifest[name] == model.model_dump(mode="json", exclude_none=True)
        for name, model in (("method", batch.method), ("rules", batch.rules))
    ) and _same_hashes(manifest, batch, ("method", "rules", "validation"))


def _same_hashes(manifest: Manifest, batch: Batch, ignored: tuple[str, ...]) -> bool:
    """Runs are hashed only if all else agrees."""
    sources = {
        item["role"]: item["sha256"]
        for item in manifest["inputs"]
        if item["role"] != "run" and not item["role"].startswith(ignored)
    }
    if sources != {
        role: sha256(path) for role, path in batch.sources.items() if not role.startswith(ignored)
    }:
        return False
    runs = {item["name"]: item["sha256"] for item in manifest["inputs"] if item["role"] == "run"}
    files = [row.file for row in batch.injections]
    return "peaks" in batch.sources or (
        set(runs) <= set(files) and all(runs.get(file) == _hash_of(batch, file) for file in files)
    )


def has_same_software(manifest: Manifest) -> bool:
    software = manifest["software"]
    return bool(
        software["toxpeak"] == version("toxpeak") and software["integration_algorithm"] == ALGORITHM
    )


def _hash_of(batch: Batch, file: str) -> str | None:
    try:
        return sha256(locate_run(batch.folder, file))
    except InputError:
        return None
