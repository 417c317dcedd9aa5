"""Which reader a run needs, decided by its content."""

import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from pipeline.errors import InputError, UnreadableRunError
from pipeline.files.native.binary import UnknownVariantError
from pipeline.files.xml_file import GZIP
from pipeline.messages import joined, message
from pipeline.readers.runs import agilent, andi, chromeleon, mzml, mzxml, plain_csv, shimadzu
from pipeline.readers.runs.content import Content, DamagedError
from pipeline.readers.runs.native.formats import FORMATS

_HEAD_BYTES = 16_384
_ARCHIVES = (".zip", ".rar", ".7z", ".tar", ".tgz", ".tar.gz")


@dataclass(frozen=True, slots=True)
class Reader:
    """A run format. `recognises` gets the path and the file's first bytes (none for a folder)."""

    format: str
    recognises: Callable[[Path, bytes], bool]
    read: Callable[[Path], Iterable[Content]]


_BUILT_IN = (
    Reader("mzML", mzml.recognises, mzml.read),
    Reader("mzXML", mzxml.recognises, mzxml.read),
    Reader("ANDI netCDF", andi.recognises, andi.read),
    Reader("Agilent ChemStation", agilent.recognises, agilent.read),
    Reader(message("Shimadzu LabSolutions text"), shimadzu.recognises, shimadzu.read),
    Reader(message("Chromeleon text"), chromeleon.recognises, chromeleon.read),
    Reader(message("time-intensity table"), plain_csv.recognises, plain_csv.read),
)
_NATIVE = tuple(Reader(known.name, known.recognises, known.channels) for known in FORMATS)


def plugged_in() -> tuple[Reader, ...]:
    """The readers that installed packages offer under the entry point `toxpeak.readers`."""
    from pipeline.plugins import load_plugins

    return tuple(load_plugins("toxpeak.readers").values())


def reader_for(path: Path) -> Reader | None:
    head = b""
    if path.is_file():
        with path.open("rb") as file:
            head = file.read(_HEAD_BYTES)
    if head.startswith(GZIP):
        try:
            head = zlib.decompressobj(wbits=31).decompress(head, _HEAD_BYTES)
        except zlib.error:
            return None
        return next((reader for reader in _BUILT_IN[:2] if reader.recognises(path, head)), None)
    readers = (*plugged_in(), *_BUILT_IN, *_NATIVE)
    return next((reader for reader in readers if reader.recognises(path, head)), None)


def open_run(path: Path) -> tuple[str, Iterator[Content]]:
    """A run's format and its content. Whatever is wrong with it is an `UnreadableRunError`."""
    if not path.exists():
        raise UnreadableRunError(
            message(
                "{file}: there is no such file in {folder}. Check the name.",
                file=path.name,
                folder=path.absolute().parent,
            )
        )
    reader = reader_for(path)
    if reader is None:
        raise UnreadableRunError(joined([path.name, _refusal(path)], ": "))
    return reader.format, _guarded(reader, path)


def _guarded(reader: Reader, path: Path) -> Iterator[Content]:
    with refusing(path, reader.format):
        yield from reader.read(path)


@contextmanager
def refusing(path: Path, format: str) -> Iterator[None]:
    """Turn all that a reader raises into a refusal, but for the faults of a disk."""
    try:
        yield
    except InputError as error:
        raise UnreadableRunError(*error.problems) from None
    except UnknownVariantError as variant:
        cure = message("Convert it to mzML with ProteoWizard's msconvert.")
        problem = joined([not_read_natively(path, format, variant), cure], " ")
        raise UnreadableRunError(problem) from None
    except Exception as error:  # on damaged bytes the libraries raise whatever they run into
        if isinstance(error, OSError) and error.errno not in (None, 22):
            raise
        unknown = message("it is damaged ({kind})", kind=type(error).__name__)
        raise UnreadableRunError(
            message(
                "{file}: cannot be read as {format}: {cause}. "
                "Copy or export it again from the instrument.",
                file=path.name,
                format=format,
                cause=error if isinstance(error, DamagedError) else unknown,
            )
        ) from None


def not_read_natively(path: Path, format: str, variant: object) -> str:
    return message(
        "{file}: toxpeak does not itself read this variant of {format}: {variant}.",
        file=path.name,
        format=format,
        variant=variant,
    )


def miscopied(path: Path) -> str:
    """What to do about a thing that is not a run, but holds one or belongs to one."""
    name = path.name.lower()
    if name.endswith(".wiff.scan"):
        return message("this is only a part of a run. Name the .wiff file beside it.")
    if path.is_file() and name.endswith(_ARCHIVES):
        return message("this is an archive. Unpack it, and name the run that is in it.")
    inner = (
        [entry.name for entry in path.iterdir() if entry.is_dir() and reader_for(entry)]
        if path.is_dir()
        else []
    )
    if len(inner) == 1:
        return message('the run is the folder "{inner}" inside it. Move that up.', inner=inner[0])
    return ""


def _refusal(path: Path) -> str:
    if problem := miscopied(path):
        return problem
    if path.is_dir():
        cure = message(
            "Copy the whole run again, or export it as mzML or as ANDI/AIA netCDF (.cdf) "
            "from the instrument's software."
        )
        if any(path.iterdir()):
            return message("the folder holds no data that toxpeak can read. {cure}", cure=cure)
        return message("the folder is empty. {cure}", cure=cure)
    if path.stat().st_size == 0:
        return message("the file is empty. Copy or export it again from the instrument.")
    return message(
        "this is not a run that toxpeak can read. Export it as one of: {formats}.",
        formats=joined(reader.format for reader in (*_BUILT_IN, *plugged_in())),
    )
