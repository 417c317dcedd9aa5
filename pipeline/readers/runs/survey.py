"""Everything that a run holds, with no method to go by: for `inspect` and `init`."""

import tempfile
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

from pipeline.errors import UnreadableRunError
from pipeline.files.hashing import sha256
from pipeline.files.headers import RunHeader, header_of, read_headers
from pipeline.files.native.wiff_samples import choose_sample, listed_samples
from pipeline.files.stamps import settle
from pipeline.messages import message
from pipeline.readers.runs.content import Channel, Content, Scan, make_trace
from pipeline.readers.runs.convert import convert, is_native
from pipeline.readers.runs.extract import FEW_PRODUCTS
from pipeline.readers.runs.registry import open_run
from pipeline.readers.runs.selected import selected_channels
from pipeline.readers.runs.vendor_files import NativeRead, read_natively


@dataclass(slots=True)
class Survey:
    """`scans` and `ms2_scans` count full spectra; their total ion currents are among `channels`."""

    format: str
    channels: list[Channel] = field(default_factory=list)
    header: RunHeader = field(default_factory=RunHeader)
    scans: int = 0
    ms2_scans: int = 0
    native: NativeRead | None = None

    @property
    def acquired(self) -> datetime | None:
        return settle([self.header.acquired])[0]


def survey(path: Path, part: str = "") -> Survey:
    """`part` picks a sample of a `.wiff`. A vendor's file is converted if it cannot be read natively."""
    header = _header(path, part)
    if not is_native(path):
        return _surveyed(path, *open_run(path), header)
    read = read_natively(path, part)
    if isinstance(read, NativeRead):
        return Survey(read.format.name, [*read.run.channels], header, native=read)
    with tempfile.TemporaryDirectory() as cache:
        converted = convert(path, sha256(path), Path(cache), part, why=read)
        header = read_headers(converted)[0] if header == RunHeader() else header
        return _surveyed(path, message("native, through msconvert"), open_run(converted)[1], header)


def _header(path: Path, part: str) -> RunHeader:
    """A sample's header is found as its traces are, so that the two cannot be of different samples."""
    headers, samples = read_headers(path), listed_samples(path)
    if len(samples) == len(headers):
        return headers[samples.index(choose_sample(path.name, samples, part))]
    return header_of(headers, part)


def _surveyed(path: Path, name: str, content: Iterable[Content], header: RunHeader) -> Survey:
    found = Survey(name, header=header)
    selected: list[Scan] = []
    short: list[Scan] = []
    totals = defaultdict(list)
    for item in content:
        if isinstance(item, Channel):
            found.channels.append(item)
        elif item.selected:
            selected.append(item)
        else:
            totals[item.precursor is not None].append((item.time_min, item.intensity.sum()))
            short += [item] if item.precursor and len(item.mz) <= FEW_PRODUCTS else []
    if short and len(short) == len(totals[True]) and not totals[False]:
        selected, totals = selected + short, defaultdict(list)
    found.scans, found.ms2_scans = len(totals[False]), len(totals[True])
    for label, points in (
        (message("TIC of the scans"), totals[False]),
        (message("TIC of the MS2 scans"), totals[True]),
    ):
        if points:
            found.channels.append(Channel(label, make_trace(*zip(*points, strict=True)), "tic"))
    found.channels += selected_channels(selected)
    if not (
        found.scans or found.ms2_scans or any(channel.kind != "tic" for channel in found.channels)
    ):
        lack = (
            message(
                "only a total ion current (TIC), with no MRM transitions, spectra or detector signal"
            )
            if found.channels
            else message("no MRM transitions, spectra or detector signal")
        )
        raise UnreadableRunError(
            message(
                "{file}: it holds {lack}. Convert or export the run again with all its data.",
                file=path.name,
                lack=lack,
            )
        )
    return found
