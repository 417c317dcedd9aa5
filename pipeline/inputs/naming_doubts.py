"""Where a pattern fits a run's name and may still have made the wrong row of it."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from pipeline.errors import InputError
from pipeline.files.decode import fold, narrow
from pipeline.inputs.folder_runs import FolderRun
from pipeline.inputs.injection import Injection, stem
from pipeline.inputs.method import Method
from pipeline.inputs.run_names import dilution_in, marks_of_a_case, matrices_in
from pipeline.inputs.sequence import words
from pipeline.inputs.sequence.amounts import says_dilution
from pipeline.inputs.sequence.doubts import Doubts
from pipeline.messages import joined, message
from pipeline.text import Text

_ALIQUOT = re.compile(r"(?i)(?:[a-z]|rep|aliquot|平行样?)?[ _]?0?\d|[a-z]|i{2,3}|[甲乙丙一二三]")
_SERIES = 3

_NO_TIME = Text(
    "the run does not say when it was acquired, so its place in the sequence is only that of its "
    "file's name. Give the order of injection in a sheet.",
    "数据文件未记录采集时间，其进样顺序仅按文件名排列。请用序列表给出进样顺序。",
)
_SAME_TIME = Text(
    "these runs state the same time of acquisition, so their order is only that of their files' "
    "names. If one is a copy of another, remove it; otherwise give the order in a sheet.",
    "这些数据文件的采集时间相同，其进样顺序仅按文件名排列。若为同一次进样的副本请删除其一，否则请用序列表给出进样顺序。",
)
_SEVERAL_VIALS = Text(
    'these runs count as repeat injections of "{name}", but came from different vials. If they are '
    "different aliquots or specimens, say so in their names or in a sheet.",
    "这些进样被视为“{name}”的重复进样，但取自不同的样品瓶。若为不同的平行样或检材，请在样品名称或序列表中注明。",
)
_OTHER_TYPE = Text(
    'the run\'s header calls it "{word}", and `naming` made it a case sample. Correct the patterns.',
    "数据文件头中的样品类型为“{word}”，而 `naming` 将其定为检材。请更正命名规则。",
)
_DILUTION_UNREAD = Text(
    "the run's header states a dilution that toxpeak cannot read, and 1 was used. Give it in "
    "`naming` or in a sheet.",
    "数据文件头中记有稀释倍数，但 toxpeak 无法读取，已按 1 处理。请在 `naming` 或序列表中给出。",
)
_OTHER_DILUTION = Text(
    "the run's header gives a dilution of {factor}, and the one from `naming` was used. Correct one.",
    "数据文件头中的稀释倍数为 {factor}，实际采用的是 `naming` 给出的值。请更正其中之一。",
)
_NAMES_A_DILUTION = Text(
    'the name "{name}" states a dilution, and {factor} was used. Add a pattern that reads it, or '
    "give it in a sheet.",
    "名称“{name}”中写有稀释倍数，而实际按 {factor} 处理。请添加读取该倍数的命名规则，或在序列表中给出。",
)
_MAY_BE_A_CASE = Text(
    '`naming` made "{name}" a control, so it has no result, but the name may be a case sample\'s. '
    "If it is, narrow the pattern or give the batch a sheet.",
    "`naming` 将“{name}”定为对照，故不出具其结果，但该名称疑为检材。若确为检材，请收窄命名规则或使用序列表。",
)
_ODD_ALIQUOT = Text(
    '`naming` read "{name}" as aliquot "{aliquot}" of "{sample}". If that is a part of the id, or a '
    "repeat injection, correct the patterns.",
    "`naming` 将“{name}”读作“{sample}”的平行样“{aliquot}”。若该部分属于编号或表示重复进样，请更正命名规则。",
)
_NAMES_DIFFER = Text(
    '{names} count as the one sample "{name}". If they are different specimens, correct the patterns.',
    "{names} 被视为同一检材“{name}”。若为不同检材，请更正命名规则。",
)
_NAMESAKES = Text(
    'these runs count as repeat injections of "{name}", and no number or vial shows that they are of '
    "one specimen. If they are not, give the batch a sheet.",
    "这些进样被视为“{name}”的重复进样，但没有编号或瓶位表明它们属于同一检材。若不是，请使用序列表。",
)


@dataclass(frozen=True, slots=True)
class NamedRun:
    """A run with its row. `passed_over` is the part of its name that the pattern's stars took."""

    run: FolderRun
    row: Injection
    passed_over: str


def question_naming(doubts: Doubts, named: Sequence[NamedRun], method: Method) -> None:
    """Raises where the runs of one sample are likelier several people's than one's."""
    _question_order(doubts, named)
    _question_controls(doubts, named, method)
    by_sample = defaultdict(list)
    for one in named:
        if one.row.type in ("sample", "qc"):
            _question_dilution(doubts, one.run, one.row)
        if one.row.type == "sample":
            _question_sample(doubts, one.run, one.row)
            by_sample[one.row.sample].append(one)
    for name, group in by_sample.items():
        _question_joined(doubts, name, group)


def _question_order(doubts: Doubts, named: Sequence[NamedRun]) -> None:
    times = Counter(one.row.acquired for one in named)
    for row in (one.row for one in named):
        if not row.acquired or times[row.acquired] > 1:
            doubts.add(_SAME_TIME if row.acquired else _NO_TIME, row.row)


def _question_controls(doubts: Doubts, named: Sequence[NamedRun], method: Method) -> None:
    """An id or a strange word is harmless where it names a compound, a series or another row's case."""
    compounds = " ".join(f"{c.name} {c.name_zh or ''}" for c in method.compounds).casefold()
    names = {(narrow(one.run.name).casefold(), one.row.type) for one in named}
    for one in (one for one in named if one.row.type != "sample"):
        for mark in marks_of_a_case(one.passed_over):
            types = [kind for name, kind in names if mark in name]
            if mark not in compounds and len(types) < _SERIES and len(set(types)) < 2:
                doubts.add(_MAY_BE_A_CASE, one.row.row, name=one.run.name)


def _question_dilution(doubts: Doubts, run: FolderRun, row: Injection) -> None:
    used, in_name = row.dilution * row.extract_dilution, dilution_in(run.name)
    if run.header.dilution_unread and used == 1:
        doubts.add(_DILUTION_UNREAD, row.row)
    if run.header.dilution not in (None, 1, used):
        doubts.add(_OTHER_DILUTION, row.row, factor=f"{run.header.dilution:g}")
    differs = in_name != used if in_name else used == 1 and says_dilution(run.name)
    sheet_asks = row.type == "sample" and used == 1 and says_dilution(stem(row.sample))
    if differs and not sheet_asks:
        doubts.add(_NAMES_A_DILUTION, row.row, name=run.name, factor=f"{used:g}")


def _question_sample(doubts: Doubts, run: FolderRun, row: Injection) -> None:
    if words.type_of(run.header.sample_type) not in (None, "sample"):
        doubts.add(_OTHER_TYPE, row.row, word=run.header.sample_type)
    if not _ALIQUOT.fullmatch(row.aliquot):
        doubts.add(_ODD_ALIQUOT, row.row, name=run.name, aliquot=row.aliquot, sample=row.sample)


def _question_joined(doubts: Doubts, name: str, group: Sequence[NamedRun]) -> None:
    runs = [one.run for one in group]
    if _from_one_vial(runs):
        return
    if len(runs) > 1 and any(_is_only_the_year(name, one.row) for one in group):
        raise _several_specimens(name, runs)
    dropped = {
        frozenset(marks_of_a_case(one.passed_over) | matrices_in(one.passed_over)) for one in group
    }
    if len(dropped - {frozenset()}) > 1:
        names = ", ".join(dict.fromkeys(run.name for run in runs))
        doubts.add(_NAMES_DIFFER, *(one.row.row for one in group), names=names, name=name)
    repeats = defaultdict(list)
    for one in group:
        repeats[one.row.aliquot, one.row.purpose].append(one)
    for same in (same for same in repeats.values() if len(same) > 1):
        runs, numbers = [one.run for one in same], [one.row.row for one in same]
        if may_be_several_specimens(name, runs):
            raise _several_specimens(name, runs)
        if len({run.header.vial for run in runs} - {""}) > 1:
            doubts.add(_SEVERAL_VIALS, *numbers, name=name)
        elif not (_from_one_vial(runs) or re.search(r"\d", "".join(run.name for run in runs))):
            doubts.add(_NAMESAKES, *numbers, name=name)


def _is_only_the_year(name: str, row: Injection) -> bool:
    """As `{sample}-{aliquot}` leaves of 2024-17 and 2024-18."""
    year = re.fullmatch(r"\D*(20[1-9]\d)\D*", name)
    if not year:
        return False
    return 0 <= row.acquired.year - int(year[1]) <= 1 if row.acquired else name == year[1]


def _several_specimens(name: str, runs: Sequence[FolderRun]) -> InputError:
    return InputError(
        message(
            '{files}: `naming` makes the one sample "{name}" of these runs, but they may '
            "be of different specimens. Give the batch a sheet; `toxpeak init` drafts one.",
            files=joined([run.file for run in runs], ", "),
            name=name,
        )
    )


def _from_one_vial(runs: Sequence[FolderRun]) -> bool:
    vials = {run.header.vial for run in runs}
    return len(vials) == 1 and vials != {""}


def may_be_several_specimens(name: str, runs: Sequence[FolderRun]) -> bool:
    """Whether runs of one name have a name that is nobody's, or ids of their own. One vial holds
    one specimen, whatever they are called."""
    if len(runs) < 2 or _from_one_vial(runs):
        return False
    ids = {fold(run.header.sample_id) for run in runs} - {""}
    return (
        len(ids) > 1
        or bool(words.type_of(name) and not words.split_type(name)[1])
        or bool(words.matrix_of(name))
    )
