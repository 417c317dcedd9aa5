"""Find the batches in an archive, and process one again. The archive is only ever read."""

import gc
import os
import shutil
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from pipeline.errors import InputError
from pipeline.files.hashing import of_text
from pipeline.files.manifest import MANIFEST, read_manifest
from pipeline.inputs.batch import (
    METHOD_FILES,
    SEQUENCE_FILES,
    Batch,
    files_named,
    load_batch,
    method_in,
)
from pipeline.inputs.folder_runs import runs_in
from pipeline.inputs.library import locate
from pipeline.inputs.method_checks import rule_problems
from pipeline.inputs.method_file import LoadedMethod, load_method
from pipeline.inputs.rules_file import load_rules_with_sources
from pipeline.messages import joined, message
from pipeline.operations.faults import described
from pipeline.operations.options import check_files
from pipeline.operations.up_to_date import has_same_inputs, has_same_software, manifest_in
from pipeline.stages.process import process
from pipeline.store.folder import CACHE, HISTORY, is_interrupted, locked, write_whole
from pipeline.store.input_paths import InputPaths
from pipeline.store.manifest import recorded_method
from pipeline.store.review_log import LOG, read_log
from pipeline.store.signatures import refuse_if_signed, signatures_on
from pipeline.store.table_language import recorded_table_language, table_language
from pipeline.text import Language

BATCHES = "batches"
_WAIT_FOR_LOCK_S = 60
_LONGEST_NAME = 40


@dataclass(frozen=True, slots=True)
class Archived:
    """`name` is the batch's path in the archive. `results` is where its latest results are, if anywhere."""

    name: str
    folder: Path
    results: Path | None = None


@dataclass(frozen=True, slots=True)
class Request:
    """A `method`, `rules`, `profile` or `laboratory` replaces each batch's recorded one."""

    out: Path
    method: str | None = None
    rules: str | None = None
    lang: Language = "en"
    profile: str | None = None
    laboratory: str | None = None


@dataclass(frozen=True, slots=True)
class Redone:
    """`before` holds the results to compare with, which may be `signed`. With a `problem` there are no new ones."""

    name: str
    out: Path
    before: Path | None = None
    problem: str = ""
    unreadable: int = 0
    signed: bool = False


def check_request(archive: Path, request: Request) -> None:
    if not archive.is_dir():
        raise InputError(
            message(
                "{archive}: there is no such folder. Name the folder that holds the batches.",
                archive=archive,
            )
        )
    if archive.resolve().is_relative_to(request.out.resolve()):
        raise InputError(
            message(
                "{out}: the archive is only read, and this folder holds it. Choose another --out.",
                out=request.out,
            )
        )
    refuse_if_signed(request.out)
    check_files(request.profile, request.laboratory)
    if request.method:
        load_method(request.method)
    if request.rules:
        load_rules_with_sources(locate("rules", request.rules, Path()))


def find_batches(
    archive: Path, out: Path, results: Sequence[Path] = (), method: str | None = None
) -> list[Archived]:
    """A batch is a folder that a manifest under `archive` or `results` names, or one with a sheet.

    Runs with no sheet are one too if `method`, or else their own method, has `naming`.
    """
    archive, batches = archive.resolve(), dict[Path, tuple[str, Path | None]]()
    for root in (archive, *results):
        for place, folders, files in os.walk(root.resolve()):
            folder, names = Path(place), {name.lower() for name in files}
            if root == archive and (
                names & set(SEQUENCE_FILES)
                or (batches.keys().isdisjoint(folder.parents) and _needs_no_sheet(folder, method))
            ):
                batches.setdefault(folder, ("", None))
            manifest = _claimed(folder) if MANIFEST in names else None
            if manifest and manifest.get("kind") == "batch":
                source = InputPaths(manifest, folder).batch_folder
                if (
                    source.is_relative_to(archive)
                    and manifest["created"] >= batches.get(source, ("",))[0]
                ):
                    batches[source] = (manifest["created"], folder)
            folders[:] = [
                name
                for name in sorted(folders)
                if not name.startswith(".")
                and folder / name != out.resolve()
                and not (manifest and name == HISTORY)
            ]
    if not batches:
        raise InputError(
            message(
                "{archive}: no folder in it has a sequence.csv or sequence.xlsx. Check the path.",
                archive=archive,
            )
        )
    return [
        Archived(
            folder.relative_to(archive).as_posix() if folder != archive else archive.name,
            folder,
            latest,
        )
        for folder, (_, latest) in sorted(batches.items())
    ]


def _needs_no_sheet(folder: Path, method: str | None) -> bool:
    """Runs beside a faulty method count, so that the fault is reported."""
    source = method or next(iter(files_named(folder, METHOD_FILES)), None)
    if source is None or not runs_in(folder):
        return False
    try:
        return bool(load_method(source).method.naming)
    except InputError:
        return True


def _claimed(folder: Path) -> dict[str, str] | None:
    try:
        return read_manifest(folder)
    except InputError:
        return None


def redo(archived: Archived, request: Request) -> Redone:
    """What is already done, as before an interruption, is left as it is. No fault is raised."""
    out = _results_folder(request.out / BATCHES, archived.name)
    try:
        batch = _batch(archived, request)
        if (archived.results or is_interrupted(out)) and not signatures_on(out):
            with locked(out, _WAIT_FOR_LOCK_S):
                _inherit(archived.results, out)
        if not _is_done(out, batch, request):
            process(batch, out, lang=request.lang)
            gc.collect(0)  # one batch's cycles must not wait for the next hundred
        earlier = sorted(
            (out / HISTORY).glob("*/results.csv"),
            key=lambda path: int(path.parent.name.partition("-")[0]),
        )
        return Redone(
            archived.name,
            out,
            archived.results or (earlier[-1].parent if earlier else None),
            unreadable=len(read_manifest(out)["unreadable"]),
            signed=bool(archived.results and signatures_on(archived.results)),
        )
    except Exception as error:  # one batch's fault must not stop the archive
        return Redone(archived.name, out, problem=described(error))


def _results_folder(root: Path, name: str) -> Path:
    """Batches may be nested in the archive. Their results are not, and fit Windows' short paths.

    A folder under a longer name, as release 0.1.0 gave them, is carried on with.
    """
    is_plain = "/" not in name and "~" not in name
    flat, digest = name.replace("/", "_"), f"~{of_text(name)[:8]}"
    long = root / (name if is_plain else flat[-80:] + digest)
    if len(long.name) <= _LONGEST_NAME or long.is_dir():
        return long
    return root / (flat[len(digest) - _LONGEST_NAME :] + digest)


def _batch(archived: Archived, request: Request) -> Batch:
    recorded, sources, names_profile = None, {}, False
    if archived.results:
        manifest = read_manifest(archived.results)
        places = InputPaths(manifest, archived.results, archived.folder)
        sources = {
            item["role"]: places.path(item) for item in manifest["inputs"] if item["role"] != "run"
        }
        recorded = None if request.method else recorded_method(manifest, archived.results)
        names_profile = "profile" in manifest["method"]
    loaded = recorded or load_method(request.method or method_in(archived.folder))
    if request.rules:
        loaded = _with_rules(loaded, request.rules)
    # A profile that a method names goes with that method; one from --profile, with the batch.
    is_replaced = request.method and (names_profile or loaded.method.profile)
    laboratory = sources.get("laboratory")
    return load_batch(
        archived.folder,
        loaded,
        sources.get("sequence"),
        sources.get("peaks"),
        request.profile or (None if is_replaced else sources.get("profile")),
        request.laboratory or (laboratory if laboratory and laboratory.is_file() else None),
    )


def _with_rules(loaded: LoadedMethod, name: str) -> LoadedMethod:
    rules, files = load_rules_with_sources(locate("rules", name, Path()))
    if problems := [
        joined([loaded.method.name, problem]) for problem in rule_problems(loaded.method, rules)
    ]:
        raise InputError(*problems)
    sources = {role: path for role, path in loaded.sources.items() if not role.startswith("rules")}
    sources |= {"rules": files[-1]} if files else {}
    return replace(
        loaded,
        method=loaded.method.model_copy(update={"rules": name}),
        rules=rules,
        sources=sources,
    )


def _inherit(results: Path | None, out: Path) -> None:
    """Take over the analyst's changes, and the integrations that were already made."""
    if results is None:
        return
    theirs, ours = read_log(results, read_manifest(results).get("review")), read_log(out)
    if theirs[: len(ours)] == ours and len(theirs) > len(ours):
        write_whole(out / LOG, (results / LOG).read_bytes())
    elif ours[: len(theirs)] != theirs:
        raise InputError(
            message(
                "{ours}: it and {theirs} were each added to. Choose another --out.",
                ours=out / LOG,
                theirs=results / LOG,
            )
        )
    if (results / CACHE).is_dir() and not (out / CACHE).exists():
        for entry in (path for path in (results / CACHE).iterdir() if path.is_file()):
            (out / CACHE).mkdir(exist_ok=True)
            shutil.copyfile(entry, out / CACHE / entry.name)


def _is_done(out: Path, batch: Batch, request: Request) -> bool:
    manifest = manifest_in(out)
    return bool(
        manifest
        and has_same_software(manifest)
        and manifest["language"] == request.lang
        and recorded_table_language(manifest) == table_language(request.lang)
        and manifest["review"]["entries"] == len(read_log(out))
        and not manifest["unreadable"]
        and has_same_inputs(manifest, batch)
    )
