"""The laboratory's particulars and Word template, as they were when the batch was processed.

The results keep a copy of both. A review writes the reports again, perhaps long after the
laboratory has changed the originals.
"""

import shutil
from dataclasses import dataclass
from pathlib import Path

from pipeline.errors import InputError
from pipeline.files.hashing import sha256
from pipeline.inputs.laboratory import NO_TEMPLATE, InEither, Laboratory, read_laboratory
from pipeline.messages import message
from pipeline.report.html import ASSETS
from pipeline.results.outcome import ReviewedBatch
from pipeline.store.folder import role_key
from pipeline.text import Language

COPIES = "report-form"
_NAMES = {"laboratory": "laboratory.yaml", "template": "template.docx"}


@dataclass(frozen=True, slots=True)
class Letterhead:
    """`files` are by role. Without a `template` among them, no Word files are written."""

    laboratory: Laboratory
    files: dict[str, Path]

    def keep_in(self, folder: Path) -> None:
        for role, path in self.files.items():
            (folder / COPIES).mkdir(exist_ok=True)
            shutil.copyfile(path, folder / COPIES / _NAMES[role])


def letterhead_of(reviewed: ReviewedBatch, results: Path, lang: Language) -> Letterhead:
    sources = reviewed.batch.sources
    if "laboratory" not in sources:
        return Letterhead(Laboratory(name=InEither()), {})
    files = {role: _as_hashed(reviewed, role, results) for role in _NAMES if role in sources}
    laboratory = read_laboratory(files["laboratory"])
    if (laboratory.template or "").casefold() != NO_TEMPLATE:
        files.setdefault("template", ASSETS / f"case.{lang}.docx")
    return Letterhead(laboratory, files)


def _as_hashed(reviewed: ReviewedBatch, role: str, results: Path) -> Path:
    original = reviewed.batch.sources[role]
    for path in (original, results / COPIES / _NAMES[role]):
        if path.is_file() and sha256(path) == reviewed.hashes[role_key(role)]:
            return path
    raise InputError(
        message(
            "{path}: it is missing or has changed since the batch was processed, and the results "
            "hold no copy of it. Restore it, or run the batch again.",
            path=original,
        )
    )
