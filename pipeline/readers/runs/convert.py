"""Native triple-quadrupole files, converted by ProteoWizard's msconvert."""

import os
import re
import shlex
import shutil
import subprocess
import tempfile
from pathlib import Path

from pipeline.errors import InputError, UnreadableRunError, suggest
from pipeline.files.decode import fold, guess_encoding
from pipeline.files.hashing import of_text
from pipeline.readers.runs import agilent

OPTIONS = ("--mzML", "--64", "--zlib")
_DEFAULT_TIME_LIMIT_S = 1800


def is_native(path: Path) -> bool:
    if path.is_file():
        return (
            path.suffix.lower() in (".wiff", ".wiff2", ".raw", ".lcd") and path.stat().st_size > 0
        )
    if not path.is_dir() or agilent.recognises(path, b""):
        return False
    names = {entry.name.lower() for entry in path.iterdir()}
    return "acqdata" in names or any(name.startswith("_func") for name in names)


def convert(path: Path, digest: str, cache: Path, sample: str = "") -> Path:
    """The mzML of a native run, made once for each content. `sample` picks one from a `.wiff`."""
    from filelock import FileLock

    options = [*OPTIONS, *(["--runIndexSet", str(int(sample) - 1)] if _is_number(sample) else [])]
    folder = cache / "converted" / of_text(" ".join([digest, *options]))[:32]
    if not folder.is_dir():
        program = _program(path)
        folder.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(f"{folder}.lock"), tempfile.TemporaryDirectory(dir=folder.parent) as scratch:
            if not folder.is_dir():
                made = Path(scratch, "mzML")
                made.mkdir()
                _run([program, str(path.absolute()), *options, "--outdir", str(made)], path, made)
                for file in list(made.iterdir()):  # the cache is by content, whatever the name
                    file.rename(made / f"run{file.name.removeprefix(path.stem)}")
                made.rename(folder)
    return _pick(sorted(folder.glob("*.mzML")), path, sample)


def _is_number(sample: str) -> bool:
    return bool(re.fullmatch(r"[1-9]\d{0,3}", sample))


def _program(path: Path) -> str:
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
    if program and not program.lower().endswith((".bat", ".cmd")):
        return program
    lack = (
        f'TOXPEAK_MSCONVERT names "{configured}", which is not a program'
        if configured
        else "it is not installed"
    )
    command = ["msconvert", str(path), *OPTIONS, "--outdir", str(path.parent)]
    raise UnreadableRunError(
        f"{path.name}: this vendor format needs ProteoWizard's msconvert, and {lack}. Set "
        "TOXPEAK_MSCONVERT to its path, or convert the run to mzML and name that file in the sheet:\n"
        f"  {subprocess.list2cmdline(command) if os.name == 'nt' else shlex.join(command)}"
    )


def _time_limit() -> float:
    given = os.environ.get("TOXPEAK_MSCONVERT_TIMEOUT", str(_DEFAULT_TIME_LIMIT_S))
    if not re.fullmatch(r"\d+(\.\d+)?", given):
        raise InputError(
            f'TOXPEAK_MSCONVERT_TIMEOUT: "{given}" is not a number. Give it in seconds.'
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
            f"{path.name}: msconvert did not finish in {limit:g} s. "
            "Raise TOXPEAK_MSCONVERT_TIMEOUT, or convert the run to mzML yourself."
        ) from None
    if done.returncode or not any(made.glob("*.mzML")):
        said = log.read_bytes()
        words = " ".join(said.decode(guess_encoding(said), "replace").split())[-300:]
        raise UnreadableRunError(
            f"{path.name}: msconvert failed ({words}). Check that the run is whole and that this "
            "msconvert has the vendor's libraries, or export the run as mzML."
        )


def _pick(files: list[Path], path: Path, sample: str) -> Path:
    by_name = {file.stem.removeprefix("run").removeprefix("-"): file for file in files}
    if len(files) == 1 and (not sample or _is_number(sample) or "" in by_name):
        return files[0]
    for name, file in by_name.items():
        if sample and fold(name) == fold(re.sub(r'[\\/:*?"<>|]', "_", sample)):
            return file
    cause = f'it has no sample "{sample}"' if sample else f"it holds {len(files)} samples"
    raise UnreadableRunError(
        f'{path.name}: {cause}. Write "{path.name}#name" or "{path.name}#number" in the sheet. '
        + suggest(sample, by_name)
    )
