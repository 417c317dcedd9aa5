"""Draft the method and the sheet that a folder of runs lacks."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from pipeline.drafts.analyte_sheet import read_analytes
from pipeline.drafts.compounds import Draft
from pipeline.drafts.method_text import method_text
from pipeline.drafts.sheet import DraftRow, draft_rows, usual_unit, write_rows
from pipeline.drafts.signals import Signals
from pipeline.drafts.standards import assign_standards, find_standards
from pipeline.errors import InputError
from pipeline.inputs.batch import METHOD_FILES, SEQUENCE_FILES, files_named
from pipeline.inputs.draft_marks import UNNAMED
from pipeline.inputs.folder_runs import runs_in, stray_runs
from pipeline.inputs.method_file import load_method
from pipeline.inputs.run_names import SOLVENT_BLANK
from pipeline.messages import joined, message
from pipeline.text import Language

_MOST_RUNS = 60
_REFERENCES = ("calibrator", "spike", "standard", "qc")
_USUAL_UNIT = "ng/mL"


def draft_batch(
    folder: Path, analytes: Path | None = None, lang: Language = "en"
) -> tuple[list[Path], list[str]]:
    """Write the method and the sheet that the folder lacks. Returns them, and notes for the user."""
    if not folder.is_dir():
        raise InputError(
            message(
                "{folder}: there is no such folder. Name the folder that holds the runs.",
                folder=folder,
            )
        )
    method, sheet = (files_named(folder, names)[:1] for names in (METHOD_FILES, SEQUENCE_FILES))
    if method and (sheet or analytes):
        raise InputError(
            message(
                "{folder}: it already has {files}. Move away what you want drafted anew.",
                folder=folder,
                files=joined([path.name for path in (*method, *sheet)], " and "),
            )
        )
    runs = [
        run for run in runs_in(folder) if not analytes or run.path.resolve() != analytes.resolve()
    ]
    signals = Signals(runs, problems=stray_runs(folder, runs))
    for number in _worth_a_look(draft_rows(runs)):
        signals.look_at(number)
    if not signals.surveys:
        raise InputError(
            *signals.problems[:5],
            message(
                "{folder}: it holds no run that toxpeak can read. Copy the runs there first.",
                folder=folder,
            ),
        )
    if method:
        known = load_method(method[0]).method
        names = [name for c in known.compounds for name in (c.name, c.name_zh or "")]
        rows, unit = draft_rows(runs, names), known.unit
    else:
        rows = draft_rows(runs, signals.compound_names)
        signals.references = [n for n, row in enumerate(rows) if row.type in _REFERENCES]
        drafts, unit = _compounds(folder, signals, rows, analytes)
        text = method_text(folder.resolve().name, unit, signals, drafts, lang)
        with (folder / METHOD_FILES[0]).open("x", encoding="utf-8", newline="\n") as file:
            file.write(text)
    if not sheet:
        write_rows(folder / SEQUENCE_FILES[0], rows, unit, lang)
    notes = [
        message("{file} is there already, and is left as it is.", file=p.name)
        for p in (*method, *sheet)
    ]
    written = [
        folder / names[0]
        for names, there in ((METHOD_FILES, method), (SEQUENCE_FILES, sheet))
        if not there
    ]
    return written, [*notes, *signals.problems, *(() if sheet else _about(rows))]


def _worth_a_look(rows: Sequence[DraftRow]) -> list[int]:
    """Of a long batch, some references and some other runs, spread over it."""
    references = [n for n, row in enumerate(rows) if row.type in _REFERENCES]
    references = references[:: 2 * len(references) // _MOST_RUNS + 1]
    others = [n for n in range(len(rows)) if n not in references]
    return sorted([*references, *others[:: len(others) // (_MOST_RUNS - len(references) + 1) + 1]])


def _compounds(
    folder: Path, signals: Signals, rows: Sequence[DraftRow], analytes: Path | None
) -> tuple[list[Draft], str]:
    """The compounds, and the method's unit."""
    if analytes:
        drafts, unit = read_analytes(analytes, signals, usual_unit(rows))
        return drafts, unit or _USUAL_UNIT
    drafts = signals.compounds()
    if not drafts:
        raise InputError(
            message(
                "{folder}: no run shows a clear peak. Give the analytes in a spreadsheet, with --analytes.",
                folder=folder,
            )
        )
    looked_at = {number: rows[number].type for number in signals.surveys}
    find_standards(
        drafts,
        [number for number, kind in looked_at.items() if kind == "calibrator"],
        [number for number, kind in looked_at.items() if kind in ("sample", *_REFERENCES)],
    )
    _name_after_calibrators([draft for draft in drafts if not draft.is_standard], rows)
    assign_standards(drafts)
    return drafts, usual_unit(rows) or _USUAL_UNIT


def _name_after_calibrators(analytes: Sequence[Draft], rows: Sequence[DraftRow]) -> None:
    """The only analyte, where all the calibrators' names have one word besides their level."""
    words = {row.reading.words for row in rows if row.type == "calibrator"}
    if len(analytes) == len(words) == 1 and UNNAMED.fullmatch(analytes[0].name):
        (own,) = words
        if len(own) == 1:
            analytes[0].name = own[0]
            analytes[0].guesses["name"] = [message("from the calibrators' names")]


def _about(rows: Sequence[DraftRow]) -> list[str]:
    """What was found, and what a user must still fill in."""
    types = Counter(row.type for row in rows)
    notes = [
        message("Runs by type: {counts}.", counts=joined(f"{n} × {t}" for t, n in types.items()))
    ]
    doubtful = [row.run.name for row in rows if row.type == "sample" and row.reading.kind]
    if doubtful:
        names = joined([*dict.fromkeys(doubtful)][:8])
        notes.append(
            message("Taken for case samples, though they may be controls: {names}.", names=names)
        )
    if any(row.type == "blank" and row.reading.kind == SOLVENT_BLANK for row in rows):
        notes.append(
            message(
                "A solvent was taken for the blank, since no name speaks of a matrix. If the samples "
                'are blood, urine or hair, change its type to "solvent".'
            )
        )
    if lacking := sum(row.type in ("calibrator", "qc") and row.level is None for row in rows):
        notes.append(
            message(
                "Calibrators and QCs whose concentration is left to fill in: {count}.",
                count=lacking,
            )
        )
    if not all(row.run.acquired for row in rows):
        notes.append(
            message(
                "The runs do not all say when they were acquired. Put the sheet in injection order."
            )
        )
    return notes
