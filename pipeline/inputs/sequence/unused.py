"""What a sequence sheet holds that nothing was taken from: it is listed, questioned or refused."""

import re
from collections.abc import Sequence
from difflib import get_close_matches

from pipeline.files.decode import fold
from pipeline.files.sheet import Row
from pipeline.inputs.method import Method
from pipeline.inputs.sequence import doubts as doubt
from pipeline.inputs.sequence import words
from pipeline.inputs.sequence.amounts import is_number, measures
from pipeline.inputs.sequence.headings import HOLD_AMOUNTS, NAMING_ROLES, STUDY_ROLES
from pipeline.inputs.sequence.remarks import NOTE, question_remarks
from pipeline.inputs.sequence.table import Column, Table
from pipeline.messages import message

_OURS = ("concentration", "dilution", "aliquot", "mass_mg", "volume_ml", "exclude", "sample")
_SEEMS = {
    "extract_dilution": r"(?:extract|提取液|萃取液).*(?:dil|稀释)",
    "dilution": r"(?<![a-z])(?:pre)?dil|稀释|稀釋|浓缩|倍|fold\b|factor|multipl|divisor|因子|系数|乘数|verdünn"
    r"|w(?:gh)?t ?(?:to|/) ?vol",
    "internal standard": r"(?:\bistd|\bis\b|internal st|内标).*(?:am(?:oun)?t|conc|vol|add|量|浓度|体积)",
    "concentration": r"conc(?!lu)|nominal|浓度|含量|konz",
    "mass_mg": r"weigh|\bwt\b|mass\b|\bam(?:oun)?t\b|质量|重(?![复新进测做])|称[样量取]|[样材用]量|einwaage|gewicht",
    "volume_ml": r"\bvol|体积|定容",
    "exclude": r"exclu|omit|reject|skip|ignore|discard|invalid|剔除|排除|作废|舍弃|弃用|无效",
    "include": r"includ|^used?\b|^valid\b|^accept|采用|使用$|有效$|纳入|参与",
    "sample": r"(?:sample|specimen|case|lab|subject|patient|donor|evidence).*(?:\bid|\bno\b|num|#|code|ref)"
    r"|(?:[检样标案]|物证).*(?:号|编码|标识)",
}
"""What a heading that is not understood looks like, the most particular first."""
_OF_STOCK, _OF_CUSTODY = "stock|working|储备|母液|工作液", "receiv|remain|送检|剩余|dose|剂量"
_UNLESS = {
    "dilution": f"{_OF_STOCK}|risk|response|tailing|响应|拖尾|相关",
    "concentration": f"{_OF_STOCK}|calc|measured|found|result|lo[dq]|cut|limit|recover|accura|bias"
    "|rsd|cv|purity|实测|计算|测定|结果|限|阈|回收|准确|偏差|纯度",
    "mass_mg": f"{_OF_CUSTODY}|body|patient|kg|molecular|exact|m/z|体重|分子量",
    "volume_ml": rf"{_OF_CUSTODY}|\binj|进样",
    "sample": "vial|rack|plate|tray|pos|batch|set|prep|group|[瓶盘板批位序]",
}
"""The words with which such a heading is about something else."""
_IDLE = re.compile(r"[x×]?[01](?:[.,]0*)?[x×倍]?|1[:/]1")
"""What a data system fills a column with when nobody has used it."""


def check_leftovers(table: Table, method: Method | None) -> tuple[str, ...]:
    """The headings of the columns that were not used. Call it once the rows have been read."""
    is_study = not table.samples or table.first("experiment")
    unused = [
        column
        for column in table.columns
        if not column.used
        and table.cells(column, table.rows)
        and not (is_study and column.role in STUDY_ROLES and column is table.first(column.role))
    ]
    for column in unused:
        role = "" if _repeats_another(table, column) else _bears_on_results(table, column)
        if role and (method or role != "concentration"):  # it may be headed by an analyte's name
            table.complain(column, _refusal(table, column, role))
    _question_injection_volumes(table, method)
    question_remarks(table, unused, method)
    return tuple(dict.fromkeys(column.heading or _letter(column) for column in unused))


def _letter(column: Column) -> str:
    """A column without a heading, as a spreadsheet calls it."""
    high, low = divmod(column.number - 1, 26)
    return f"({chr(64 + high) if high else ''}{chr(65 + low)})"


def _repeats_another(table: Table, column: Column) -> bool:
    role = _resembles(table, column)
    return any(
        all(table.peek(row, column) in ("", table.peek(row, other)) for row in table.rows)
        for other in table.columns
        if other.used and other.role == role
    )


def _resembles(table: Table, column: Column) -> str:
    """The role of a second column in that role, or the one that an unknown heading suggests."""
    if column.role:
        is_second = any(o.used and o.analyte == column.analyte for o in table.all(column.role))
        return column.role if is_second and column.role != "sample" else ""
    heading = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])|[_.]", " ", column.heading).casefold()
    if NOTE.match(heading):
        return ""
    by_unit = {"mass": "mass_mg", "volume": "volume_ml"}.get(
        measures(column.unit), measures(column.unit)
    )
    seems = [role for role, pattern in _SEEMS.items() if re.search(pattern, heading)]
    misspelt = get_close_matches(heading.partition(":")[0], _OURS, n=1, cutoff=0.84)
    role = next(iter([*seems, *misspelt]), by_unit)
    return "" if role in _UNLESS and re.search(_UNLESS[role], heading) else role


def _bears_on_results(table: Table, column: Column) -> str:
    """The role that an unused column seems to have, if its cells would then change a result."""
    role = _resembles(table, column)
    everywhere, on_samples = (table.cells(column, rows) for rows in (table.rows, table.samples))
    said = {fold(cell) for cell in everywhere}
    if role in ("dilution", "extract_dilution"):
        bears = bool(_amounts(everywhere))
    elif role == "concentration":  # on samples it is a result, or something else that was measured
        bears = bool(_amounts(everywhere)) and not _amounts(on_samples)
    elif role in HOLD_AMOUNTS:
        alike = len(said) == 1 and len(on_samples) < len(everywhere)
        bears = bool(_amounts(on_samples)) and not alike
    elif role == "internal standard":
        bears = len({cell for cell in everywhere if is_number(cell) and cell.strip("0.,")}) > 1
    elif role in ("exclude", "include"):
        bears = bool(said - words.NOT_EXCLUDED if role == "exclude" else said & words.NO)
    elif role == "sample":
        named = any(
            other.used and other.role in (*NAMING_ROLES, "case_number") for other in table.columns
        )
        bears = not named and len(set(on_samples)) < len(on_samples)
    else:
        bears = role == "aliquot" and not column.role and len(said) > 1
    return role if bears else ""


def _amounts(cells: Sequence[str]) -> list[str]:
    return [cell for cell in cells if is_number(cell) and not _IDLE.fullmatch(fold(cell))]


def _refusal(table: Table, column: Column, role: str) -> str:
    otherwise = message(
        'If it has no bearing on the results, head it "note: {heading}".', heading=column.heading
    )
    if role == "internal standard":
        return message(
            "the amount of internal standard differs between rows, and toxpeak takes it to be the "
            "same in all. Process each amount with its own calibrators. {otherwise}",
            otherwise=otherwise,
        )
    if role == "include":
        return message(
            'it would be ignored. To leave a row out, give the reason in a column "exclude". {otherwise}',
            otherwise=otherwise,
        )
    for other in table.all(role):
        if other.used:
            return message(
                'it would be ignored, since "{heading}" is used. Make one column of the two. {otherwise}',
                heading=other.heading,
                otherwise=otherwise,
            )
    return message(
        'it seems to bear on the results, and is not understood. Did you mean "{role}"? {otherwise}',
        role=role,
        otherwise=otherwise,
    )


def _question_injection_volumes(table: Table, method: Method | None) -> None:
    external = method and any(not a.internal_standard for a in method.assay_method.analytes)
    if external and (column := table.first("injection volume")):
        rows = unlike_references(table, column, table.samples)
        table.doubts.add(doubt.INJECTION_VOLUME, *rows, column=column.heading)


def unlike_references(table: Table, column: Column, samples: Sequence[Row]) -> list[int]:
    """The samples whose cell no calibrator, spike or standard has."""
    kinds = ("calibrator", "spike", "standard")
    usual = set(table.cells(column, (r for r in table.controls if table.types[r.number] in kinds)))
    usual = usual or set(table.cells(column, samples)[:1])
    return [row.number for row in samples if table.peek(row, column) not in ("", *usual)]
