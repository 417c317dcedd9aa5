"""Read the `manifest.json` of a results folder, and check its seal."""

import json
from pathlib import Path
from typing import Any

from pipeline.errors import InputError
from pipeline.files.hashing import of_text

MANIFEST = "manifest.json"
FORMAT = 1


Manifest = dict[str, Any]


SEAL = "manifest_sha256"


def seal(manifest: Manifest) -> str:
    return of_text(
        json.dumps({key: value for key, value in manifest.items() if key != SEAL}, sort_keys=True)
    )


def is_sealed(manifest: Manifest) -> bool:
    return manifest.get(SEAL) == seal(manifest)


def read_manifest(folder: Path) -> Manifest:
    path = folder / MANIFEST
    if not path.is_file():
        raise InputError(
            f"{folder}: there is no {MANIFEST}. Name a folder that toxpeak has written results in."
        )
    try:
        manifest: Manifest = json.loads(path.read_bytes())
        later = manifest["format"] > FORMAT
        (
            dict(manifest["outputs"]),
            [
                (item["role"], item["name"], item["path"], item["sha256"])
                for item in manifest["inputs"]
            ],
        )
    except (ValueError, KeyError, TypeError, RecursionError):
        raise DamagedManifestError(
            f"{path}: it is damaged. Restore it from a backup, or run the batch again."
        ) from None
    if later:
        raise InputError(
            f"{path}: format {manifest['format']} is from a later toxpeak. Install that one."
        )
    return manifest


class DamagedManifestError(InputError):
    """The manifest is not the JSON that we wrote."""
