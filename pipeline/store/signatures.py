"""Signatures in a manifest: what they cover, whether they are true, and the lock that they set."""

import json
import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import astuple
from pathlib import Path
from typing import Any

from pipeline.errors import InputError
from pipeline.files.hashing import of_text
from pipeline.files.manifest import MANIFEST, DamagedManifestError, Manifest, read_manifest
from pipeline.messages import joined, message
from pipeline.records.review_entry import LogEntry
from pipeline.records.signature import ROLES, Signature
from pipeline.store.review_log import check_log

SIGNED_TABLES = (
    "calibration.csv calibration_points.csv checks.csv curves.csv measurements.csv peaks.csv "
    "peaks_automatic.csv results.csv uncertainty.csv weighing_plan.csv"
).split()


class LockedError(InputError):
    """The results are signed. Nothing changes them until they are reopened in review."""


def results_hash(manifest: Mapping[str, Any]) -> str:
    """Paths and pages are left out, so results can move, and pages can show who signed."""
    covered = {key: manifest.get(key) for key in ("review", "method", "rules", "sequence")}
    covered["inputs"] = sorted(
        [item["role"], item["name"] if item["role"] == "run" else "", item["sha256"]]
        for item in manifest["inputs"]
    )
    covered["tables"] = {name: manifest["outputs"].get(name) for name in SIGNED_TABLES}
    return of_text(json.dumps(covered, sort_keys=True))


def statement(role: str, name: str, time: str, results_sha256: str) -> bytes:
    """What a key signs."""
    return json.dumps(["toxpeak signature 1", role, name, time, results_sha256]).encode()


def signatures_in(manifest: Manifest) -> list[Signature]:
    """As recorded, and unchecked. An unreadable one counts as a false one, so that it still locks."""
    try:
        rows = manifest.get("signatures", ())
        return [Signature(**{key: f"{value}" for key, value in row.items()}) for row in rows]  # type: ignore[arg-type]
    except (TypeError, AttributeError):
        return [Signature("analyst", "?", "", "", "", "")]


def standing(manifest: Manifest, log: Sequence[LogEntry]) -> list[Signature]:
    """A reopening counts from when it is logged, even if the results could not be written then."""
    since = log[(manifest.get("review") or {}).get("entries", 0) :]
    return [] if any(entry.action == "reopen" for entry in since) else signatures_in(manifest)


def signatures_on(folder: Path) -> list[Signature]:
    """Those that stand on the results in a folder, the analyst's first. None if it holds no results."""
    try:
        manifest = read_manifest(folder) if (folder / MANIFEST).is_file() else {}
    except DamagedManifestError:
        return []
    return standing(manifest, check_log(folder)[0]) if manifest.get("signatures") else []


def refuse_if_signed(folder: Path) -> None:
    if signatures := signatures_on(folder):
        raise LockedError(
            message(
                "{folder}: these results are signed by {names}, and locked. "
                "Reopen them in `toxpeak review`, or choose another --out.",
                folder=folder,
                names=joined([signature.name for signature in signatures], " and "),
            )
        )


def check_signed_results(folder: Path, new: Manifest) -> None:
    """Before a manifest is written: signed results give way only to the same, with the same signatures."""
    old, signatures = signatures_on(folder), signatures_in(new)
    if signatures[: len(old)] != old:
        refuse_if_signed(folder)
    if any(signature.results_sha256 != results_hash(new) for signature in signatures):
        raise LockedError(
            message(
                "{folder}: this version of toxpeak does not give the tables that were signed. "
                "Use the version named in manifest.json, or reopen the results and sign again.",
                folder=folder,
            )
        )


def signature_faults(manifest: Manifest) -> list[str]:
    """What is wrong with a manifest's signatures."""
    signatures, faults = signatures_in(manifest), list[str]()
    for signature in signatures:
        if not _is_true(signature):
            faults.append(message("signature of {name}: it is false", name=signature.name))
        elif signature.results_sha256 != results_hash(manifest):
            faults.append(
                message("signature of {name}: it is for other results", name=signature.name)
            )
    in_order = tuple(signature.role for signature in signatures) == ROLES[: len(signatures)]
    if not in_order or (len(signatures) > 1 and same_person(signatures[0], signatures[1])):
        faults.append(message("signatures: they are not an analyst's and then another person's"))
    return faults


def same_person(first: Signature, second: Signature) -> bool:
    """By the key, or by a name that differs only in accents, punctuation or the order of its parts."""
    ours, theirs = _name_parts(first.name), _name_parts(second.name)
    return (
        first.public_key == second.public_key
        or "".join(ours) == "".join(theirs)
        or sorted(ours) == sorted(theirs)
    )


def _name_parts(name: str) -> list[str]:
    letters = unicodedata.normalize("NFKD", name).casefold()
    return re.findall(r"[^\W_]+", re.sub("[\u0300-\u036f]", "", letters)) or [name]


def person(name: str) -> str:
    """A name, however it was typed.

    >>> person(" Li  Ming ") == person("liming")
    True
    """
    return "".join(unicodedata.normalize("NFKC", name).casefold().split())


def _is_true(signature: Signature) -> bool:
    from cryptography.exceptions import InvalidSignature
    from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey

    try:
        key = Ed25519PublicKey.from_public_bytes(bytes.fromhex(signature.public_key))
        key.verify(bytes.fromhex(signature.value), statement(*astuple(signature)[:4]))
    except (InvalidSignature, ValueError):
        return False
    return True
