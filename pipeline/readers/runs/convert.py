"""The vendors' files that toxpeak does not read itself, converted by ProteoWizard's msconvert."""

import os
import re
import shlex
import shutil
import subprocess
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path

from pipeline.errors import InputError, UnreadableRunError
from pipeline.files.decode import guess_encoding
from pipeline.files.hashing import of_text
from pipeline.files.native import wiff_samples
from pipeline.files.native.wiff_samples import WiffSample
from pipeline.messages import joined, message
from pipeline.readers.runs import agilent
from pipeline.readers.runs.native.formats import native_format

OPTIONS = ("--mzML", "--64", "--zlib")
_DEFAULT_TIME_LIMIT_S = 1800
_SKIPPED_SAMPLE = "Error opening run"

Conversion = Callable[[int | None], list[Path]]
"""Gives the mzML files of all samples, or of the one with this number."""


def is_native(path: Path) -> bool:
    """Whether this is a vendor's own file, be it read natively or converted."""
    if path.is_file() and path.suffix.lower() in (".wiff", ".wiff2", ".raw", ".lcd"):
        return path.stat().st_size > 0
    return not (path.is_dir() and agilent.recognises(path, b"")) and bool(native_format(path))


def convert(path: Path, digest: str, cache: Path, sample: str = "", why: str = "") -> Path:
    """The mzML of a native run, made once for each content. `sample` picks one from a `.wiff`.

    `why` the run is not read natively is said if there is no converter.
    """

    def conversion(number: int | None) -> list[Path]:
        only = ["--runIndexSet", str(number - 1)] if number else []
        return _converted(path, digest, cache, [*OPTIONS, *only], why)

    if samples := wiff_samples.listed_samples(path):
        return _listed_sample(path, samples, sample, conversion)
    return _unlisted_sample(path, sample, conversion)


def _converted(path: Path, digest: str, cache: Path, options: list[str], why: str) -> list[Path]:
    """The file's stem is part of the key, since the samples' files are named after it."""
    from filelock import FileLock

    folder = cache / "converted" / of_text(" ".join([digest, path.stem, *options]))[:32]
    if not folder.is_dir():
        program = find_converter()
        if program is None:
            raise _no_converter(path, why)
        folder.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(f"{folder}.lock"), tempfile.TemporaryDirectory(dir=folder.parent) as scratch:
            if not folder.is_dir():
                made = Path(scratch, "mzML")
                made.mkdir()
                _run([program, str(path.absolute()), *options, "--outdir", str(made)], path, made)
                made.rename(folder)
    return sorted(folder.glob("*.mzML"))


def find_converter() -> str | None:
    configured = os.environ.get("TOXPEAK_MSCONVERT")
    program = shutil.which(configured or "msconvert")
    if program is None and not configured:
        roots = [
            Path(os.environ[key]) for key in ("LOCALAPPDATA", "PROGRAMFILES") if key in os.environ
        ]
        patterns = ("Apps/ProteoWizard*/msconvert.exe", "ProteoWizard/*/msconvert.exe")
        program = max(
            (str(p) for r in roots for pattern in patterns for p in r.glob(pattern)), default=None
        )
    # Windows hands a batch file's arguments to its shell, and file names must not go there.
    return None if program and program.lower().endswith((".bat", ".cmd")) else program


def _no_converter(path: Path, why: str) -> UnreadableRunError:
    configured = os.environ.get("TOXPEAK_MSCONVERT")
    lack = (
        message('TOXPEAK_MSCONVERT names "{name}", which is not a program', name=configured)
        if configured
        else message("it is not installed")
    )
    command = ["msconvert", str(path), *OPTIONS, "--outdir", str(path.parent)]
    cure = message(
        "It needs ProteoWizard's msconvert, and {lack}. Set TOXPEAK_MSCONVERT to its path, "
        "or convert the run to mzML and name that file in the sheet:\n  {command}",
        lack=lack,
        command=subprocess.list2cmdline(command) if os.name == "nt" else shlex.join(command),
    )
    return UnreadableRunError(joined([why or f"{path.name}:", cure], " "))


def _time_limit() -> float:
    given = os.environ.get("TOXPEAK_MSCONVERT_TIMEOUT", str(_DEFAULT_TIME_LIMIT_S))
    if not re.fullmatch(r"\d+(\.\d+)?", given):
        raise InputError(
            message(
                'TOXPEAK_MSCONVERT_TIMEOUT: "{given}" is not a number. Give it in seconds.',
                given=given,
            )
        )
    return float(given)


def _run(command: list[str], path: Path, made: Path) -> None:
    limit, log = _time_limit(), made.with_name("log")
    try:
        # A file, not a pipe: a child of a killed converter could hold a pipe open for ever.
        with log.open("wb") as output:
            done = subprocess.run(
                command,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                timeout=limit,
                check=False,
            )
    except subprocess.TimeoutExpired:
        raise UnreadableRunError(
            message(
                "{file}: msconvert did not finish in {limit:g} s. "
                "Raise TOXPEAK_MSCONVERT_TIMEOUT, or convert the run to mzML yourself.",
                file=path.name,
                limit=limit,
            )
        ) from None
    said = log.read_bytes()
    words = " ".join(said.decode(guess_encoding(said), "replace").split())
    if _SKIPPED_SAMPLE in words:
        raise UnreadableRunError(
            message(
                "{file}: msconvert could not open one of its samples ({words}), and may then give "
                "one sample in the place of another. Copy the run again with its .scan file, or "
                "export the samples as mzML.",
                file=path.name,
                words=words[words.index(_SKIPPED_SAMPLE) :][:200],
            )
        )
    if done.returncode or not any(made.glob("*.mzML")):
        raise UnreadableRunError(
            message(
                "{file}: msconvert failed ({words}). Check that the run is whole and that this "
                "msconvert has the vendor's libraries, or export the run as mzML.",
                file=path.name,
                words=words[-300:],
            )
        )


def _written(name: str) -> str:
    return re.sub(r'[\\/:*?"<>|]', "_", name)


def _file_stem(path: Path, sample: str) -> str:
    """msconvert puts the file's stem before a sample's name, unless the name contains it."""
    return _written(sample if path.stem in sample else f"{path.stem}-{sample}")


def _listed_sample(
    path: Path, samples: Sequence[WiffSample], wanted: str, conversion: Conversion
) -> Path:
    """By its file's name where no other sample's file can have that name, and else by its place."""
    chosen = wiff_samples.choose_sample(path.name, samples, wanted)
    stems = [_file_stem(path, sample.name).casefold() for sample in samples]
    place = samples.index(chosen)
    if len(set(stems)) == len(stems):
        files = conversion(None)
        own = [file for file in files if file.stem.casefold() == stems[place]]
        if len(own) == 1 or len(files) == len(samples) == 1:
            return (own or files)[0]
    files = conversion(place + 1)
    # A repeated name gets its count, as in "blank (2)"; a sample with no name goes by the file's.
    expected = rf"{re.escape(stems[place])}( \(\d+\))?" if chosen.name else ".*"
    if len(files) != 1 or not re.fullmatch(expected, files[0].stem.casefold()):
        raise _other_sample(path, wanted)
    return files[0]


def _unlisted_sample(path: Path, wanted: str, conversion: Conversion) -> Path:
    """With only the converted files' names to go by. All samples are converted, to see every name."""
    files = conversion(None)
    if len(files) == 1 and not wanted:
        return files[0]
    stems = [file.stem for file in files]
    names = [stem.removeprefix(f"{path.stem}-") for stem in stems]
    found = wiff_samples.named(stems, _file_stem(path, wanted))
    found = found or wiff_samples.named(stems, _written(wanted))
    if len(found) > 1 or (found and f"{stems[found[0]]} (2)" in stems):
        raise wiff_samples.ambiguous(path.name, wanted, ["#N"])
    if found:
        return files[found[0]]
    number = wiff_samples.number_meant(path.name, names, wanted)
    if not number or number > len(files):
        raise wiff_samples.no_such_sample(path.name, wanted, names)
    own = files if len(files) == 1 else conversion(number)
    if len(own) != 1:
        raise _other_sample(path, wanted)
    return own[0]


def _other_sample(path: Path, wanted: str) -> UnreadableRunError:
    return UnreadableRunError(
        message(
            '{file}: it is not certain that msconvert gave the sample "{name}". '
            "Export that sample as mzML, and name that file in the sheet.",
            file=path.name,
            name=wanted,
        )
    )
