"""Which case sample each row is. Only a name that the user gave joins two runs."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import replace
from itertools import combinations

from pipeline.files.decode import fold
from pipeline.inputs.injection import Injection, stem
from pipeline.inputs.sequence import doubts as doubt
from pipeline.inputs.sequence import ids
from pipeline.inputs.sequence.table import Column, Table
from pipeline.inputs.sequence.words import matrix_of
from pipeline.messages import message

Runs = Sequence[Injection]


def name_samples(table: Table, injections: Runs, columns: ids.IdColumns) -> list[Injection]:
    """The injections with `sample`, `case_number` and `client`."""
    named, damaged = [], {}
    for injection in injections:
        row = table.row(injection)
        name = next(filter(None, (table.take(row, column) for column in columns.names)), "")
        case = table.take(row, columns.case)
        if injection.type == "sample":
            if ids.is_damaged(name):
                damaged[row.number] = name
            elif ids.is_date(name):
                table.doubts.add(doubt.ID_IS_A_DATE, row.number, cell=name)
            if ids.is_damaged(case):
                table.doubts.add(doubt.CASE_NUMBER_MANGLED, row.number, cell=case)
                case = ""
        client = table.text(row, "client")
        named.append(replace(injection, sample=str(name), case_number=str(case), client=client))
    samples = [injection for injection in named if injection.type == "sample"]
    settled = [
        injection
        for alike in _grouped((i for i in samples if i.sample), lambda i: ids.bare(i.sample))
        for group in _grouped(_spelt_alike(table, alike))
        for injection in _told_apart(table, group, columns.names)
    ]
    for group in _grouped(injection for injection in settled if injection.row in damaged):
        _check_damaged(table, group, damaged[group[0].row])
    settled += _by_file(table, [i for i in samples if not i.sample], {i.sample for i in settled})
    _question_cases(table, settled)
    by_row = {injection.row: injection for injection in settled}
    return [by_row.get(i.row) or replace(i, sample=i.sample or stem(i.file)) for i in named]


def _question_cases(table: Table, samples: Runs) -> None:
    """A case's number and its client decide which samples share a report."""
    for group in _grouped(run for run in samples if run.client):
        if len(clients := dict.fromkeys(run.client for run in group)) > 1:
            values = {"name": group[0].sample, "clients": " / ".join(clients)}
            table.doubts.add(doubt.SEVERAL_CLIENTS, *(run.row for run in group), **values)
    numbered = (run for run in samples if run.case_number)
    for group in _grouped(numbered, lambda run: ids.bare(run.case_number)):
        if len(numbers := dict.fromkeys(run.case_number for run in group)) > 1:
            rows = (run.row for run in group)
            table.doubts.add(doubt.ALIKE_CASE_NUMBERS, *rows, numbers=" / ".join(numbers))


def _grouped(
    runs: Iterable[Injection], key: Callable[[Injection], Hashable] = lambda run: run.sample
) -> list[list[Injection]]:
    groups = defaultdict(list)
    for injection in runs:
        groups[key(injection)].append(injection)
    return list(groups.values())


def _complete_each_other(parts: Sequence[Runs]) -> bool:
    """Whether they hold different aliquots, as the parts of one sample do. Two samples would each
    have a first."""
    aliquots = [{(run.aliquot, run.purpose) for run in part} for part in parts]
    return not any(one & other for one, other in combinations(aliquots, 2))


def _check_damaged(table: Table, group: Runs, name: str) -> None:
    """Several ids may have become one, and a result from two people's runs is nobody's."""
    if _complete_each_other([[run] for run in group]):
        table.doubts.add(doubt.ID_MANGLED, *(run.row for run in group), cell=name)
        return
    table.sheet.complain(
        table.row(group[0]),
        message(
            'the sample id "{name}" was shortened or damaged by a spreadsheet, so its {count} '
            "rows may be of several samples. Format the column as text, type the ids again, and "
            "save as xlsx.",
            name=name,
            count=len(group),
        ),
    )


def _spelt_alike(table: Table, runs: Runs) -> Runs:
    """Ids that hardly differ are one sample only if the aliquots say so."""
    spellings = _grouped(runs)
    cases = [{fold(run.case_number) for run in part} - {""} for part in spellings]
    if all(one and other and not one & other for one, other in combinations(cases, 2)):
        return runs
    rows, names = [run.row for run in runs], " / ".join(part[0].sample for part in spellings)
    if not _complete_each_other(spellings):
        table.doubts.add(doubt.ALIKE_IDS_PARTED, *rows, names=names)
        return runs
    table.doubts.add(doubt.ALIKE_IDS_JOINED, *rows, names=names)
    return [replace(run, sample=runs[0].sample) for run in runs]


def _told_apart(table: Table, group: Runs, columns: Sequence[Column]) -> list[Injection]:
    """Specimen 1 of one case is not specimen 1 of another, and a case's blood is not its urine."""
    name, kind = group[0].sample, table.first("matrix") or table.first("specimen kind")
    cases = _filled_in(table, group, [i.case_number for i in group], message("case number"))
    kinds = _filled_in(
        table, group, [table.take(table.row(i), kind) for i in group], message("matrix")
    )
    parts = (cases, [name] * len(group), kinds)
    telling = [part for part in parts if part is parts[1] or len(set(part)) > 1]
    parted = [
        replace(injection, sample=" ".join(words), case_number=case)
        for injection, case, words in zip(group, cases, zip(*telling, strict=True), strict=True)
    ]
    if len(telling) == 1:
        _question_joined(table, group, columns)
    elif all(any(i.aliquot.casefold() in ids.FIRST_ALIQUOTS for i in g) for g in _grouped(parted)):
        return parted
    elif len({matrix_of(kind) or kind for kind in kinds}) > 1 or not _complete_each_other(
        _grouped(parted)
    ):
        table.doubts.add(doubt.ALIQUOTS_PARTED, *(i.row for i in group), name=name)
        return parted
    else:  # as when a case number counts up on being dragged down
        table.doubts.add(doubt.ALIQUOTS_JOINED, *(i.row for i in group), name=name)
    matrix, curve, client = (
        next(filter(None, (getattr(i, field) for i in group)), "")
        for field in ("matrix", "curve", "client")
    )
    return [
        replace(i, sample=name, matrix=matrix, curve=i.curve or curve, client=i.client or client)
        for i in parted
    ]


def _filled_in(table: Table, group: Runs, cells: list[str], what: str) -> list[str]:
    """What some rows of a sample say holds for its other rows, unless they say different things."""
    spellings = {fold(cell): str(cell) for cell in reversed(cells) if cell}
    if len(spellings) < 2:
        return [next(iter(spellings.values()), "")] * len(cells)
    for injection, cell in zip(group, cells, strict=True):
        if not cell:
            problem = message(
                'the {what} is empty, and "{sample}" has several. Fill it in.',
                what=what,
                sample=injection.sample,
            )
            table.sheet.complain(table.row(injection), problem)
    return [spellings.get(fold(cell), "") for cell in cells]


def _question_joined(table: Table, group: Runs, columns: Sequence[Column]) -> None:
    """Runs of one aliquot are repeat injections, unless their name is only a description."""
    name, numbers = group[0].sample, [injection.row for injection in group]
    if columns[0].role in ("sample", "case") or _complete_each_other([[run] for run in group]):
        return
    rows = [table.row(injection) for injection in group]
    for column in columns[1:]:
        if column.role == "specimen" and len(set(table.cells(column, rows))) > 1:
            table.doubts.add(doubt.JOINED_BY_NAME, *numbers, name=name, column=column.heading)
    by_case = columns[0].role == "case_number" and not table.peek(rows[0], table.first("aliquot"))
    if by_case or matrix_of(name):
        table.doubts.add(doubt.JOINED_WITHOUT_ID, *numbers, name=name)


def _by_file(table: Table, unnamed: Runs, taken: set[str]) -> list[Injection]:
    """Each is a sample of its own: by its file's stem, or by as much more as tells it apart."""
    spellings = [
        (
            stem(i.file),
            re.sub(r"[^/#]*$", lambda last: stem(last[0]), i.file.replace("\\", "/"), count=1),
            i.file,
        )
        for i in unnamed
    ]
    uses = Counter(name.casefold() for names in spellings for name in set(map(str.casefold, names)))
    uses.update(name.casefold() for name in taken)
    for group in _grouped(replace(i, sample=stem(i.file)) for i in unnamed):
        if len({injection.purpose for injection in group}) > 1:
            table.doubts.add(
                doubt.INSTRUMENTS_PARTED, *(i.row for i in group), name=group[0].sample
            )
    return [
        replace(
            i, sample=next((n for n in names if uses[n.casefold()] == 1), f"{i.file} ({i.row})")
        )
        for i, names in zip(unnamed, spellings, strict=True)
    ]
