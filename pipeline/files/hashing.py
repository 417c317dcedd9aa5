"""SHA-256 of inputs and outputs."""

import hashlib
from pathlib import Path


def parts_of(path: Path) -> list[Path]:
    """The files that make up an input: itself, a folder's files, or a `.wiff` with its `.scan`."""
    if path.is_dir():
        files = (file for file in path.rglob("*") if file.is_file())
        return sorted(files, key=lambda file: file.relative_to(path).as_posix())
    if path.suffix.lower() not in (".wiff", ".wiff2") or not path.exists():
        return [path]
    scan = _scan_of(path)
    if scan.exists():
        return [path, scan]
    # The instrument's software may give it another letter case.
    others = [file for file in path.parent.iterdir() if file.name.lower() == scan.name.lower()]
    return [path, *others] if len(others) == 1 else [path]


def sha256(path: Path) -> str:
    """Of a file, its own hash. Of several, the hash of their `sha256sum` listing, sorted by name."""
    parts = parts_of(path)
    if parts == [path]:
        return _of_file(path)
    names = [path.name, _scan_of(path).name]  # whatever the letter case of the `.scan`
    if path.is_dir():
        names = [part.relative_to(path).as_posix() for part in parts]
    listing = (f"{_of_file(part)}  {name}\n" for part, name in zip(parts, names, strict=True))
    return of_text("".join(listing))


def is_as_recorded(path: Path, digest: str) -> bool:
    """Where names are case-sensitive, the first release hashed no `.wiff.scan` of another case."""
    if sha256(path) == digest:
        return True
    return path.is_file() and _scan_of(path) not in parts_of(path)[1:] and _of_file(path) == digest


def _scan_of(wiff: Path) -> Path:
    return wiff.with_name(f"{wiff.stem}.wiff.scan")


def of_text(text: str) -> str:
    return hashlib.sha256(text.encode("utf-8", "surrogatepass")).hexdigest()


def _of_file(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
