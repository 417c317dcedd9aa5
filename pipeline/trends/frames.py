"""Stored results as pandas frames."""

import warnings
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

import pyarrow as pa

from pipeline.errors import InputError
from pipeline.files.manifest import SEAL
from pipeline.messages import message
from pipeline.trends.catalogue import Selection, catalogue, select
from pipeline.trends.folders import Folder, find_folders
from pipeline.trends.stored import StoredBatch

if TYPE_CHECKING:
    from pandas import DataFrame


class ResultFrames:
    """The tables of one batch or of many, in order of time. Each is read when it is first used.

    A frame has the columns of its CSV table, after `batch`, `method`, `instrument` and `acquired`.
    `left_out` says, by folder, why its results are not in the frames.
    """

    def __init__(self, folders: list[Folder], selection: Selection) -> None:
        by_name = {folder.name: folder for folder in folders}
        self._batches = [(by_name[b.entry.name], b.entry.seal) for b in selection.batches]
        self.left_out: dict[str, str] = {
            name: message("It is the same batch as {batch}.", batch=later)
            for name, later in selection.replaced.items()
        }
        self.left_out |= selection.unusable

    @cached_property
    def results(self) -> "DataFrame":
        """One row for each case sample and analyte."""
        return self._frame("results")

    @cached_property
    def measurements(self) -> "DataFrame":
        """One row for each injection and analyte."""
        return self._frame("measurements")

    @cached_property
    def calibration(self) -> "DataFrame":
        """One row for each batch and analyte."""
        return self._frame("calibration")

    @cached_property
    def peaks(self) -> "DataFrame":
        """One row for each injection, compound and ion."""
        return self._frame("peaks")

    @cached_property
    def checks(self) -> "DataFrame":
        """One row for each check."""
        return self._frame("checks")

    def _frame(self, table: str) -> "DataFrame":
        tables = [reopen(folder, seal).in_context(table) for folder, seal in self._batches]
        return as_frame(pa.concat_tables(tables, promote_options="default"))


def read_results(path: str | Path) -> ResultFrames:
    """Read one results folder, or all under a folder. A batch that is there twice counts once.

    Results that are damaged or were edited are left out with a warning; it is an `InputError` if
    no others are there.
    """
    folders = find_folders(Path(path))
    selection = select(catalogue(folders, {}).values())
    if not selection.batches:
        raise InputError(*problems_of(selection) or no_results(Path(path)).problems)
    for problem in problems_of(selection):
        warnings.warn(problem, stacklevel=2)
    return ResultFrames(folders, selection)


def problems_of(selection: Selection) -> list[str]:
    return [
        message("{folder} is left out: {problem}", folder=name, problem=problem)
        for name, problem in selection.unusable.items()
    ]


def no_results(root: Path) -> InputError:
    return InputError(
        message(
            "{path}: there are no results of a batch in it. Name a folder that `toxpeak run` or "
            "`toxpeak watch` has written results in.",
            path=root,
        )
    )


def reopen(folder: Folder, seal: str) -> StoredBatch:
    """The results that were catalogued, and no later ones."""
    batch = StoredBatch(folder)
    if batch.manifest[SEAL] != seal:
        raise InputError(
            message(
                "{path}: the results changed while they were read. Try again.", path=folder.path
            )
        )
    return batch


def as_frame(table: pa.Table) -> "DataFrame":
    """A check that was not made stays apart from one that failed."""
    import pandas as pd

    nullable = {pa.bool_(): pd.BooleanDtype(), pa.int64(): pd.Int64Dtype()}
    return table.to_pandas(types_mapper=nullable.get)
