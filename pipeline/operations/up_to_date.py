"""Whether a folder's results are already those that processing a batch would give."""

from collections.abc import Callable
from pathlib import Path

from pipeline.errors import InputError
from pipeline.files.hashing import sha256
from pipeline.files.manifest import Manifest, is_sealed, read_manifest
from pipeline.inputs.batch import Batch
from pipeline.peaks import ALGORITHM
from pipeline.readers.runs.locate import locate_run
from pipeline.versions import version

_OF_METHOD = ("method", "rules", "validation")  # how the roles of its files begin


def manifest_in(folder: Path) -> Manifest | None:
    """None unless the folder holds a batch's results, with their manifest as it was written."""
    try:
        manifest = read_manifest(folder)
    except InputError:
        return None
    return manifest if manifest.get("kind") == "batch" and is_sealed(manifest) else None


def has_same_files(manifest: Manifest, batch: Batch) -> bool:
    """Whether the sheet and the runs are those that were processed."""
    return _same_hashes(manifest, batch, (*_OF_METHOD, "profile", "laboratory", "template"))


def has_same_method(manifest: Manifest, batch: Batch) -> bool:
    """Its files are the same, whichever release read them; or they say the same in other words."""
    return _same_as_resolved(manifest, batch) or (
        manifest["method"]["name"] == batch.method.name
        and _same_sources(manifest, batch, lambda role: role.startswith(_OF_METHOD))
    )


def has_same_own_method(manifest: Manifest, batch: Batch) -> bool:
    """False if a file of the method that lies in the batch's folder has changed."""
    own = [
        role
        for role, path in batch.sources.items()
        if role.startswith(_OF_METHOD) and path.is_relative_to(batch.folder)
    ]
    return _same_sources(manifest, batch, own.__contains__)


def has_same_inputs(manifest: Manifest, batch: Batch) -> bool:
    """The method and rules are compared as they were resolved, whatever has become of their files."""
    return _same_as_resolved(manifest, batch) and _same_hashes(manifest, batch, _OF_METHOD)


def _same_as_resolved(manifest: Manifest, batch: Batch) -> bool:
    return all(
        manifest[name] == model.model_dump(mode="json", exclude_none=True)
        for name, model in (("method", batch.method), ("rules", batch.rules))
    )


def _same_sources(manifest: Manifest, batch: Batch, counts: Callable[[str], bool]) -> bool:
    recorded = {i["role"]: i["sha256"] for i in manifest["inputs"] if counts(i["role"])}
    return recorded == {role: sha256(path) for role, path in batch.sources.items() if counts(role)}


def _same_hashes(manifest: Manifest, batch: Batch, ignored: tuple[str, ...]) -> bool:
    """Runs are hashed only if all else agrees."""
    if not _same_sources(manifest, batch, lambda role: not role.startswith(("run", *ignored))):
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
