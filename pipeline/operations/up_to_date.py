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


def has_same_inputs(manifest: Manifest, batch: Batch) -> bool:
    """The cheap comparisons come first; runs are hashed only if all else agrees."""
    for name, model in (("method", batch.method), ("rules", batch.rules)):
        if manifest[name] != model.model_dump(mode="json", exclude_none=True):
            return False
    sources = {
        item["role"]: item["sha256"]
        for item in manifest["inputs"]
        if item["role"] in ("sequence", "peaks")
    }
    if sources != {
        role: sha256(path) for role, path in batch.sources.items() if role in ("sequence", "peaks")
    }:
        return False
    runs = {item["name"]: item["sha256"] for item in manifest["inputs"] if item["role"] == "run"}
    return "peaks" in batch.sources or all(
        runs.get(row.file) == _hash_of(batch, row.file) for row in batch.injections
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
