"""Analytes from a laboratory's spreadsheet: one row to a compound, or one to each of its ions."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import zip_longest
from pathlib import Path

from pipeline.drafts.compounds import Draft
from pipeline.drafts.signals import Signals
from pipeline.drafts.standards import assign_standards, is_labelled
from pipeline.errors import InputError
from pipeline.files.decode import fold
from pipeline.files.grid import Grid, read_grids
from pipeline.files.sheet import Row, Sheet, find_header, sheet_under
from pipeline.inputs.formula import adduct_mz
from pipeline.inputs.ions import parse_ion
from pipeline.inputs.sequence import words
from pipeline.inputs.sequence.amounts import converted, measures
from pipeline.inputs.sequence.headings import split_unit
from pipeline.messages import message
from pipeline.readers.runs.content import minutes_per

_ROLES = words.vocabulary(
    {
        "name": "analyte, analyte name, compound, compound name, component, 名称, 化合物, 化合物名称, "
        "目标物, 目标物名称, 分析物, 组分, 药物, 药物名称, 物质名称",
        "english": "english name, 英文名称, 英文名",
        "name_zh": "chinese name, 中文名称, 中文名",
        "rt": "retention time, ret time, expected rt, tr, 保留时间, 参考保留时间",
        "q1": "q1 mass, precursor, precursor ion, parent, parent ion, 母离子, 前体离子",
        "quantifier": "quant, quant ion, quantifier ion, quantifier transition, target ion, 定量离子, "
        "定量离子对, 定量子离子",
        "ions": "ion, transition, transitions, mrm, m/z, q3, q3 mass, product, product ion, product ions, "
        "daughter, daughter ion, fragment, fragments, 离子, 离子对, 监测离子, 监测离子对, 特征离子, "
        "特征碎片离子, 子离子, 产物离子, 碎片离子",
        "qualifier": "qualifiers, qual, qual ion, qualifier ion, qualifier ions, qualifier transition, "
        "定性离子, 定性离子对, 定性子离子",
        "use": "type, ion type, 类型, 离子类型, 用途",
        "internal_standard": "istd, is, istd name, 内标, 内标物, 对应内标",
        "lod": "检出限",
        "loq": "lloq, 定量限",
        "cutoff": "阈值",
        "formula": "分子式",
        "adduct": "加合离子",
    }
)
_ION_ROLES = ("quantifier", "ions", "qualifier")
_LIMITS = ("lod", "loq", "cutoff")
_OTHER_UNIT = re.compile(r"(?i)[\s/_,]*[(\[]?\s*(m/z|da|amu|min|minutes?|sec|s|分钟|秒)\s*[)\]]?$")
_QUANTIFIES = re.compile(r"(?i)[*＊]|\(?(?:定量|quan[a-z]*)\)?|(?<=\d)\s*(?:\^?a|ᵃ|[1¹][)⁾])$")
_FOOTNOTE = re.compile(r"(?i)[*＊]|注[:\s\d]|notes?\b|a\s")


@dataclass(slots=True)
class _Compound:
    """`ions` are ranked: 0 for the quantifier. `precursor` holds for the rows that leave it empty."""

    draft: Draft
    row: Row
    precursor: float | None = None
    ions: list[tuple[int, str]] = field(default_factory=list)


def read_analytes(path: Path, signals: Signals, unit: str) -> tuple[list[Draft], str]:
    """The compounds, and the unit of their limits: `unit`, or if that is empty the sheet's own.

    A time that the sheet leaves out is taken from the runs.
    """
    sheet = _table(path)
    sheet.expect_numbers(("rt", "q1", *_LIMITS))
    units = [_heading(sheet.headings[limit])[1] for limit in _LIMITS if limit in sheet.headings]
    unit = unit or next((own for own in units if measures(own) == "concentration"), "")
    compounds: dict[str, _Compound] = {}
    name = ""
    for row in sheet.rows:
        written = row["english"] or row["name"] or row["name_zh"]
        if len(row.cells) == 1 and _FOOTNOTE.match(next(iter(row.cells.values()))):
            continue
        name = name if fold(written) in ("", *words.DITTO) else written
        if not name:
            sheet.complain(row, message("the name is empty. Fill it in."))
        compound = compounds.setdefault(fold(name), _Compound(Draft(name, None), row))
        _add_ions(compound, sheet, row, signals.detection)
        _add_facts(compound.draft, sheet, row, unit)
    if not compounds:
        raise InputError(
            message("{file}: it lists no compound. Add a row for each.", file=sheet.name)
        )
    _link_standards(list(compounds.values()), sheet)
    for compound in compounds.values():
        _finish(compound, sheet, signals)
    sheet.raise_problems()
    drafts = [compound.draft for compound in compounds.values()]
    if "internal_standard" not in sheet.headings or not any(
        "internal_standard" in d.more for d in drafts
    ):
        assign_standards(drafts)
    return drafts, unit


def _heading(text: str) -> tuple[str, str]:
    """A column's role, and its unit.

    >>> [_heading(text) for text in ("母离子(m/z)", "保留时间/s", "定性离子2", "LOD (ng/mL)")]
    [('q1', 'm/z'), ('rt', 's'), ('qualifier', ''), ('lod', 'ng/mL')]
    """
    other = _OTHER_UNIT.search(text)
    for name, unit in (
        (text, ""),
        (text[: other.start()], other[1]) if other else split_unit(text),
    ):
        for spelling in (name, re.sub(r"[\s*]*\d?[\s*]*$", "", name)):
            if role := words.meaning_of(spelling, _ROLES):
                return role, unit
    return "", ""


def _namer(headings: Sequence[str]) -> list[str]:
    """Several columns may hold ions. Any of the columns of names will do as the name."""
    roles = [_heading(heading)[0] for heading in headings]
    if "name" not in roles:
        own = next((role for role in ("english", "name_zh") if role in roles), None)
        roles = ["name" if role == own else role for role in roles]
    return [
        f"{role} {place}"
        if role in _ION_ROLES
        else role
        if role not in ("", *roles[:place])
        else f"?{place}"
        for place, role in enumerate(roles)
    ]


def _table(path: Path) -> Sheet:
    grid, header = find_header(read_grids(path), _namer, ["name"])
    under = grid.rows[header + 1] if header + 1 < len(grid.rows) else []
    pairs = list(zip_longest(grid.rows[header], under, fillvalue=""))
    if any(under) and all(
        lower in ("", upper)
        or _heading(lower)[0]
        or _OTHER_UNIT.fullmatch(lower)
        or lower[0] == "("
        for upper, lower in pairs
    ):  # a second row of headings: units, or what stands under a heading that spans several
        joined = [
            lower
            if _heading(lower)[0] and not _OTHER_UNIT.fullmatch(lower)
            else upper
            if lower == upper
            else f"{upper} {lower}".strip()
            for upper, lower in pairs
        ]
        header += 1
        grid = replace(grid, rows=[*grid.rows[:header], joined, *grid.rows[header + 1 :]])
    return sheet_under(_with_shared_columns_split(grid, header), header, _namer)


def _with_shared_columns_split(grid: Grid, header: int) -> Grid:
    """One column may be headed `母离子/定量离子/定性离子`, and hold `150.1/91.1/119.1`."""
    for place, heading in enumerate(grid.rows[header]):
        parts = re.split("[/>]", _OTHER_UNIT.sub("", heading))
        if len(parts) > 1 and all(_heading(part)[0] in ("q1", *_ION_ROLES) for part in parts):
            rows = [
                *grid.rows[:header],
                [*grid.rows[header][:place], *parts, *grid.rows[header][place + 1 :]],
            ]
            for row in grid.rows[header + 1 :]:
                cells = re.split(
                    r"\s*(?:/|-?>|→)\s*", "".join(row[place : place + 1]), maxsplit=len(parts) - 1
                )
                cells = [""] * (len(cells) == 1 and _heading(parts[0])[0] == "q1") + cells
                rows.append(
                    [*row[:place], *(cells + [""] * len(parts))[: len(parts)], *row[place + 1 :]]
                    if len(row) > place
                    else row
                )
            return replace(grid, rows=rows)
    return grid


def _add_ions(compound: _Compound, sheet: Sheet, row: Row, detection: str) -> None:
    compound.precursor = sheet.number(row, "q1") or compound.precursor
    for column, cell in row.cells.items():
        role = column.partition(" ")[0]
        if role not in _ION_ROLES or words.is_placeholder(cell):
            continue
        for text in _listed(cell, detection == "msms" and not compound.precursor, sheet.delimiter):
            marked = _QUANTIFIES.search(text) or _QUANTIFIES.search(row["use"])
            try:
                ion = parse_ion(_QUANTIFIES.sub("", text).replace(",", "."))
            except ValueError as error:
                sheet.complain(row, message("{error}.", error=error))
                continue
            label = ion.label
            if compound.precursor and not ion.precursor and detection != "ms":
                label = f"{compound.precursor:.10g}>{label}"
            compound.ions.append((0 if marked else _ION_ROLES.index(role), label))


def _listed(cell: str, slash_joins: bool, delimiter: str) -> list[str]:
    """The ions in a cell. A slash parts them, unless it stands between a precursor and its product."""
    has_points = "." in cell or re.search(r"\d,\d+,\d|>\d+,\d+>", cell)
    decimal_comma = not has_points and (
        ">" in cell or delimiter == ";" or re.search(r"\d,\d(?!\d)", cell)
    )
    cell = re.sub(r"\s*(->|>|→|/|@)\s*", r"\1", re.sub(r"(?i)m/z", "", cell))
    signs = (
        r"[;、\n]|,\s|\s+(?=\d)" + ("" if decimal_comma else "|,") + ("" if slash_joins else "|/")
    )
    return [text.strip() for text in re.split(signs, cell) if text.strip()]


def _add_facts(draft: Draft, sheet: Sheet, row: Row, unit: str) -> None:
    if time := sheet.number(row, "rt"):
        time = round(time * (minutes_per(_heading(sheet.headings["rt"])[1]) or 1), 4)
        draft.rt = draft.rt or time
        if abs(time - draft.rt) > draft.width:
            problem = message(
                '"{name}" has two times, {first:g} and {second:g} min. If these are two compounds, '
                "give each its own name.",
                name=draft.name,
                first=draft.rt,
                second=time,
            )
            sheet.complain(row, problem)
    chinese = row["name_zh"] or (row["name"] if row["english"] else "")
    texts = {"name_zh": chinese, "formula": row["formula"], "adduct": row["adduct"]}
    draft.more |= {
        key: text for key, text in texts.items() if text and not words.is_placeholder(text)
    }
    for limit in _LIMITS:
        if value := sheet.number(row, limit):
            own = _heading(sheet.headings[limit])[1] or unit
            if (level := converted(value, own, unit)) is None:
                problem = message(
                    "{heading} cannot be converted to {unit}, the unit of the levels. Give it in {unit}.",
                    heading=sheet.headings[limit],
                    unit=unit,
                )
                sheet.complain(row, problem)
            draft.more[limit] = level or value
    standard = row["internal_standard"]
    says_so = fold(standard) in words.YES or fold(row["use"]) in (
        "is",
        "istd",
        "internalstandard",
        "内标",
    )
    draft.is_standard |= says_so
    if standard and not (says_so or fold(standard) in words.NO or words.is_placeholder(standard)):
        draft.more["internal_standard"] = standard


def _link_standards(compounds: Sequence[_Compound], sheet: Sheet) -> None:
    drafts = [compound.draft for compound in compounds]
    by_name = {fold(str(name)): d for d in drafts for name in (d.more.get("name_zh", ""), d.name)}
    for compound in compounds:
        if not (name := str(compound.draft.more.get("internal_standard", ""))):
            continue
        if standard := by_name.get(fold(name)):
            standard.is_standard, compound.draft.more["internal_standard"] = True, standard.name
        else:
            problem = message('the internal standard "{name}" has no row. Add one.', name=name)
            sheet.complain(compound.row, problem)
    labelled = [draft for draft in drafts if not draft.is_standard and is_labelled(draft.name)]
    for draft in labelled if len(labelled) < len(drafts) else ():
        draft.is_standard = True
        draft.guess("name", message("an internal standard, by its name or the instrument's method"))


def _finish(compound: _Compound, sheet: Sheet, signals: Signals) -> None:
    """A standard's tables list the quantifier among the qualifiers too."""
    draft = compound.draft
    ions = [parse_ion(label) for _, label in sorted(compound.ions, key=lambda ion: ion[0])]
    ions = ions or ([parse_ion(f"{compound.precursor:.10g}")] if compound.precursor else [])
    distinct = {(ion.precursor, ion.mz, ion.collision_energy): ion for ion in ions}
    draft.ions = [ion.label for ion in distinct.values()] if signals.detection != "signal" else []
    masses = [(ion.precursor, ion.mz or 0) for ion in distinct.values()]
    if signals.detection == "hrms" and "formula" in draft.more:
        with suppress(ValueError):  # loading the method says what is wrong with it
            masses = [
                (
                    None,
                    adduct_mz(str(draft.more["formula"]), str(draft.more.get("adduct", "[M+H]+"))),
                )
            ]
    if draft.rt is None:
        draft.rt = signals.time_of(masses)
        draft.guess("rt", message("the tallest peak"))
    if draft.rt is None:
        problem = message(
            '"{name}" has no time, and no run shows its ions. Give its rt.', name=draft.name
        )
        sheet.complain(compound.row, problem)
