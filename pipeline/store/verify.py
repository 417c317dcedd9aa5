"""Compare a results folder, its inputs, its review log and its signatures with their record."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from pipeline.errors import InputError
from pipeline.files.hashing import is_as_recorded
from pipeline.files.manifest import (
    MANIFEST,
    DamagedManifestError,
    Manifest,
    is_sealed,
    read_manifest,
)
from pipeline.messages import joined, message
from pipeline.records.review_entry import LogEntry
from pipeline.records.signature import Signature
from pipeline.store.folder import HISTORY, is_interrupted, locked
from pipeline.store.input_paths import InputPaths
from pipeline.store.keys import Keys
from pipeline.store.manifest import recorded_input
from pipeline.store.review_log import LOG, check_log
from pipeline.store.signatures import (
    SIGNED_TABLES,
    person,
    signature_faults,
    signatures_in,
    standing,
)


@dataclass(slots=True)
class Verification:
    """`differences` is empty when all is as recorded. `notes` are no differences."""

    checked: int = 0
    differences: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def verify(
    results: str | Path, batch: str | Path | None = None, keys: str | Path | None = None
) -> Verification:
    """`batch` is where the inputs are now, if they did not move together with the results.

    With `keys`, a folder of them, each signature must be by a key that it holds for that name.
    """
    folder, found = Path(results), Verification()
    if keys and not Path(keys).is_dir():
        raise InputError(
            message("{path}: there is no such folder. Name the folder of keys.", path=keys)
        )
    if is_interrupted(folder):
        with locked(folder):
            found.notes.append(
                message("An interrupted run had written its results; they are now in place.")
            )
    try:
        manifest = read_manifest(folder)
    except DamagedManifestError:
        return Verification(1, [_unreadable("")])
    places = InputPaths(manifest, folder, Path(batch) if batch else None)
    for item in manifest["inputs"]:
        label = message("input {name}", name=item["name"])
        found.differences += _compare(label, recorded_input(places, item), item["sha256"])
    if not places.batch_folder.is_dir():
        found.notes.append(
            message(
                "The batch is no longer in {path}. Say where it is with --batch.",
                path=places.batch_folder,
            )
        )
    pages = [name for name in manifest["outputs"] if name not in SIGNED_TABLES]
    found.differences += _seal(manifest, "")
    found.differences += _outputs(folder, manifest, "", manifest["outputs"].keys() - pages)
    unsigned = [*_outputs(folder, manifest, "", pages)]
    entries, faults = check_log(folder, manifest.get("review"))
    found.differences += [message("log {name}: {fault}", name=LOG, fault=f) for f in faults]
    found.checked = len(manifest["inputs"]) + len(manifest["outputs"]) + len(entries) + 1
    signatures = standing(manifest, entries)
    unsigned += _check_history(folder, entries, signatures, found)
    _check_signatures(manifest, entries, Keys(Path(keys)) if keys else None, found)
    if signatures and not found.differences:  # else nobody has signed what is in the folder now
        found.notes += _signed_by(signatures, bool(keys), bool(unsigned))
    found.differences += unsigned
    return found


def _check_history(
    folder: Path, log: Sequence[LogEntry], present: Sequence[Signature], found: Verification
) -> list[str]:
    """A signature on earlier results must still stand, or have been withdrawn in the log.

    Gives the differences in their files, which no present signature covers.
    """
    of_files = list[str]()
    for earlier in sorted((folder / HISTORY).glob(f"*/{MANIFEST}")):
        prefix = f"{HISTORY}/{earlier.parent.name}/"
        try:
            old = read_manifest(earlier.parent)
        except DamagedManifestError:
            found.differences.append(_unreadable(prefix))
            continue
        found.differences += _seal(old, prefix)
        of_files += _outputs(earlier.parent, old, prefix, old["outputs"])
        found.differences += [joined((prefix, fault), ": ") for fault in signature_faults(old)]
        found.differences += [
            message(
                "{place}: the signature of {name} is gone, and nobody reopened the results",
                place=prefix,
                name=signature.name,
            )
            for signature in standing(old, log)
            if signature not in present
        ]
        found.checked += len(old["outputs"]) + 1
    return of_files


def _check_signatures(
    manifest: Manifest, log: Sequence[LogEntry], keys: Keys | None, found: Verification
) -> None:
    signatures = standing(manifest, log)
    pending = len(log) - (manifest.get("review") or {}).get("entries", 0)
    if pending > 0 and signatures:
        found.differences.append(
            message("log {name}: it was added to after the results were signed", name=LOG)
        )
    elif pending > 0:
        found.notes.append(
            message(
                "The results do not yet include the log's last {count} entries. "
                "Save them in `toxpeak review`, or run the batch again.",
                count=pending,
            )
        )
    found.checked += len(signatures_in(manifest))
    found.differences += signature_faults(manifest)
    found.notes += [
        message("Reopened by {name} at {time}: {reason}", name=e.user, time=e.time, reason=e.reason)
        for e in log
        if e.action == "reopen"
    ]
    if keys and manifest.get("kind") == "batch":
        found.differences += _against(keys, signatures)


def _against(keys: Keys, signatures: Sequence[Signature]) -> Iterator[str]:
    if not signatures:
        yield message("signatures: there are none to check against the keys")
    held = {(person(key.name), key.public_key) for key in keys.every()}
    for signature in signatures:
        if (person(signature.name), signature.public_key) not in held:
            yield message(
                "signature of {name}: {folder} does not hold its key under that name",
                name=signature.name,
                folder=keys.folder,
            )


def _signed_by(
    signatures: Sequence[Signature], keys_known: bool, others_differ: bool
) -> Iterator[str]:
    for signature in signatures:
        yield message(
            "Signed by the {role} {name} at {time}, with the key {key}.",
            role=message("analyst") if signature.role == "analyst" else message("reviewer"),
            name=signature.name,
            time=signature.time,
            key=signature.fingerprint,
        )
    if len(signatures) == 1:
        yield message("No reviewer has signed.")
    if others_differ:
        yield message(
            "The inputs, the tables and the review log are as they were signed. "
            "The files that differ are not signed: do not issue them."
        )
    if not keys_known:
        yield message(
            "Whose keys these are was not checked. Give --keys, or compare them yourself."
        )


def _unreadable(prefix: str) -> str:
    return message("output {name}: changed, and no longer readable", name=prefix + MANIFEST)


def _seal(manifest: Manifest, prefix: str) -> Iterator[str]:
    if not is_sealed(manifest):
        yield message("{what}: changed", what=message("output {name}", name=prefix + MANIFEST))


def _outputs(folder: Path, manifest: Manifest, prefix: str, names: Iterable[str]) -> Iterator[str]:
    for name in sorted(names):
        label = message("output {name}", name=prefix + name)
        yield from _compare(label, folder / name, manifest["outputs"][name])


def _compare(label: str, path: Path, digest: str) -> Iterator[str]:
    if not path.exists():
        yield message("{what}: missing", what=label)
    elif not is_as_recorded(path, digest):
        yield message("{what}: changed", what=label)
