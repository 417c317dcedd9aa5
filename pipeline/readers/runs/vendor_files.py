"""An instrument's own file: read natively where its layout is known, and otherwise converted."""

from dataclasses import dataclass
from pathlib import Path

from pipeline.files.native.binary import UnknownVariantError
from pipeline.messages import message
from pipeline.readers.runs.native.formats import NativeFormat, native_format
from pipeline.readers.runs.native.run import NativeRun
from pipeline.readers.runs.registry import not_read_natively, refusing


@dataclass(frozen=True, slots=True)
class NativeRead:
    format: NativeFormat
    run: NativeRun

    @property
    def facts(self) -> dict[str, str | bool]:
        """For the manifest, and for `inspect`."""
        return {
            "format": self.format.name,
            "variant": self.run.variant,
            "checked_against": self.run.checked_against,
            "has_unread_spectra": self.run.has_other_scans,
        }


def read_natively(path: Path, sample: str = "") -> NativeRead | str:
    """The run, or why it needs the converter. A damaged run is refused, and never converted."""
    known = native_format(path)
    if known is None:
        return message(
            "{file}: it is damaged, or in a vendor's format that toxpeak does not read itself.",
            file=path.name,
        )
    with refusing(path, known.name):
        try:
            return NativeRead(known, known.read(path, sample))
        except UnknownVariantError as variant:
            return not_read_natively(path, known.name, variant)
