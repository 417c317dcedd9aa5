"""Read the `manifest.json` of a results folder, and check its seal."""

import json
from pathlib import Path
from typing import Any

from pipeline.errors import InputError
from pipeline.files.hashing import of_text
from pipeline.messages import message

MANIFEST = "manifest.json"
FORMAT = 2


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
            message(
                "{folder}: there is no {manifest}. Name a folder that toxpeak has written results in.",
                folder=folder,
                manifest=MANIFEST,
            )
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
            message(
                "{path}: it is damaged. Restore it from a backup, or run the batch again.",
                path=path,
            )
        ) from None
    if later:
        raise InputError(
            message(
                "{path}: format {number} is from a later toxpeak. Install that one.",
                path=path,
                number=manifest["format"],
            )
        )
    return manifest


class DamagedManifestError(InputError):
    """The manifest is not the JSON that we wrote."""
