"""The review log: one JSON entry to a line, each holding the hash of the one before."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import fields
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from pipeline.errors import InputError
from pipeline.files.hashing import of_text
from pipeline.messages import message
from pipeline.records.review_entry import FORMAT, LogEntry
from pipeline.store.folder import write_whole

LOG = "review/log.jsonl"


def _digest(entry: Mapping[str, Any]) -> str:
    return of_text(
        json.dumps({key: value for key, value in entry.items() if key != "hash"}, sort_keys=True)
    )


def check_log(
    folder: Path, recorded: Mapping[str, Any] | None = None
) -> tuple[list[LogEntry], list[str]]:
    """The entries, and what is wrong with their chain. `recorded` is the manifest's note of it."""
    path = folder / LOG
    lines = (
        [line for line in path.read_bytes().split(b"\n") if line.strip()] if path.exists() else []
    )
    entries, faults, previous = [], list[str](), ""
    for number, line in enumerate(lines, 1):
        try:
            data = json.loads(line)
            if data["format"] > FORMAT:
                raise InputError(
                    message(
                        "{path}: format {format} is from a later toxpeak. Install that one.",
                        path=path,
                        format=data["format"],
                    )
                )
            entry = LogEntry(**data)
        except (ValueError, TypeError, KeyError, RecursionError):
            faults.append(message("entry {number} is damaged", number=number))
            continue
        if entry.hash != _digest(data):
            faults.append(message("entry {number} has changed", number=number))
        elif not faults and (entry.previous != previous or entry.number != number):
            faults.append(
                message(
                    "entry {number} does not follow the one before: an entry was removed, added or rewritten",
                    number=number,
                )
            )
        entries.append(entry)
        previous = entry.hash
    count = recorded["entries"] if recorded else 0
    if len(lines) < count:
        faults.append(
            message(
                "it has {found} entries, and the results were made with {count}",
                found=len(lines),
                count=count,
            )
        )
    elif recorded and count and not faults and entries[count - 1].hash != recorded["head"]:
        faults.append(
            message("entry {count} is not the one that the results were made with", count=count)
        )
    return entries, faults


def read_log(folder: Path, recorded: Mapping[str, Any] | None = None) -> list[LogEntry]:
    entries, faults = check_log(folder, recorded)
    if faults:
        raise InputError(
            message(
                "{path}: {fault}. Restore the log from a backup, "
                "or write the results to another folder and review them again.",
                path=folder / LOG,
                fault=faults[0],
            )
        )
    return entries


def now() -> str:
    return datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


def chained(log: Sequence[LogEntry], entries: Sequence[LogEntry]) -> list[LogEntry]:
    """The entries of one step as they would follow `log`: numbered, dated and hashed."""
    done, time, previous = list[LogEntry](), now(), log[-1].hash if log else ""
    for number, entry in enumerate(entries, len(log) + 1):
        place = {"number": number, "step": len(log) + 1, "time": time, "previous": previous}
        data = json.loads(json.dumps(_as_dict(entry) | place))
        previous = data["hash"] = _digest(data)
        done.append(LogEntry(**data))
    return done


def append(folder: Path, entries: Sequence[LogEntry]) -> None:
    """Add entries that were `chained` to the folder's log. Call it with the folder locked."""
    path = folder / LOG
    before = path.read_bytes().rstrip() + b"\n" if path.exists() else b""
    lines = "".join(f"{json.dumps(_as_dict(entry), ensure_ascii=False)}\n" for entry in entries)
    # The whole file is replaced, so that a crash cannot leave half a step.
    write_whole(path, before.lstrip() + lines.encode("utf-8", "backslashreplace"))


def _as_dict(entry: LogEntry) -> dict[str, Any]:
    return {field.name: getattr(entry, field.name) for field in fields(entry)}
