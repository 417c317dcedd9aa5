"""`manifest.json`: what went in, what came out, and with which method, rules and software."""

import glob
import json
import platform
from collections.abc import Mapping
from dataclasses import asdict
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from pipeline.errors import InputError
from pipeline.files.hashing import parts_of, sha256
from pipeline.files.manifest import FORMAT, MANIFEST, SEAL, Manifest, is_sealed, seal
from pipeline.inputs.batch import Batch
from pipeline.inputs.documents import parse_document
from pipeline.inputs.injection import Injection
from pipeline.inputs.method import Method
from pipeline.inputs.method_file import LoadedMethod
from pipeline.inputs.rules import RuleSet
from pipeline.inputs.run_files import alike, split_sample, with_copies
from pipeline.messages import in_language, message
from pipeline.peaks import ALGORITHM
from pipeline.results.outcome import ReviewedBatch
from pipeline.results.overview import BatchOverview
from pipeline.store.folder import role_key
from pipeline.store.input_paths import InputPaths
from pipeline.store.signatures import check_signed_results
from pipeline.store.table_language import table_language
from pipeline.text import Language, Text
from pipeline.versions import version

_LIBRARIES = ("toxpeak", "numpy", "scipy", "pyopenms", "rainbow-api", "pydantic", "prefect")


def write_manifest(
    staging: Path, folder: Path, kind: str, inputs: list[dict[str, Any]], **facts: Any
) -> None:
    """Hash everything in `staging`, whose final place is `folder`."""
    manifest = {
        "format": FORMAT,
        "kind": kind,
        "created": datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ"),
        "software": {name: version(name) for name in _LIBRARIES}
        | {"python": platform.python_version(), "integration_algorithm": ALGORITHM},
        "results_folder": str(folder.resolve()),
        "inputs": inputs,
        "outputs": {
            path.relative_to(staging).as_posix(): sha256(path) for path in parts_of(staging)
        },
        **facts,
    }
    check_signed_results(folder, manifest)
    text = json.dumps(manifest | {SEAL: seal(manifest)}, ensure_ascii=False, indent=1)
    (staging / MANIFEST).write_text(
        text + "\n", encoding="utf-8", errors="backslashreplace", newline="\n"
    )


def write_batch_manifest(
    staging: Path,
    folder: Path,
    reviewed: ReviewedBatch,
    overview: BatchOverview,
    runs: Mapping[str, Path],
    lang: Language,
) -> None:
    batch, review = reviewed.review.unreviewed or reviewed.batch, reviewed.review
    problems = (*reviewed.table.unreadable.values(), *reviewed.table.warnings)
    write_manifest(
        staging,
        folder,
        "batch",
        **signed_facts(reviewed, runs),
        batch_folder=str(batch.folder),
        language=lang,
        table_language=table_language(lang),
        integrated_by=reviewed.table.imported_from or "toxpeak",
        unreadable=dict(reviewed.table.unreadable),
        warnings=list(reviewed.table.warnings),
        problems_zh={problem: in_language(problem, "zh") for problem in problems},
        verdicts=dict(sorted(overview.verdicts.items())),
        attention=len(overview.attention),
        departures=[text.en for text in overview.departures],
        unused_columns=list(batch.unused_columns),
        sheet_doubts=[asdict(doubt) for doubt in batch.sheet_doubts],
        signatures=[*map(asdict, review.signatures)],
        reopened=[{"user": e.user, "time": e.time, "reason": e.reason} for e in review.reopenings],
    )


def signed_facts(reviewed: ReviewedBatch, runs: Mapping[str, Path]) -> dict[str, Any]:
    """The part of a manifest that a signature covers, besides the tables."""
    batch, log = reviewed.review.unreviewed or reviewed.batch, reviewed.review.log
    inputs: list[dict[str, Any]] = [
        {
            "role": role,
            "name": path.name,
            "path": str(path),
            "sha256": reviewed.hashes[role_key(role)],
        }
        for role, path in batch.sources.items()
    ]
    for file, path in runs.items():
        converted = (
            {"converted_sha256": reviewed.converted[file]} if file in reviewed.converted else {}
        )
        inputs.append(
            {"role": "run", "name": file, "path": str(path), "sha256": reviewed.hashes[file]}
            | converted
            | ({"native": dict(reviewed.native[file])} if file in reviewed.native else {})
        )
    return {
        "inputs": inputs,
        "review": {"entries": len(log), "head": log[-1].hash if log else None},
        "method": batch.method.model_dump(mode="json", exclude_none=True),
        "rules": batch.rules.model_dump(mode="json", exclude_none=True),
        "sequence": [_stored_row(injection) for injection in batch.injections],
    }


def _stored_row(injection: Injection) -> dict[str, Any]:
    acquired = injection.acquired.isoformat() if injection.acquired else None
    return asdict(injection) | {"absent": sorted(injection.absent), "acquired": acquired}


def _recorded_row(row: Mapping[str, Any]) -> Injection:
    """A field that the row lacks keeps its default."""
    acquired = row.get("acquired")
    typed = {
        "absent": frozenset(row.get("absent", ())),
        "acquired": datetime.fromisoformat(acquired) if acquired else None,
        "same_run_as": tuple(row.get("same_run_as", ())),
        "doubts": tuple(Text(**doubt) for doubt in row.get("doubts", ())),
    }
    return Injection(**{**row, **typed})


def _recorded_copies(manifest: Manifest) -> list[list[str]]:
    """Where the rows do not say which runs are the same, the runs' hashes do."""
    if any("same_run_as" in row for row in manifest["sequence"]):
        return []
    hashes = {
        item["name"]: item["sha256"]
        for item in manifest["inputs"]
        if item["role"] == "run" and item["name"] not in manifest["unreadable"]
    }
    return alike(hashes, lambda file: (hashes[file], split_sample(file)[1].casefold()))


def recorded_input(places: InputPaths, item: dict[str, Any]) -> Path:
    """Where an input is now. A profile that was saved to since has its earlier revisions beside it."""
    path = places.path(item)
    if item["role"] != "profile":
        return path
    versions = (path, *sorted(path.parent.glob(f"{glob.escape(path.stem)}.revision-*")))
    return next((own for own in versions if own.is_file() and sha256(own) == item["sha256"]), path)


def recorded_method(manifest: Manifest, folder: Path) -> LoadedMethod:
    """The method and rules as they were resolved then, whatever has become of their files."""
    source = folder / MANIFEST
    if manifest.get("kind") != "batch" or not is_sealed(manifest):
        cause = (
            message("it was changed after it was written")
            if manifest.get("kind") == "batch"
            else message("it is not a batch's")
        )
        raise InputError(
            message(
                "{path}: {cause}. Name a batch's results, or run the batch again.",
                path=source,
                cause=cause,
            )
        )
    return LoadedMethod(
        parse_document(manifest["method"], Method, source),
        parse_document(manifest["rules"], RuleSet, source),
        {},
    )


def recorded_batch(
    manifest: Manifest, folder: Path, batch_folder: Path, sources: Mapping[str, Path]
) -> Batch:
    loaded = recorded_method(manifest, folder)
    return Batch(
        batch_folder,
        loaded.method,
        loaded.rules,
        with_copies([*map(_recorded_row, manifest["sequence"])], _recorded_copies(manifest)),
        sources,
        tuple(manifest.get("unused_columns", ())),
        tuple(Text(**doubt) for doubt in manifest.get("sheet_doubts", ())),
    )
