"""Take up a batch's results again, for review or for a validation study."""

from dataclasses import dataclass, replace
from pathlib import Path

from pipeline.errors import InputError
from pipeline.files.hashing import is_as_recorded, sha256
from pipeline.files.manifest import Manifest, read_manifest
from pipeline.inputs.batch import Batch
from pipeline.messages import message, restated
from pipeline.peak_table import PeakTable
from pipeline.records.review_entry import LogEntry
from pipeline.stages.gather import IntegratedBatch, integrate_batch
from pipeline.stages.workers import Workers
from pipeline.store.folder import CACHE, role_key
from pipeline.store.input_paths import InputPaths
from pipeline.store.manifest import recorded_batch, recorded_input
from pipeline.store.peak_csv import read_peaks
from pipeline.store.review_log import read_log


@dataclass(frozen=True, slots=True)
class Reopened:
    """The batch as it was recorded, its automatic peak table, and its review log. No run is read."""

    manifest: Manifest
    batch: Batch
    integrated: IntegratedBatch
    log: list[LogEntry]


def reopen(results: Path, batch_folder: Path | None = None) -> Reopened:
    manifest = read_manifest(results)
    places = InputPaths(manifest, results, batch_folder)
    runs = [item for item in manifest["inputs"] if item["role"] == "run"]
    others = [item for item in manifest["inputs"] if item["role"] != "run"]
    batch = recorded_batch(
        manifest,
        results,
        places.batch_folder,
        {i["role"]: recorded_input(places, i) for i in others},
    )
    name = "peaks_automatic.csv" if "peaks_automatic.csv" in manifest["outputs"] else "peaks.csv"
    if not (results / name).is_file() or sha256(results / name) != manifest["outputs"][name]:
        raise InputError(
            message(
                "{path}: it is missing, or has changed since it was written. Run the batch again.",
                path=results / name,
            )
        )
    chinese = manifest.get("problems_zh", {})
    table = PeakTable(
        read_peaks(results / name),
        unreadable={f: restated(p, chinese.get(p, p)) for f, p in manifest["unreadable"].items()},
        warnings=tuple(restated(p, chinese.get(p, p)) for p in manifest["warnings"]),
    )
    if "peaks" in batch.sources:
        table = replace(table, imported_from=manifest["integrated_by"])
    integrated = IntegratedBatch(
        table,
        {role_key(item["role"]): item["sha256"] for item in others}
        | {item["name"]: item["sha256"] for item in runs},
        {item["name"]: places.path(item) for item in runs},
        {item["name"]: item["converted_sha256"] for item in runs if "converted_sha256" in item},
        native={item["name"]: item["native"] for item in runs if "native" in item},
    )
    return Reopened(manifest, batch, integrated, read_log(results, manifest["review"]))


def with_traces(opened: Reopened, results: Path) -> IntegratedBatch:
    """With what the pages plot, from the cache or else from the runs. Those must be unchanged."""
    integrated, sources = replace(opened.integrated, cache=results / CACHE), opened.batch.sources
    if "peaks" in sources:
        return integrated
    for file, path in integrated.runs.items():
        if not path.exists() or not is_as_recorded(path, integrated.hashes[file]):
            raise InputError(
                message(
                    "{path}: this run is missing, or has changed since it was processed. "
                    "Say where the batch is with --batch, or run it again.",
                    path=path,
                )
            )
    # The peaks are the recorded ones, so no other input need still be there.
    kept = {role: path for role, path in sources.items() if role == "profile" and path.is_file()}
    again = integrate_batch(Workers(), replace(opened.batch, sources=kept), integrated.cache)
    return replace(integrated, sketches=again.sketches)
