"""What the page can ask the server to do."""

from typing import Literal

from pydantic import ConfigDict

from pipeline.inputs.schema import Name, Section
from pipeline.records.fit import Model, Weighting
from pipeline.records.review_entry import Action


class _Request(Section):
    model_config = ConfigDict(str_max_length=2000, defer_build=False)


class Change(_Request):
    """`revision` is the state that the page shows, here and below.

    Bounds are those in `file`, and go to `files` too: with `follow_drift`, moved by as much as each
    injection's alignment differs. Those that have no peak get one only with `new_peaks`.
    `baselines` holds, by ion, the levels at the two bounds in `file`.
    `results` are marked as reviewed together with the one named, each by sample and analyte.
    `step` is the one to undo; without it, that is the user's own last one.
    """

    revision: str
    user: str
    reason: str
    action: Action
    file: str = ""
    sample: str = ""
    analyte: str = ""
    start_min: float | None = None
    end_min: float | None = None
    files: tuple[str, ...] = ()
    follow_drift: bool = True
    new_peaks: bool = False
    baselines: dict[str, tuple[float, float]] = {}  # noqa: RUF012 (pydantic copies it)
    model: Model | None = None
    weighting: Weighting | None = None
    verdict: Literal["detected", "not_detected"] | None = None
    results: tuple[tuple[str, str], ...] = ()
    step: int | None = None


class NewKey(_Request):
    user: str
    passphrase: str


class Signing(_Request):
    revision: str
    user: str
    passphrase: str


class ProfileSaving(_Request):
    """A relative `path` starts at the batch's folder."""

    revision: str
    compound: str
    path: Name
