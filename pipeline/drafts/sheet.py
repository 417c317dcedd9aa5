"""Draft the sheet: each run's type, level and sample, with the grounds for them."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from pipeline.files.csv_out import write_table
from pipeline.files.decode import fold
from pipeline.inputs.draft_marks import GUESS
from pipeline.inputs.folder_runs import FolderRun
from pipeline.inputs.injection import stem
from pipeline.inputs.naming_doubts import may_be_several_specimens
from pipeline.inputs.run_names import DOUBLE_BLANK, SOLVENT_BLANK, Reading, dilution_in, read_names
from pipeline.inputs.sequence import words
from pipeline.inputs.sequence.amounts import converted, measures, says_dilution
from pipeline.messages import in_language, joined, message
from pipeline.text import Language

_SERIES = 3
_PREFIXES = {"n": 1, "u": 1000, "µ": 1000, "μ": 1000}
_COUNTED = re.compile(
    r"(?i)(?P<sample>.*\d.*?)(?:[-_ ]+(?:rep(?:licate)?|inj(?:ection)?)[-_ ]?\d\d?"
    r"|(?:[-_ ]+aliquot|[-_ ]*平行样?)[-_ ]?(?P<aliquot>\d))"
)


@dataclass(slots=True)
class DraftRow:
    """`level` is in `unit`, or in the method's where that is empty."""

    run: FolderRun
    reading: Reading
    type: str = "sample"
    sample: str = ""
    aliquot: str = ""
    level: float | None = None
    unit: str = ""
    dilution: float | None = None
    notes: list[str] = field(default_factory=list)


def draft_rows(runs: Sequence[FolderRun], compounds: Iterable[str] = ()) -> list[DraftRow]:
    readings = read_names([run.name for run in runs], compounds)
    rows = [DraftRow(run, reading) for run, reading in zip(runs, readings, strict=True)]
    for row in rows:
        _take_type(row)
    _settle_types(rows)
    _take_levels(rows)
    _name_samples([row for row in rows if row.type == "sample"])
    times = Counter(run.acquired for run in runs)
    for row in rows:
        row.sample = row.sample or row.run.name
        if row.type in ("calibrator", "qc") and row.level is None:
            row.notes.append(message("fill in the concentration"))
        if row.type in ("sample", "qc"):
            _take_dilution(row)
        if not row.run.acquired or times[row.run.acquired] > 1:
            row.notes.append(message("its place in the order is from the file's name"))
    return rows


def _take_type(row: DraftRow) -> None:
    """Every run is a "Sample" to an instrument on which nobody sets the type, so that says little."""
    written, reading = row.run.header.sample_type, row.reading
    stated = DOUBLE_BLANK if words.is_double_blank(written) else words.type_of(written)
    if stated not in (None, "sample"):
        row.type = str(stated)
        row.notes.append(message('type from the header, which says "{word}"', word=written))
        if not reading.kind:
            row.notes.append(message("the name does not bear that out: is it a case sample?"))
    elif reading.certain:
        row.type = reading.kind
        row.notes.append(message("type from the name"))
    elif reading.kind:
        row.notes.append(message("taken for a case sample, but the name may be a control's"))
    else:
        row.notes.append(message("taken for a case sample, since nothing says otherwise"))


def _take_dilution(row: DraftRow) -> None:
    header, named = row.run.header, dilution_in(row.run.name)
    if header.dilution not in (None, 1):
        row.dilution = header.dilution
        if named not in (None, header.dilution):
            row.notes.append(message("dilution from the header, but the name gives another"))
    elif named:
        row.dilution = named
        row.notes.append(message("dilution from the name"))
    elif header.dilution_unread:
        row.notes.append(message("fill in the dilution, which the header has in an unknown form"))
    elif says_dilution(row.run.name):
        row.notes.append(message("fill in the dilution that the name speaks of"))


def _settle_types(rows: Sequence[DraftRow]) -> None:
    """Some names mean one thing or another, and the rest of the batch tells which."""

    def is_series(own: Iterable[DraftRow]) -> bool:
        steps = {row.reading.level or row.run.header.level or row.reading.numbers for row in own}
        return len(steps - {()}) >= _SERIES

    by_wording = defaultdict(list)
    for row in (row for row in rows if row.type == "level"):
        by_wording[row.reading.words, row.reading.names_matrix].append(row)
    for alike in by_wording.values():
        for row in alike:
            row.type = "calibrator" if is_series(alike) else "sample"
            if row.type == "sample":
                row.notes = [message("taken for a case sample, but the name may be a control's")]
    types = {row.type for row in rows}
    in_matrix = types & {"blank", DOUBLE_BLANK, "spike"} or any(
        row.reading.names_matrix for row in rows
    )
    standards = (row for row in rows if row.type == "standard")
    settled = {
        "standard": "calibrator"
        if is_series(standards) and "calibrator" not in types
        else "standard",
        SOLVENT_BLANK: "solvent" if in_matrix else "blank",
    }
    for row in rows:
        if row.type == SOLVENT_BLANK and not in_matrix:
            row.notes.append(message('if the samples are in a matrix, its type is "solvent"'))
        row.type = settled.get(row.type, row.type)


def _take_levels(rows: Sequence[DraftRow]) -> None:
    """A number with no unit is a level only where the calibrators' numbers do not merely count."""
    controls = [row for row in rows if row.type in ("calibrator", "qc", "spike", "standard")]
    named = [row for row in controls if row.reading.level]
    # "500ng" and "1ug" do not say in how much, but one is twice the other.
    scales = [
        _PREFIXES.get(unit[0].lower(), 1) if measures(unit) != "concentration" else 0
        for unit in (row.reading.level.split(" ")[1] for row in named)
    ]
    for row, scale in zip(named, scales, strict=True):
        written, unit = row.reading.level.split(" ")
        # 1,000 is a thousand, and 0,125 is not.
        written = re.sub(r"^([1-9]\d*),(\d{3})$", r"\1\2", written).replace(",", ".")
        row.level = float(written) * (scale / min(filter(None, scales)) if scale else 1)
        row.unit = "" if scale else unit
        row.notes.append(message("concentration from the name"))
    # A second number may count the injections, so it has to span more.
    for source, span in ((_number_in_header, 4), (_number_in_name(0), 4), (_number_in_name(1), 10)):
        bare = [
            (row, n) for row in controls if row.level is None and (n := source(row)) is not None
        ]
        steps = sorted({number for row, number in bare if row.type == "calibrator" and number})
        if len(steps) < _SERIES or steps[-1] < span * steps[0] or _only_count(steps):
            continue
        for row, number in bare:
            if row.type == "calibrator" or (
                steps[0] <= number <= steps[-1] and (number > 9 or number % 1)
            ):
                row.level = number
                row.notes.append(message("concentration from a number with no unit"))


def _number_in_header(row: DraftRow) -> float | None:
    level = row.run.header.level
    return float(level) if re.fullmatch(r"\d+(\.\d+)?", level) else None


def _number_in_name(place: int) -> Callable[[DraftRow], float | None]:
    """The level is the first in `Cal 50_2`, and the second in `Cal2_50`."""
    return lambda row: next(iter(row.reading.numbers[place:]), None)


def _only_count(steps: Sequence[float]) -> bool:
    return not any(step % 1 for step in steps) and steps[-1] - steps[0] < 2 * len(steps)


def _name_samples(rows: Sequence[DraftRow]) -> None:
    """Runs are one sample only where they have one id. A suffix such as -1 may be another exhibit's."""
    groups = defaultdict(list)
    for row in rows:
        header = row.run.header
        is_nobodys = words.matrix_of(row.run.name) or words.meaning_of(row.run.name, _ANY_SAMPLE)
        row.sample = (header.sample_id if is_nobodys else "") or row.run.name
        groups[fold(_uncounted(row.sample)[0])].append(row)
    for group in (group for group in groups.values() if len(group) > 1):
        name, runs = _uncounted(group[0].sample)[0], [row.run for row in group]
        vials = {run.header.vial for run in runs}
        told_apart = len({row.sample for row in group}) == len(group)
        one_vial = len(vials) == 1 and vials != {""}
        is_id = len(re.findall(r"\d", name)) >= 3 and len(vials) == 1
        if (one_vial or is_id or told_apart) and not may_be_several_specimens(name, runs):
            for row in group:
                row.sample, row.aliquot = name, _uncounted(row.sample)[1]
                row.notes.append(message("one sample with the other runs of this name"))
        else:
            _keep_apart(group)


_ANY_SAMPLE = dict.fromkeys(("sample", "unknown", "检材", "样品", "样本"), True)


def _uncounted(name: str) -> tuple[str, str]:
    """`A17_rep2` as the sample; `A17 aliquot 2` as the sample and its aliquot."""
    counted = _COUNTED.fullmatch(name)
    return (counted["sample"], counted["aliquot"] or "") if counted else (name, "")


def _keep_apart(group: Sequence[DraftRow]) -> None:
    marks = ([r.run.header.sample_id for r in group], [stem(r.run.file) for r in group])
    telling = next(
        (own for own in marks if len(set(map(fold, own)) - {""}) == len(group)),
        [row.run.file for row in group],
    )
    for row, mark in zip(group, telling, strict=True):
        row.sample = f"{row.sample} ({mark})"
        row.notes.append(
            message("other runs have this name: if they are one sample, name them alike")
        )


def usual_unit(rows: Sequence[DraftRow]) -> str:
    """The unit in which most names give their level; empty if none does."""
    units = Counter(row.unit for row in rows if row.unit)
    return re.sub("l$", "L", units.most_common(1)[0][0]) if units else ""


def write_rows(path: Path, rows: Sequence[DraftRow], unit: str, lang: Language) -> None:
    """`unit` is the method's. A level that cannot be converted to it keeps its own."""

    def level(row: DraftRow) -> str | None:
        if row.level is None:
            return None
        value = converted(row.level, row.unit or unit, unit)
        return f"{row.level:.10g} {row.unit}" if value is None else f"{value:.10g}"

    write_table(
        path,
        ["file", "type", "sample", "aliquot", "concentration", "dilution", "note"],
        (
            [
                *(row.run.file, row.type, row.sample, row.aliquot, level(row), row.dilution),
                f"{GUESS}: {in_language(joined(row.notes, ' | '), lang)}",
            ]
            for row in rows
        ),
    )
