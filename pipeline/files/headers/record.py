"""What a run says about itself."""

from dataclasses import dataclass

from pipeline.files.stamps import Readings, has_clock, readings_of


@dataclass(frozen=True, slots=True, kw_only=True)
class RunHeader:
    """One injection's header, in the file's own words. What the file does not hold stays empty.

    `part` is what follows the `#` in a sheet's `batch.wiff#QC 1`, for a file of several injections.
    `level` is a level's name or number, not a concentration. `acquired` is what its time may mean.
    `dilution_unread` is a dilution that the file states in a notation that is not known.
    """

    sample_name: str = ""
    sample_id: str = ""
    sample_type: str = ""
    level: str = ""
    dilution: float | None = None
    vial: str = ""
    acquired: Readings = ()
    instrument: str = ""
    part: str = ""
    dilution_unread: str = ""


def stamp(text: str) -> Readings:
    """A date without a time of day orders nothing, and so is no stamp."""
    return readings_of(text) if has_clock(text) else ()


def factor(text: str) -> float | None:
    """A dilution as an instrument writes it, with either decimal sign.

    >>> factor("2,500"), factor("0"), factor("n.a.")
    (2.5, None, None)
    """
    try:
        value = float(text.replace(",", "."))
    except ValueError:
        return None
    return value if 0 < value < 1e12 else None
