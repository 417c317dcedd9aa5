"""Pieces of the outputs, kept on disk until they are joined.

Analytes are judged and written a few at a time, and most outputs run by sample. Holding every piece
in memory would take more than the batch does, and a pipe would be slower than the work.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

Piece = tuple[str, str, bytes]
"""Its kind, the sample, file or compound that it is about, and its content."""

Pieces = Callable[[str, str], Iterable[bytes]]
"""Gives the pieces of a kind and a name, in the order of the analytes."""


@dataclass(frozen=True, slots=True)
class PieceFile:
    """`spans` holds each piece's offset and length."""

    path: Path
    spans: dict[tuple[str, str], tuple[int, int]]


def write_pieces(path: Path, pieces: Iterable[Piece]) -> PieceFile:
    spans, offset = {}, 0
    with path.open("wb") as file:
        for kind, name, content in pieces:
            spans[kind, name] = (offset, len(content))
            offset += file.write(content)
    return PieceFile(path, spans)


@contextmanager
def reading_pieces(piece_files: Sequence[PieceFile]) -> Iterator[Pieces]:
    """The files are removed afterwards."""
    with ExitStack() as stack:
        files = [stack.enter_context(piece_file.path.open("rb")) for piece_file in piece_files]

        def pieces(kind: str, name: str) -> Iterator[bytes]:
            for piece_file, file in zip(piece_files, files, strict=True):
                offset, length = piece_file.spans.get((kind, name), (0, 0))
                if length:
                    file.seek(offset)
                    yield file.read(length)

        yield pieces
    for piece_file in piece_files:
        piece_file.path.unlink()


def held(pieces: Iterable[Piece]) -> Pieces:
    """For a few pieces, in memory."""
    found = {(kind, name): [content] for kind, name, content in pieces if content}
    return lambda kind, name: found.get((kind, name), ())
