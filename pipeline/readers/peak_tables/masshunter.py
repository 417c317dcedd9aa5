"""Agilent MassHunter Quant: tables with two header rows, by sample or by compound, and its results report."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from pipeline.errors import InputError
from pipeline.files.decode import fold
from pipeline.files.grid import Grid
from pipeline.files.sheet import Row, Sheet, sheet_under
from pipeline.messages import message
from pipeline.readers.peak_tables import flat
from pipeline.readers.peak_tables.entries import (
    Entry,
    Place,
    expect_measures,
    ion_text,
    qualifier,
    vendor_values,
)

_GROUP = re.compile(r"(.*?) ?(Method|Results|方法|结果)")
_QUALIFIER = re.compile(r"(?:Qualifier|定性峰|定性离子) ?(?:\((.*)\)|\d*)")
_SAMPLE, _COMPOUND = ("Sample", "样品"), ("Compound", "化合物")


def _table(**columns: str) -> dict[str, str]:
    return {fold(word): name for name, words in columns.items() for word in words.split("|")}


_NAMES = _table(
    name="Name|名称",
    file="Data File|数据文件",
    ion="Transition|离子对|MZ|m/z",
    q1="Precursor Ion|前级离子|母离子",
    q3="Product Ion|产物离子|子离子",
)
_RESULTS = _table(
    rt_min="RT|保留时间",
    start_min="Int. Start",
    end_min="Int. End",
    area="Area|面积|峰面积",
    response="Resp.|响应",
    height="Height|峰高",
    sn="S/N|信噪比",
    ratio="Ratio|比率|比值",
    width="FWHM",
    manual="MI",
)
_REPORT = flat.Layout(
    "MassHunter",
    {"file": "Data File", "analyte": "Compound", "rt_min": "RT", "area": "Resp|Resp.|Area"},
    marks="Resp|ISTD Resp",
    standard={"area": "ISTD Resp|ISTD Resp."},
)


@dataclass(slots=True)
class _Block:
    """The columns of one ion. `label` is a compound's name, a sample's, or a qualifier's transition."""

    kind: str
    label: str
    number: int
    seen: set[tuple[str, str]] = field(default_factory=set)

    def key(self, name: str) -> str:
        return f"{self.number}/{name}"


def read(grids: Sequence[Grid]) -> Iterator[Entry]:
    for grid in grids:
        top = next((i for i, row in enumerate(grid.rows[:20]) if _is_group_row(row)), None)
        if top is not None and top + 1 < len(grid.rows):
            yield from _read(grid, top)
        elif any(row[:1] == ["Quantitation Results"] for row in grid.rows):
            for _, header, end in flat.blocks([grid], _REPORT):
                sheet = flat.table(grid, header, end, _REPORT)
                yield from flat.entries(
                    sheet, rows=[row for row in sheet.rows if row["file"] != "Target Compound"]
                )


def _is_group_row(row: list[str]) -> bool:
    first = next(filter(None, row), "")
    named = _GROUP.fullmatch(first)
    by_compound = bool(named and named[1] in _COMPOUND)
    return by_compound or (first in _SAMPLE and any(_GROUP.fullmatch(cell) for cell in row))


def _read(grid: Grid, top: int) -> Iterator[Entry]:
    by_compound = (
        not set(_SAMPLE) & set(grid.rows[top][:3]) and "Compound Results" not in grid.rows[top]
    )
    blocks, names = _blocks(grid.rows[top], grid.rows[top + 1], by_compound)
    sheet = sheet_under(grid, top + 1, lambda _: names)
    shared = {block.kind: block for block in reversed(blocks)}
    if not any(block.key("area") in names for block in blocks if block.kind == "result"):
        raise InputError(
            message(
                '{file}, row {row}: this MassHunter table has no column "Area" or "Resp.". Export it '
                "again with one of them.",
                file=grid.name,
                row=top + 2,
            )
        )
    expect_measures(sheet)
    for row in sheet.rows:
        if not any(_GROUP.fullmatch(cell) for cell in row.cells.values()):
            yield from _entries(sheet, row, blocks, shared, by_compound)
    sheet.raise_problems()


def _blocks(
    groups: list[str], headings: list[str], by_compound: bool
) -> tuple[list[_Block], list[str]]:
    """Walk the columns. A group's title stands over its first column only."""
    blocks: list[_Block] = []
    names, title = list[str](), ""
    for group, heading in zip([*groups, *[""] * len(headings)], headings, strict=False):
        title = group or title
        named = _GROUP.fullmatch(title)
        label, is_method = (named[1], named[2] in ("Method", "方法")) if named else (title, False)
        kind = "sample" if title in _SAMPLE else "result"
        if ion := _QUALIFIER.fullmatch(label):
            kind, label = "qualifier", ion[1] or label.replace("Qualifier", "#")
        elif label == "ISTD" and named:
            kind = "standard"
        elif label in _COMPOUND and by_compound:
            kind = "compound"
        column = ("method" if is_method else "results", heading)
        if (
            not blocks
            or (blocks[-1].kind, blocks[-1].label) != (kind, label)
            or (heading and column in blocks[-1].seen)
        ):
            blocks.append(_Block(kind, label, len(blocks)))
        blocks[-1].seen.add(column)
        # Under "Method", RT is the expected time and Ratio the expected ratio.
        name = _NAMES.get(fold(heading)) or (None if is_method else _RESULTS.get(fold(heading)))
        key = blocks[-1].key(name or "")
        names.append(key if name and key not in names else f"column {len(names)}")
    for index, name in enumerate(names):
        if name.endswith("/response") and name.replace("response", "area") not in names:
            names[index] = name.replace("response", "area")
    return blocks, names


def _entries(
    sheet: Sheet, row: Row, blocks: Sequence[_Block], shared: dict[str, _Block], by_compound: bool
) -> Iterator[Entry]:
    parent, order = None, 0
    common = shared.get("compound" if by_compound else "sample", blocks[0])
    for block in blocks:
        if (
            block.kind in ("sample", "compound")
            or not {block.key("area"), block.key("ratio")} & sheet.headings.keys()
        ):
            parent = parent if block.kind in ("qualifier", "standard") else None
            continue
        values = vendor_values(sheet, row, block.key(""))
        if block.kind == "result":
            parent, order = _quantifier(sheet, row, block, common, by_compound, values), 0
            yield from [parent] if parent else []
        elif parent and block.kind == "standard":
            yield replace(parent, ion="", values=values, role="standard", flags=())
        elif parent:
            order += 1
            written = row[block.key("ion")] or ("" if block.label.startswith("#") else block.label)
            yield qualifier(parent, order, ion_text(written, values), values)


def _quantifier(
    sheet: Sheet,
    row: Row,
    block: _Block,
    common: _Block,
    by_compound: bool,
    values: dict[str, float],
) -> Entry | None:
    if by_compound:
        sample = row[block.key("name")] or block.label
        file, analyte, about = row[block.key("file")] or sample, row[common.key("name")], common
        values |= {
            k: v for k, v in vendor_values(sheet, row, common.key("")).items() if k in ("q1", "q3")
        }
    else:
        sample, about = row[common.key("name")], block
        file = row[common.key("file")] or sample
        analyte = row[block.key("name")] if block.label in _COMPOUND else block.label
    if not (file and analyte):
        if values.get("area"):
            sheet.complain(
                row,
                message('it names no injection or no compound. Export "Data File" and "Name" too.'),
            )
        return None
    values.pop("ratio", None)
    flags = ("vendor_manual",) * (fold(row[block.key("manual")]) == "true")
    ion = ion_text(row[about.key("ion")], values)
    return Entry(
        Place(sheet.name, row.number),
        file,
        analyte,
        ion,
        0,
        values,
        sample,
        flags=flags,
    )
