"""A study's data, from its tables and batches: in one unit, one matrix and one spelling."""

from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from pipeline import units
from pipeline.errors import InputError
from pipeline.files.decode import fold
from pipeline.files.manifest import MANIFEST
from pipeline.messages import joined, message
from pipeline.text import Text
from pipeline.validation import labels
from pipeline.validation.batches import ProcessBatch, StudyBatch, open_batches
from pipeline.validation.chinese_names import chinese_names
from pipeline.validation.from_batches import records_from_batches
from pipeline.validation.from_table import records_from_table
from pipeline.validation.occasions import Occasion, occasions
from pipeline.validation.records import Record
from pipeline.validation.sf_t_0063.assess import SPIKED
from pipeline.validation.sf_t_0063.plan import WHERE_NEEDED
from pipeline.validation.study import Study, ValidationStudy, experiments_of
from pipeline.validation.table_numbers import StudyUnits

_COPIES = Text(
    "{count} runs of batch {batch} are copies of runs in {original}, and count only there.",
    "批次 {batch} 中有 {count} 针是 {original} 中数据的副本，不重复计入。",
)
_UNUSED = Text(
    "Columns of {table} that were not used: {columns}.", "{table} 中未使用的列：{columns}。"
)
_NOT_LISTED = Text(
    "{where} holds results for `{name}`, which were not judged. Add it under `experiments`.",
    "{where} 中有 {name} 的结果，但未予评价。请将其加入 experiments。",
)
_MEASURES = {"ratio": message("ratio"), "area": message("area"), "response": message("response")}
_OTHER_MATRIX = Text(
    "Injections of another matrix than {matrix} are not part of this study.",
    "基质不是 {matrix} 的进样不属于本次验证。",
)


@dataclass(frozen=True, slots=True)
class StudyData:
    """`records` are by experiment, `inputs` the files that were read, and `notes` about them all."""

    records: Mapping[str, Sequence[Record]]
    unit: str
    inputs: Sequence[Path]
    batches: Sequence[StudyBatch] = ()
    names_zh: Mapping[str, str] = field(default_factory=dict)
    notes: Sequence[Text] = ()


def read_tables(study: Study, path: Path, unit: str = "") -> StudyData:
    """One error lists the problems of all tables."""
    records, inputs, problems = {}, [path], list[str]()
    shared, unused = StudyUnits(study.unit or unit), dict[str, str]()
    for name, experiment in experiments_of(study).items():
        if experiment.table:
            inputs.append((path.parent / experiment.table.replace("\\", "/")).resolve())
            try:
                records[name], left = records_from_table(inputs[-1], name, study.analyte, shared)
                unused |= {inputs[-1].name: ", ".join(left)} if left else {}
            except InputError as error:
                problems += error.problems
    if problems:
        raise InputError(*dict.fromkeys(problems))
    notes = [_UNUSED.format(table=table, columns=left) for table, left in unused.items()]
    return StudyData(records, shared.level, list(dict.fromkeys(inputs)), notes=notes)


def gather(study: Study, path: Path, out: Path, process_batch: ProcessBatch) -> StudyData:
    sources = {
        name: experiment.batches or study.batches
        for name, experiment in experiments_of(study).items()
        if not experiment.table
    }
    every = [source for own in sources.values() for source in own]
    opened = open_batches(study, every, path.parent, out, process_batch)
    batches = list(opened.values())
    tables = read_tables(study, path, _unit(study, batches))
    when, records = occasions(batches), dict(tables.records)
    for name, own in (sources | {SPIKED: tuple(every)}).items():
        records[name] = records_from_batches([opened[s] for s in dict.fromkeys(own)], when, name)
    copies = Counter((name, own.copy_of) for (name, _), own in when.items() if own.copy_of)
    notes = [_COPIES.format(count=n, batch=a, original=b) for (a, b), n in copies.items()]
    notes += [*tables.notes, *_not_listed(study, path.parent, batches, when)]
    methods = [batch.outcome.batch.method for batch in batches]
    names = chinese_names(study, path.parent, methods)
    records = _one_matrix(study, _one_spelling(records, names), notes)
    for name, own_records in records.items():
        _refuse_mixed_responses(name, own_records)
    inputs = [*tables.inputs, *(batch.results / MANIFEST for batch in batches)]
    return StudyData(labels.settled(records), tables.unit, inputs, batches, names, notes)


def _not_listed(
    study: Study,
    home: Path,
    batches: Sequence[StudyBatch],
    when: Mapping[tuple[str, str], Occasion],
) -> list[Text]:
    """`new-study` plans the experiments that are made where needed, and leaves them to be listed."""
    notes = []
    for name in WHERE_NEEDED if isinstance(study, ValidationStudy) else ():
        if name in experiments_of(study):
            continue
        found = {}
        with suppress(InputError):
            found[f"{name}.csv"] = records_from_table(home / f"{name}.csv", name, "any")[0]
        with suppress(InputError):
            found |= {batch.name: records_from_batches([batch], when, name) for batch in batches}
        if places := [where for where, own in found.items() if not all(r.missing for r in own)]:
            notes.append(_NOT_LISTED.format(where=", ".join(places), name=name))
    return notes


def as_measured(study: Study, data: StudyData) -> Study:
    """Batches that were measured by LC-MS need the matrix effect, whatever the study says."""
    methods = [batch.outcome.batch.method for batch in data.batches]
    if any(method.separation == "lc" and method.detection != "signal" for method in methods):
        return study.model_copy(update={"lc_ms": True}) if hasattr(study, "lc_ms") else study
    return study


def _unit(study: Study, batches: Sequence[StudyBatch]) -> str:
    found = [*filter(None, [study.unit]), *(batch.outcome.batch.method.unit for batch in batches)]
    if not all(units.same(unit, found[0]) for unit in found):
        raise InputError(
            message(
                "The study mixes the units {units}. Use one for all batches.",
                units=joined(dict.fromkeys(found)),
            )
        )
    return found[0] if found else ""


def _one_spelling(
    records: Mapping[str, Sequence[Record]], names_zh: Mapping[str, str]
) -> dict[str, Sequence[Record]]:
    """An analyte is one analyte in any letter case, and under its Chinese name."""
    written = dict.fromkeys(record.analyte for own in records.values() for record in own)
    first: dict[str, str] = {}
    names = {
        name: first.setdefault(fold(names_zh.get(fold(name), name)), name)
        for name in sorted(written, key=lambda name: fold(name) not in names_zh)
    }
    return {
        experiment: [replace(record, analyte=names[record.analyte]) for record in own]
        for experiment, own in records.items()
    }


def _one_matrix(
    study: Study, records: dict[str, Sequence[Record]], notes: list[Text]
) -> dict[str, Sequence[Record]]:
    """Clause 4 of SF/T 0063, and 5.1.4 of WS/T 514: a study speaks for one matrix."""
    matrices = {fold(r.matrix): r.matrix for own in records.values() for r in own if r.matrix}
    if len(matrices) < 2:
        return records
    if fold(study.matrix) not in matrices:
        raise InputError(
            message(
                "The study's batches hold the matrices {matrices}. Name one of them under `matrix`, and "
                "validate each in a study of its own.",
                matrices=joined(matrices.values()),
            )
        )
    notes.append(_OTHER_MATRIX.format(matrix=study.matrix))
    return {
        name: [record for record in own if fold(record.matrix) in ("", fold(study.matrix))]
        for name, own in records.items()
    }


def _refuse_mixed_responses(experiment: str, records: Sequence[Record]) -> None:
    first: dict[str, Record] = {}
    for record in records if experiment in ("linearity", "stability") else ():
        if record.response and first.setdefault(record.analyte, record).measure != record.measure:
            raise InputError(
                message(
                    "{place}: its response is the {measure}, and that of {other_place} the {other}. Process all "
                    "batches with one method.",
                    place=record.place,
                    measure=_MEASURES[record.measure],
                    other_place=first[record.analyte].place,
                    other=_MEASURES[first[record.analyte].measure],
                )
            )
