"""A batch: its method, rules and injections, checked before any work is done."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from pipeline.errors import InputError
from pipeline.inputs.derived_sheet import DERIVED_SHEET, derive_sheet, write_sheet
from pipeline.inputs.draft_marks import left_to_fill
from pipeline.inputs.injection import Injection
from pipeline.inputs.laboratory import laboratory_sources
from pipeline.inputs.library import built_in
from pipeline.inputs.method import Method
from pipeline.inputs.method_file import LoadedMethod, load_method
from pipeline.inputs.rules import RuleSet
from pipeline.inputs.run_files import with_run_facts
from pipeline.inputs.sequence import SequenceSheet, read_sequence
from pipeline.inputs.sequence.doubts import OTHER_SHEET
from pipeline.messages import as_message, joined, message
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


def write_derived_sheet(folder: Path, batch: Batch) -> None:
    """Keep the sheet that `naming` made. A batch with a sheet of its own has none."""
    if batch.method.naming and "sequence" not in batch.sources:
        write_sheet(folder / DERIVED_SHEET, batch.injections)


def load_batch(
    folder: str | Path,
    method: str | Path | LoadedMethod | None = None,
    sequence: str | Path | None = None,
    peaks: str | Path | None = None,
    profile: str | Path | None = None,
    laboratory: str | Path | None = None,
) -> Batch:
    """Read a batch's method and sheet. One `InputError` lists the problems of both.

    With no sheet, the method's `naming` makes one. `laboratory` is else looked for in the batch,
    and then beside the method. Of the runs, only the headers are read; and runs of equal size are
    compared.
    """
    folder = Path(folder)
    if not folder.is_dir():
        raise InputError(
            message(
                "{folder}: there is no such folder. Name the folder that holds the batch.",
                folder=folder,
            )
        )
    problems: list[str] = []
    loaded, sheet, sources = None, SequenceSheet(()), dict[str, Path]()
    with _collecting(problems):
        loaded = (
            method if isinstance(method, LoadedMethod) else load_method(method or method_in(folder))
        )
    with _collecting(problems):
        if sequence or files_named(folder, SEQUENCE_FILES):
            sources["sequence"] = Path(sequence) if sequence else sequence_in(folder)
            sheet = read_sequence(sources["sequence"], loaded.method if loaded else None)
        elif loaded and loaded.method.naming:
            sheet = derive_sheet(folder, loaded.method)
        elif loaded or not (method or files_named(folder, METHOD_FILES)):
            sequence_in(folder)  # says that there is none; a faulty method may have `naming`
    if loaded is None:
        raise InputError(*problems)
    sources |= {role: path for role, path in loaded.sources.items() if role != "profile"}
    with _collecting(problems):
        sources |= {"peaks": Path(peaks)} if peaks else _profile(folder, loaded, profile)
    with _collecting(problems):
        sources |= _laboratory(folder, loaded, laboratory)
    unfinished = left_to_fill(sources, loaded.method, sheet.injections)
    if problems:
        raise InputError(*problems, *map(as_message, unfinished))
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
        (*unfinished, *sheet.doubts, *doubts),
    )


@contextmanager
def _collecting(problems: list[str]) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        problems += error.problems


def _profile(folder: Path, loaded: LoadedMethod, given: str | Path | None) -> dict[str, Path]:
    named = loaded.method.profile
    path = Path(given) if given else loaded.sources.get("profile", named and folder / named)
    if path and not path.is_file():
        raise InputError(
            message(
                "{path}: there is no such profile. Correct its name, or make it with `toxpeak teach`.",
                path=path,
            )
        )
    return {"profile": path} if path else {}


def _laboratory(folder: Path, loaded: LoadedMethod, given: str | Path | None) -> dict[str, Path]:
    """In the batch, else beside the method."""
    if given and not Path(given).is_file():
        raise InputError(
            message("{path}: there is no such file. Correct --laboratory.", path=given)
        )
    method = loaded.sources.get("method")
    places = [folder, method.parent] if method else [folder]
    found = (path for place in places for path in files_named(place, LABORATORY_FILES))
    path = Path(given) if given else next(found, None)
    return laboratory_sources(path) if path else {}


def files_named(folder: Path, names: tuple[str, ...]) -> list[Path]:
    """The files of a folder with one of `names`, in any letter case, in the order of `names`."""
    present = {path.name.lower(): path for path in folder.iterdir()}
    return [present[name] for name in names if name in present]


def sequence_in(folder: Path) -> Path:
    for path in files_named(folder, SEQUENCE_FILES):
        return path
    raise InputError(
        message(
            "{folder}: there is no sequence.csv or sequence.xlsx. Name the sheet with --sequence, "
            "draft one with `toxpeak init`, or give the method `naming`.",
            folder=folder,
        )
    )


def method_in(folder: Path) -> Path:
    for path in files_named(folder, METHOD_FILES):
        return path
    raise InputError(
        message(
            "{folder}: there is no method.yaml. Give --method a file or one of {built_in}, or "
            "draft one with `toxpeak init`.",
            folder=folder,
            built_in=joined(built_in("methods")),
        )
    )
