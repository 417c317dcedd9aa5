"""Which blanks and controls belong to which samples, where a sheet names matrices or curves."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from pipeline.inputs.injection import Injection, InjectionType

_Key = tuple[str, str | None]
"""A matrix and a curve, in lower case. A curve of None stands for every curve."""


@dataclass(slots=True)
class ControlSet:
    """Samples that share their controls, and those controls. Every solvent is in every set.

    `guessed` are the samples for which the sheet names none of several curves. A set is `orphaned`
    if the batch has spikes or calibrators, and the sheet gives them all to other sets.
    """

    name: str
    files: set[str]
    orphaned: bool = False
    guessed: set[str] = field(default_factory=set)


def control_sets(rows: Sequence[Injection], bracketing: bool) -> list[ControlSet]:
    """`rows` are one instrument's, in the order of injection. Each is in at least one set."""
    if not any(row.matrix or row.curve for row in rows):
        return [ControlSet("", {row.file for row in rows})]
    return _Sorter(rows, bracketing).sets()


class _Sorter:
    """A control that names no matrix or curve is shared, and yields to one that names them."""

    def __init__(self, rows: Sequence[Injection], bracketing: bool) -> None:
        self._rows, self._bracketing = rows, bracketing
        self._places = {row.file: place for place, row in enumerate(rows)}
        in_matrix = [row for row in rows if row.type not in ("solvent", "standard")]
        names = {row.matrix.casefold() for row in in_matrix} - {""}
        both = any(
            len({bool(row.matrix) for row in rows if row.type == kind}) == 2
            for kind in ("calibrator", "spike")
        )
        # One name, on whichever rows, tells nothing apart.
        self._by_matrix = len(names) > 1 or both

    def sets(self) -> list[ControlSet]:
        sets: dict[frozenset[str], ControlSet] = {}
        by_key: dict[_Key, ControlSet] = {}
        first = {"sample": 0, "calibrator": 1, "qc": 2}
        for row in sorted(self._rows, key=lambda row: first.get(row.type, 3)):
            if row.type != "sample" and any(row.file in known.files for known in sets.values()):
                continue
            key, guessed = self._key(row)
            if key not in by_key:
                new = self._set(key)
                by_key[key] = sets.setdefault(frozenset(new.files), new)
            by_key[key].files.add(row.file)
            if guessed:
                by_key[key].guessed.add(row.file)
        return list(sets.values())

    def _matrix(self, row: Injection) -> str:
        return row.matrix.casefold() if self._by_matrix else ""

    def _key(self, row: Injection) -> tuple[_Key, bool]:
        """With no curve named, a row takes the only one, or else the last one before it."""
        matrix = self._matrix(row)
        if row.curve:
            return (matrix, row.curve.casefold()), False
        calibrators = self._in_matrix("calibrator", matrix) or [
            other
            for other in (*self._in_matrix("spike", matrix), *self._in_matrix("standard", matrix))
            if other.curve
        ]
        names = {other.curve.casefold() for other in calibrators}
        if "" in names or len(names) < 2:
            return (matrix, min(names, default="")), False
        if self._bracketing:
            return (matrix, None), False
        places = sorted(self._places[other.file] for other in calibrators)
        before = [place for place in places if place < self._places[row.file]]
        return (matrix, self._rows[before[-1] if before else places[0]].curve.casefold()), True

    def _in_matrix(self, kind: InjectionType, matrix: str) -> list[Injection]:
        rows = [row for row in self._rows if row.type == kind]
        own = [row for row in rows if self._matrix(row) == matrix]
        shared = [row for row in rows if kind == "standard" or not self._matrix(row)]
        return own + shared if kind == "blank" else own or shared

    def _controls(self, kind: InjectionType, key: _Key) -> list[Injection]:
        matrix, curve = key
        rows = self._in_matrix(kind, matrix)
        own = [row for row in rows if curve in (None, row.curve.casefold())]
        shared = [row for row in rows if not row.curve]
        # A curve may borrow another's blank or spike of the same matrix, but never its calibrators.
        return own or shared if kind == "calibrator" else own + shared or rows

    def _set(self, key: _Key) -> ControlSet:
        calibrators = self._controls("calibrator", key)
        in_matrix = [*calibrators, *self._controls("spike", key)]
        qcs = [
            row
            for row in self._rows
            if row.type == "qc"
            and self._matrix(row) in ("", key[0])
            and self._controls("calibrator", own := self._key(row)[0]) == calibrators
            and (calibrators or own[1] in ("", key[1]))
        ]
        rest = [*self._controls("blank", key), *self._controls("standard", key), *qcs]
        rest += [row for row in self._rows if row.type == "solvent"]
        unknown_curve = key[1] and not calibrators and self._in_matrix("calibrator", key[0])
        no_matrix = not in_matrix and any(r.type in ("calibrator", "spike") for r in self._rows)
        return ControlSet(
            self._name(key),
            {row.file for row in (*in_matrix, *rest)},
            bool(no_matrix or (unknown_curve and not any(r.curve for r in in_matrix))),
        )

    def _name(self, key: _Key) -> str:
        """As the sheet spells it."""
        matrix = next((row.matrix for row in self._rows if row.matrix.casefold() == key[0]), "")
        curve = next((row.curve for row in self._rows if row.curve.casefold() == key[1]), "")
        return " / ".join(filter(None, (matrix, curve)))
