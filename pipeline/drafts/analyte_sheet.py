"""Analytes from a laboratory's spreadsheet: one row to a compound, or one to each of its ions."""

import re
from collections.abc import Sequence
from pathlib import Path

from pipeline.drafts.compounds import Draft
from pipeline.files.decode import fold
from pipeline.files.sheet import Row, Sheet, by_aliases, read_sheet
from pipeline.inputs.ions import parse_ion

_COLUMNS = {
    "name": "analyte|compound|compound name|名称|化合物|化合物名称|目标物|英文名称",
    "name_zh": "中文名称|中文名",
    "rt": "retention time|ret time|rt_min|保留时间",
    "ions": "ion|transition|transitions|quantifier|m/z|离子|离子对|定量离子|定量离子对",
    "qualifier": "qualifiers|定性离子|定性离子对",
    "q1": "precursor|precursor ion|母离子|前体离子",
    "q3": "product|product ion|子离子|产物离子",
    "internal_standard": "istd|is|内标|内标物",
    "lod": "检出限",
    "loq": "定量限",
    "cutoff": "阈值",
    "formula": "分子式",
    "adduct": "加合离子",
}
_NUMBERS = ("lod", "loq", "cutoff")
_YES, _NO = ("yes", "true", "1", "x", "是"), ("no", "false", "0", "否", "-")


def read_analytes(path: Path, seen: Sequence[Draft]) -> list[Draft]:
    """A time that the sheet leaves out is taken from the compound in `seen` that has the same ion."""
    sheet = read_sheet(
        path, by_aliases({name: words.split("|") for name, words in _COLUMNS.items()}), ["name"]
    )
    sheet.expect_numbers(("rt", "q1", "q3", *_NUMBERS))
    drafts: dict[str, Draft] = {}
    first_rows, name = dict[str, Row](), ""
    for row in sheet.rows:
        name = row["name"] or name  # further ions often stand under an empty name
        if not name:
            sheet.complain(row, "the name is empty. Fill it in.")
        first_rows.setdefault(name, row)
        _add_row(drafts.setdefault(name, Draft(name, None)), sheet, row)
    for draft in drafts.values():
        standard = draft.more.get("internal_standard")
        if standard and standard not in drafts:
            sheet.complain(
                first_rows[draft.name], f'the internal standard "{standard}" has no row. Add one.'
            )
        elif standard:
            drafts[standard].is_standard = True
        if draft.rt is None and not _take_time(draft, seen):
            sheet.complain(
                first_rows[draft.name],
                f'"{draft.name}" has no time, and no run shows its ions. Give its rt.',
            )
    sheet.raise_problems()
    return list(drafts.values())


def _add_row(draft: Draft, sheet: Sheet, row: Row) -> None:
    draft.rt = draft.rt or sheet.number(row, "rt")
    q1, q3 = sheet.number(row, "q1"), sheet.number(row, "q3")
    written = [f"{q1:.10g}>{q3:.10g}"] if q1 and q3 else []
    for cell in (row["ions"], row["qualifier"]):
        # In a transition with no point, a comma with no space after it is the decimal sign.
        decimal_comma = ">" in cell and "." not in cell and not re.search(r">\d+,\d+>", cell)
        written += re.split(r"[;、\n]|,\s" + ("" if decimal_comma else "|,"), cell)
    for text in filter(str.strip, written):
        try:
            label = parse_ion(text.replace(",", ".").strip(" *")).label
            draft.ions.insert(0 if text.strip().endswith("*") else len(draft.ions), label)
        except ValueError as error:
            sheet.complain(row, f"{error}.")
    draft.more |= {name: row[name] for name in ("name_zh", "formula", "adduct") if row[name]}
    draft.more |= {name: f"{value:g}" for name in _NUMBERS if (value := sheet.number(row, name))}
    standard = fold(row["internal_standard"])
    draft.is_standard |= standard in _YES
    if standard and standard not in (*_YES, *_NO):
        draft.more["internal_standard"] = row["internal_standard"]


def _take_time(draft: Draft, seen: Sequence[Draft]) -> bool:
    for own in map(parse_ion, draft.ions):
        for other in seen:
            if any(
                abs((own.mz or 0) - (ion.mz or 0)) < 0.35
                and abs((own.precursor or 0) - (ion.precursor or 0)) < 0.35
                for ion in map(parse_ion, other.ions)
            ):
                draft.rt, draft.doubts = other.rt, ["the time is from the data", *other.doubts]
                return True
    return False
