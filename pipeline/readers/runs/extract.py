"""Read from a run the traces that a method asks for."""

from collections.abc import Iterable
from pathlib import Path

from pipeline.errors import InputError, UnreadableRunError
from pipeline.files.decode import fold
from pipeline.inputs.ions import SIGNAL
from pipeline.inputs.method import Compound, Method
from pipeline.messages import message
from pipeline.readers.runs.channels import ChannelFinder, choose_signal, margin
from pipeline.readers.runs.content import Channel, Content, Scan, make_trace
from pipeline.readers.runs.ion_traces import IonTraces
from pipeline.readers.runs.registry import open_run
from pipeline.readers.runs.selected import selected_channels
from pipeline.readers.runs.summed import summed, with_single_ions
from pipeline.traces import RunTraces, Trace

FEW_PRODUCTS = 10
"""MS2 spectra that never list more ions than this are SRM, whatever the file calls them."""

_NEEDS = {
    "msms": message("MRM transitions"),
    "ms": message("single-stage spectra or SIM traces"),
    "hrms": message("accurate-mass spectra"),
}


def read_traces(path: Path, method: Method) -> RunTraces:
    return traces_in(open_run(path)[1], path, method)


def traces_in(content: Iterable[Content], path: Path, method: Method) -> RunTraces:
    """A run that holds nothing of the method's is refused; it never reads as a run with no peaks."""
    if any(ion.parts for compound in method.compounds for ion in compound.traces):
        return summed(traces_in(content, path, with_single_ions(method)), method)
    channels, scanned = _gather(content, method)
    if method.detection == "signal":
        names = {c.name: c.channel or method.acquisition.channel for c in method.compounds}
        return RunTraces(
            {(c, SIGNAL.label): choose_signal(channels, n, path.name) for c, n in names.items()}
        )
    for compound in scanned.needs_polarity() if scanned else ():
        raise InputError(
            message(
                '{file}: it switches polarity, so "{compound}" is ambiguous. Give it a `polarity`.',
                file=path.name,
                compound=compound.name,
            )
        )
    full = scanned.finish() if scanned and scanned.has_signal else RunTraces({})
    kind = {"msms": "mrm", "ms": "sim"}.get(method.detection)
    own = [channel for channel in channels if channel.kind == kind]
    finder = ChannelFinder(own, method.acquisition, path.name)
    traces = {}
    for compound in method.compounds:
        for label, trace in _best_source(compound, finder, full, method).items():
            traces[compound.name, label] = trace
    if not traces:
        raise UnreadableRunError(_nothing_found(path, method, channels, bool(own) or bool(scanned)))
    return RunTraces(traces, full.scans, full.fragment_noise)


def _gather(content: Iterable[Content], method: Method) -> tuple[list[Channel], IonTraces | None]:
    channels: list[Channel] = []
    selected: list[Scan] = []
    short: list[Scan] = []
    scanned, totals, longest = None, [], 0
    for item in content:
        if isinstance(item, Channel):
            channels.append(item)
        elif not isinstance(item, Scan):
            continue
        elif method.detection == "signal":
            totals += [(item.time_min, item.intensity.sum())] if item.precursor is None else []
        elif item.selected and method.detection != "hrms":
            selected.append(item)
        elif method.detection == "hrms" or (method.detection == "msms") == bool(item.precursor):
            scanned = scanned or IonTraces(method)
            scanned.add(item)
            longest = max(longest, len(item.mz))
            short += [item] if method.detection == "msms" and longest <= FEW_PRODUCTS else []
    if short and longest <= FEW_PRODUCTS:
        selected, scanned = selected + short, None
    if totals and not any(channel.kind == "tic" for channel in channels):
        channels.append(Channel("TIC", make_trace(*zip(*totals, strict=True)), "tic"))
    return [*channels, *selected_channels(selected)], scanned


def _best_source(
    compound: Compound, finder: ChannelFinder, full: RunTraces, method: Method
) -> dict[str, Trace]:
    """SIM where it has all the ions at the compound's time, else the scan. Never some from each."""
    channel = compound.channel or method.acquisition.channel
    asked = channel and fold(channel)
    selected = finder.traces(compound) if asked != "scan" else {}
    if not full.traces or asked == "sim":
        return selected
    complete = sum(margin(trace, compound.rt) >= 0 for trace in selected.values()) == len(
        compound.traces
    )
    keys = [(compound.name, ion.label) for ion in compound.traces]
    scanned = {key[1]: full.traces[key] for key in keys if key in full.traces}
    return selected if complete or not scanned else scanned


def _nothing_found(path: Path, method: Method, channels: list[Channel], right_kind: bool) -> str:
    if right_kind:
        return message(
            "{file}: it holds no signal for any of the method's ions near their times. Compare "
            "the method with `toxpeak inspect` of this run.",
            file=path.name,
        )
    only = (
        message(", only a total ion current")
        if channels and all(c.kind == "tic" for c in channels)
        else ""
    )
    return message(
        "{file}: it holds no {needs}{only}. Convert it again with all its data, or check "
        "`detection` in the method.",
        file=path.name,
        needs=_NEEDS[method.detection],
        only=only,
    )
