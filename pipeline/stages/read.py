"""Find, hash and read one injection's run, with patience for disks and shares."""

import errno
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TypeVar

from pipeline.errors import UnreadableRunError
from pipeline.files.hashing import parts_of, sha256
from pipeline.files.native.wiff_samples import choose_sample, listed_samples
from pipeline.inputs.method import Method
from pipeline.messages import message
from pipeline.readers.runs.convert import convert, find_converter, is_native
from pipeline.readers.runs.extract import read_traces, traces_in
from pipeline.readers.runs.locate import locate_run, split_sample
from pipeline.readers.runs.registry import not_read_natively
from pipeline.readers.runs.vendor_files import read_natively
from pipeline.traces import RunTraces

T = TypeVar("T")
RETRY_DELAYS_S = (0.5, 2.0, 5.0)
_LASTING = (
    errno.ENOENT,
    errno.EISDIR,
    errno.ENOTDIR,
    errno.ENAMETOOLONG,
    errno.ENOSPC,
    errno.EROFS,
)


@dataclass(frozen=True, slots=True)
class RunFile:
    """The run that a row of the sheet names as `file`, or the `problem` that it cannot be read for.

    A `passing` problem is one of the disk or the network, and may be gone at another try.
    `stamp` holds the sizes and times that the run's files had before they were hashed.
    """

    file: str
    path: Path | None = None
    sha256: str = ""
    problem: str = ""
    passing: bool = False
    stamp: tuple[tuple[int, int], ...] = ()


@dataclass(frozen=True, slots=True)
class ReadRun:
    """`converted` is the hash of the run's conversion to mzML, if it needed one.

    `native` says, of a vendor's file that was read natively, how far its variant was checked.
    """

    traces: RunTraces
    converted: str = ""
    native: dict[str, str | bool] = field(default_factory=dict)


def find_run(folder: Path, file: str) -> RunFile:
    def locate_and_hash() -> RunFile:
        path = locate_run(folder, file)
        stamp = _stamp(path)
        return RunFile(file, path, sha256(path), stamp=stamp)

    return _patiently(RunFile(file), locate_and_hash)


def read_run(run: RunFile, method: Method, cache: Path) -> ReadRun | RunFile:
    """The traces, or the `run` with its problem."""

    def read_what_was_hashed() -> ReadRun:
        path, read = run.path or Path(), open_run(run, method, cache)
        if _stamp(path) != run.stamp and sha256(path) != run.sha256:
            raise UnreadableRunError(
                message(
                    "{file}: it changed while it was read. Run again once it is complete.",
                    file=run.file,
                )
            )
        return read

    return _patiently(run, read_what_was_hashed)


def open_run(run: RunFile, method: Method, cache: Path) -> ReadRun:
    """One try at a run's traces, through the converter if need be."""
    path, sample = run.path or Path(), split_sample(run.file)[1]
    if not is_native(path):
        return ReadRun(read_traces(path, method))
    read = _natively(path, sample, method)
    if isinstance(read, ReadRun):
        return read
    converted = convert(path, run.sha256, cache, sample, why=read)
    return ReadRun(read_traces(converted, method), sha256(converted))


def _natively(path: Path, sample: str, method: Method) -> ReadRun | str:
    """The traces, or why the converter is needed. It is preferred where spectra could add to them."""
    read = read_natively(path, sample)
    if isinstance(read, str):
        return read
    why = not_read_natively(path, read.format.name, message("spectra and detector signals"))
    if method.detection not in ("msms", "ms"):
        return why
    try:
        traces = traces_in(read.run.channels, path, method)
    except UnreadableRunError:
        if read.run.has_other_scans:
            return why
        raise
    wanted = sum(len(compound.traces) for compound in method.compounds)
    uses_spectra = method.detection == "ms" or len(traces.traces) < wanted
    if read.run.has_other_scans and uses_spectra and find_converter():
        return why
    return ReadRun(traces, native=read.facts)


def sample_number(run: RunFile) -> str:
    """What tells the samples of one `.wiff` apart, whether the sheet goes by name or by number."""
    sample = split_sample(run.file)[1]
    if run.path and run.path.suffix.lower() == ".wiff":
        with suppress(OSError, UnreadableRunError):
            return f"#{choose_sample(run.file, listed_samples(run.path), sample).number}"
    return sample


def _patiently(run: RunFile, action: Callable[[], T]) -> T | RunFile:
    """Retry the faults of disks and shares. Bad input is never retried."""
    for delay in (*RETRY_DELAYS_S, None):
        try:
            return action()
        except UnreadableRunError as error:
            return replace(run, problem=str(error))
        except OSError as error:
            if error.errno == errno.ENOSPC:
                raise
            if delay is None or error.errno in _LASTING:
                cure = message("Check the disk or share, and the file's permissions.")
                problem = message("{file}: {error}. {cure}", file=run.file, error=error, cure=cure)
                return replace(run, problem=problem, passing=error.errno not in _LASTING)
            time.sleep(delay)
    raise AssertionError


def _stamp(path: Path) -> tuple[tuple[int, int], ...]:
    return tuple((stat.st_size, stat.st_mtime_ns) for stat in map(Path.stat, parts_of(path)))
