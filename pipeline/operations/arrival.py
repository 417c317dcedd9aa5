"""How far a batch in an inbox has got: whether all of it has arrived, and if not, why it waits."""

import time
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any, Literal

from pipeline.errors import InputError
from pipeline.inputs.batch import METHOD_FILES, SEQUENCE_FILES, Batch, files_named, load_batch
from pipeline.inputs.derived_sheet import holds_closing_injection
from pipeline.inputs.folder_runs import runs_in
from pipeline.inputs.method_file import load_method
from pipeline.inputs.run_files import RunFinder
from pipeline.messages import joined, message
from pipeline.operations.inbox_state import State
from pipeline.operations.options import in_full
from pipeline.readers.runs.convert import find_converter
from pipeline.store.signatures import signatures_on

SETTLE_S, STALL_S, QUIET_S = 60, 12 * 3600, 3600
_MOST_NAMES = 5


@dataclass(frozen=True, slots=True)
class Inbox:
    """A batch must lie still for `settle_s`; one that is incomplete for `stall_s` is reported.

    One with neither a sheet nor a closing injection is complete once it has lain still for `quiet_s`.
    """

    folder: Path
    out: Path
    method: str | None = None
    settle_s: float = SETTLE_S
    stall_s: float = STALL_S
    profile: str | None = None
    laboratory: str | None = None
    quiet_s: float = QUIET_S

    def batches(self) -> list[Path]:
        out = self.out.resolve()
        return [
            path
            for path in sorted(self.folder.iterdir())
            if not path.name.startswith(".")
            and path.is_dir()
            and not out.is_relative_to(path.resolve())
        ]

    def load(self, folder: Path) -> Batch:
        return load_batch(folder, self.method, profile=self.profile, laboratory=self.laboratory)

    def settings(self) -> dict[str, Any]:
        """The fields that a watcher sets, in a form that holds in any working folder."""
        files = {"method": self.method, "profile": self.profile, "laboratory": self.laboratory}
        times = {"settle_s": self.settle_s, "stall_s": self.stall_s, "quiet_s": self.quiet_s}
        return {name: in_full(file) for name, file in files.items()} | times


@dataclass(frozen=True, slots=True)
class Standing:
    """A `ready` batch comes with its `batch`. A `settling` one has `left_s` still to wait.

    An `unusable` one has a fault in its method or sheet; a `refused` one, in its runs.
    """

    kind: Literal[
        "empty",
        "no_sheet",
        "incomplete",
        "settling",
        "unusable",
        "ready",
        "paused",
        "finished",
        "refused",
        "signed",
    ]
    why: str = ""
    batch: Batch | None = None
    left_s: float = 0


def examine(inbox: Inbox, folder: Path, state: State) -> Standing:
    """Brings `state` up to date, and writes nothing."""
    state.note_changes(folder)
    if _may_go_better(inbox, state):
        state.reopen()
    state.settings = inbox.settings()
    if state.stage != "open":
        return Standing(state.stage, state.why)
    if time.time() < state.due:
        when = f"{datetime.fromtimestamp(state.due):%Y-%m-%d %H:%M}"
        return Standing("paused", joined([state.why, message("Next try: {when}.", when=when)], " "))
    try:
        has_sheet = files_named(folder, SEQUENCE_FILES)
        waiting = None if has_sheet else _without_sheet(inbox, folder, state)
        return waiting or _with_rows(inbox, folder, state)
    except InputError as error:  # the sheet or the method may be half copied
        return _settling(inbox, state) or Standing("unusable", str(error))


def _may_go_better(inbox: Inbox, state: State) -> bool:
    """Whether something other than its files has changed for a batch that was turned down."""
    if state.stage == "signed":
        return not signatures_on(inbox.out / state.results)
    now, before = inbox.settings(), state.settings
    return state.stage == "refused" and (
        any(now[name] != before.get(name) for name in ("method", "profile", "laboratory"))
        or bool(not state.had_converter and find_converter())
    )


def _without_sheet(inbox: Inbox, folder: Path, state: State) -> Standing | None:
    """None once a batch whose method has `naming` is complete."""
    if not runs_in(folder):
        return Standing("empty", message("It holds no runs and no sequence.csv."))
    source = inbox.method or next(iter(files_named(folder, METHOD_FILES)), None)
    method = load_method(source).method if source else None
    if method is None or not method.naming:
        return Standing(
            "no_sheet",
            message(
                "It holds runs but no sequence.csv. Add the sheet, draft one with `toxpeak init`, "
                "or give the method `naming`."
            ),
        )
    closed = holds_closing_injection(folder, method)
    if closed is False:
        return Standing(
            "incomplete",
            message(
                "Its latest run is not the closing injection that the method's `naming` marks as "
                "`last`. Wait for that run, or add a sheet."
            ),
        )
    left = state.since + inbox.quiet_s - time.time()
    if closed is None and left > 0:
        why = message(
            "It has no sheet, and counts as complete if no run arrives for {minutes:.0f} min more.",
            minutes=max(left / 60, 1),
        )
        return Standing("settling", why, left_s=max(left, _left_to_settle(inbox, state)))
    return None


def _with_rows(inbox: Inbox, folder: Path, state: State) -> Standing:
    batch, finder = inbox.load(folder), RunFinder(folder)
    runs = {row.file: finder.find(row.file) for row in batch.injections}
    state.watch_too(folder, [*batch.sources.values(), *filter(None, runs.values())])
    if missing := [file for file, path in runs.items() if path is None]:
        return Standing(
            "incomplete",
            message(
                "It lacks {count} of the sheet's runs: {names}. Copy them, or correct the sheet.",
                count=len(missing),
                names=_some(missing),
            ),
        )
    return _settling(inbox, state) or Standing("ready", state.why, batch)


def unlisted_runs(batch: Batch) -> str:
    """What to say of runs in a batch's folder that its sheet does not name, if there are any."""
    if "sequence" not in batch.sources:
        return ""
    finder = RunFinder(batch.folder)
    listed = {path.stem for row in batch.injections if (path := finder.find(row.file))}
    others = [run.file for run in runs_in(batch.folder) if run.path.stem not in listed]
    if not others:
        return ""
    return message(
        "Its results leave out runs that the sheet does not name: {names}.", names=_some(others)
    )


def _some(names: list[str]) -> str:
    return joined(names[:_MOST_NAMES] + ["…"] * (len(names) > _MOST_NAMES))


def _settling(inbox: Inbox, state: State) -> Standing | None:
    left = _left_to_settle(inbox, state)
    why = message("Its files must stay unchanged for {seconds:.0f} s more.", seconds=max(left, 1))
    return Standing("settling", why, left_s=left) if left > 0 else None


def _left_to_settle(inbox: Inbox, state: State) -> float:
    return state.since + inbox.settle_s - time.time()
