"""Everything that a run holds, with no method to go by: for `inspect` and `init`."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

from pipeline.errors import UnreadableRunError
from pipeline.files.run_header import acquisition_stamp
from pipeline.files.stamps import settle
from pipeline.readers.runs.content import Channel, Scan, make_trace
from pipeline.readers.runs.extract import FEW_PRODUCTS
from pipeline.readers.runs.registry import open_run
from pipeline.readers.runs.selected import selected_channels


@dataclass(slots=True)
class Survey:
    """`scans` and `ms2_scans` count full spectra; their total ion currents are among `channels`."""

    format: str
    channels: list[Channel] = field(default_factory=list)
    acquired: datetime | None = None
    scans: int = 0
    ms2_scans: int = 0


def survey(path: Path) -> Survey:
    name, content = open_run(path)
    found = Survey(name, acquired=settle([acquisition_stamp(path)])[0])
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
        ("TIC of the scans", totals[False]),
        ("TIC of the MS2 scans", totals[True]),
    ):
        if points:
            found.channels.append(Channel(label, make_trace(*zip(*points, strict=True)), "tic"))
    found.channels += selected_channels(selected)
    if not (
        found.scans or found.ms2_scans or any(channel.kind != "tic" for channel in found.channels)
    ):
        held = "only a total ion current (TIC), with no" if found.channels else "no"
        raise UnreadableRunError(
            f"{path.name}: it holds {held} MRM transitions, spectra or detector signal. "
            "Convert or export the run again with all its data."
        )
    return found
