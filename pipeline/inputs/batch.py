"""A batch: its method, rules and injections, checked before any work is done."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from pipeline.errors import InputError
from pipeline.inputs.injection import Injection
from pipeline.inputs.library import built_in
from pipeline.inputs.method import Method
from pipeline.inputs.method_file import LoadedMethod, load_method
from pipeline.inputs.rules import RuleSet
from pipeline.inputs.run_files import with_run_facts
from pipeline.inputs.sequence import SequenceSheet, read_sequence
from pipeline.inputs.sequence.doubts import OTHER_SHEET
from pipeline.text import Text

METHOD_FILES = ("method.yaml", "method.yml")
LABORATORY_FILES = ("laboratory.yaml", "laboratory.yml")
SEQUENCE_FILES = ("sequence.csv", "sequence.xlsx", "sequence.tsv", "sequence.txt", "sequence.xls")


@dataclass(frozen=True, slots=True)
class Batch:
    """`sources` are the files that it was made from, by role: `method`, `sequence`, `peaks`…

    `unused_columns` are the sheet's headings that nothing was taken from, and `sheet_doubts` the
    questions that the sheet leaves open.
    """

    folder: Path
    method: Method
    rules: RuleSet
    injections: tuple[Injection, ...]
    sources: Mapping[str, Path] = field(default_factory=dict)
    unused_columns: tuple[str, ...] = ()
    sheet_doubts: tuple[Text, ...] = ()

    def method_for(self, injection: Injection) -> Method:
        """The method of the instrument that `injection` ran on."""
        return self.method if injection.purpose == "identification" else self.method.assay_method


def case_samples(batch: Batch) -> list[str]:
    """In the order of their first injections."""
    return list(dict.fromkeys([row.sample for row in batch.injections if row.type == "sample"]))


def load_batch(
    folder: str | Path,
    method: str | Path | LoadedMethod | None = None,
    sequence: str | Path | None = None,
    peaks: str | Path | None = None,
    profile: str | Path | None = None,
    laboratory: str | Path | None = None,
) -> Batch:
    """Read a batch's method and sheet. One `InputError` lists the problems of both.

    Of the runs, only the headers are read, for their time stamps; and runs of equal size are compared.
    """
    folder = Path(folder)
    if not folder.is_dir():
        raise InputError(
            f"{folder}: there is no such folder. Name the folder that holds the batch."
        )
    problems: list[str] = []
    loaded, sheet, sources = None, SequenceSheet(()), {}
    try:
        loaded = (
            method if isinstance(method, LoadedMethod) else load_method(method or method_in(folder))
        )
    except InputError as error:
        problems += error.problems
    try:
        sources["sequence"] = Path(sequence) if sequence else sequence_in(folder)
        sheet = read_sequence(sources["sequence"], loaded.method if loaded else None)
    except InputError as error:
        problems += error.problems
    if problems or loaded is None:
        raise InputError(*problems)
    sources |= {role: path for role, path in loaded.sources.items() if role != "profile"}
    sources |= {"peaks": Path(peaks)} if peaks else _profile(folder, loaded, profile)
    sources |= _laboratory(folder, loaded, laboratory)
    absolute = {role: path.resolve() for role, path in sources.items()}
    injections, doubts = with_run_facts(folder, sheet.injections)
    others = [] if sequence else files_named(folder, SEQUENCE_FILES)[1:]
    doubts += tuple(OTHER_SHEET.format(used=sources["sequence"].name, other=o.name) for o in others)
    return Batch(
        folder.resolve(),
        loaded.method,
        loaded.rules,
        injections,
        absolute,
        sheet.unused_columns,
        (*sheet.doubts, *doubts),
    )


def _profile(folder: Path, loaded: LoadedMethod, given: str | Path | None) -> dict[str, Path]:
    named = loaded.method.profile
    path = Path(given) if given else loaded.sources.get("profile", named and folder / named)
    if path and not path.is_file():
        raise InputError(
            f"{path}: there is no such profile. Correct its name, or make it with `toxpeak teach`."
        )
    return {"profile": path} if path else {}


def _laboratory(folder: Path, loaded: LoadedMethod, given: str | Path | None) -> dict[str, Path]:
    """In the batch, else beside the method."""
    if given and not Path(given).is_file():
        raise InputError(f"{given}: there is no such file. Correct --laboratory.")
    method = loaded.sources.get("method")
    places = [folder, method.parent] if method else [folder]
    found = (path for place in places for path in files_named(place, LABORATORY_FILES))
    path = Path(given) if given else next(found, None)
    return {"laboratory": path} if path else {}


def files_named(folder: Path, names: tuple[str, ...]) -> list[Path]:
    """The files of a folder with one of `names`, in any letter case, in the order of `names`."""
    present = {path.name.lower(): path for path in folder.iterdir()}
    return [present[name] for name in names if name in present]


def sequence_in(folder: Path) -> Path:
    for path in files_named(folder, SEQUENCE_FILES):
        return path
    raise InputError(
        f"{folder}: there is no sequence.csv or sequence.xlsx. "
        "Name the sheet with --sequence, or draft one with `toxpeak init`."
    )


def method_in(folder: Path) -> Path:
    for path in files_named(folder, METHOD_FILES):
        return path
    raise InputError(
        f"{folder}: there is no method.yaml. Give --method a file or one of "
        f"{', '.join(built_in('methods'))}, or draft one with `toxpeak init`."
    )
