"""The native formats, and reading a run in one of them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from pipeline.files.native.compound_file import SIGNATURE
from pipeline.readers.runs.content import Channel
from pipeline.readers.runs.native import analyst, labsolutions, masshunter, masslynx, xcalibur
from pipeline.readers.runs.native.run import NativeRun


@dataclass(frozen=True, slots=True)
class NativeFormat:
    """`mz_agreement` is how far msconvert's masses lie from the stored ones."""

    name: str
    recognises: Callable[[Path, bytes], bool]
    reader: Callable[[Path, str], NativeRun]
    mz_agreement: float = 0.002

    def read(self, path: Path, sample: str = "") -> NativeRun:
        with np.errstate(all="ignore"):  # damaged bytes read as NaN, which the checks then refuse
            return self.reader(path, sample)

    def channels(self, path: Path) -> Sequence[Channel]:
        return self.read(path).channels


FORMATS = (
    NativeFormat("Agilent MassHunter", masshunter.recognises, masshunter.read, 0.06),
    NativeFormat("Waters MassLynx", masslynx.recognises, masslynx.read),
    NativeFormat("Sciex Analyst", analyst.recognises, analyst.read),
    NativeFormat("Shimadzu LabSolutions", labsolutions.recognises, labsolutions.read, 0.011),
    NativeFormat("Thermo Xcalibur", xcalibur.recognises, xcalibur.read),
)


def native_format(path: Path) -> NativeFormat | None:
    head = b""
    if path.is_file():
        with path.open("rb") as file:
            head = file.read(4 * len(SIGNATURE))
    return next((known for known in FORMATS if known.recognises(path, head)), None)
