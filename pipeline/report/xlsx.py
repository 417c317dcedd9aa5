"""The few parts of the xlsx format that the workbook needs.

A cell at a time through a library took longer than integrating the batch. Text is stored as text,
so nothing in it is ever a formula.
"""

import re
import zipfile
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from html import escape
from math import isfinite
from pathlib import Path

import orjson

NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
EMPTY = "<c/>"
_MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
_OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_PACKAGE = "http://schemas.openxmlformats.org/package/2006"
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_DECLARATION = b'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_BETWEEN_ROWS = "\x00"  # no cell can hold it
_LOOKS_ESCAPED = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")
_WIDEST_PAGE = 220
"""In letters. A page that held more could not be read."""
_FIRST_OWN_FORMAT, _LONGEST_TEXT = 164, 32000


@dataclass(frozen=True, slots=True)
class Style:
    """`fill` is a colour such as DCEBFA."""

    number_format: str = "@"
    fill: str = ""
    bold: bool = False
    wrapped: bool = False
    left: bool = False


@dataclass(frozen=True, slots=True)
class Sheet:
    """`rows` are as `joined_rows` gives them. The first `head` of them stay in view and are printed
    on each page, and the last of those gets the filters. So do the first `fixed` columns stay in view."""

    name: str
    widths: Sequence[float]
    rows: Sequence[bytes]
    head: int = 1
    fixed: int = 0
    filtered: bool = True


@dataclass(frozen=True, slots=True)
class Workbook:
    """A cell's style is its place in `styles`. It opens on the sheet at `opened`, and every printed
    page has `heading`."""

    sheets: Sequence[Sheet]
    styles: Sequence[Style]
    opened: int
    heading: str

    def save(self, path: Path) -> None:
        _write(path, self.sheets, self.styles, self.opened, self.heading)


def joined_rows(rows: Iterable[Iterable[str]]) -> bytes:
    return _BETWEEN_ROWS.join(map("".join, rows)).encode()


@lru_cache(maxsize=8192)
def text_cell(text: str, style: int = 1) -> str:
    if not text:
        return EMPTY
    safe = escape(_LOOKS_ESCAPED.sub("_x005F_", NOT_XML.sub("\ufffd", text[:_LONGEST_TEXT])))
    kept = ' xml:space="preserve"' * (safe != safe.strip() or "\n" in safe)
    return f'<c t="inlineStr" s="{style}"><is><t{kept}>{safe}</t></is></c>'


def number_cell(value: float | None, style: int = 0) -> str:
    if value is None or not isfinite(value):
        return EMPTY
    return f'<c s="{style}"><v>{orjson.dumps(value).decode()}</v></c>'


def literal(text: str) -> str:
    """Text as part of a number format."""
    return '"' + NOT_XML.sub("", text).replace('"', "″")[:100] + '"'


def _write(
    path: Path, sheets: Sequence[Sheet], styles: Sequence[Style], opened: int, heading: str
) -> None:
    numbers = range(1, len(sheets) + 1)
    members = {
        "[Content_Types].xml": f'<Types xmlns="{_PACKAGE}/content-types">'
        '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        f'<Override PartName="/xl/workbook.xml" ContentType="{_TYPE}.sheet.main+xml"/>'
        f'<Override PartName="/xl/styles.xml" ContentType="{_TYPE}.styles+xml"/>'
        + "".join(
            f'<Override PartName="/xl/worksheets/sheet{n}.xml" ContentType="{_TYPE}.worksheet+xml"/>'
            for n in numbers
        )
        + "</Types>",
        "_rels/.rels": _relationships([("officeDocument", "xl/workbook.xml")]),
        "xl/_rels/workbook.xml.rels": _relationships(
            [
                *(("worksheet", f"worksheets/sheet{n}.xml") for n in numbers),
                ("styles", "styles.xml"),
            ]
        ),
        "xl/styles.xml": _style_sheet(styles),
    }
    with zipfile.ZipFile(path, "w") as archive:

        def add(name: str, xml: bytes) -> None:
            # A ZipInfo has a fixed date, so the same results give the same bytes.
            archive.writestr(zipfile.ZipInfo(name), _DECLARATION + xml, zipfile.ZIP_DEFLATED, 1)

        for name, xml in members.items():
            add(name, xml.encode())
        counts = []
        for place, sheet in enumerate(sheets):
            content, count = _sheet(sheet, place == opened, heading)
            add(f"xl/worksheets/sheet{place + 1}.xml", content)
            counts.append(count)
        add("xl/workbook.xml", _workbook(sheets, counts, opened).encode())


def _relationships(targets: Sequence[tuple[str, str]]) -> str:
    each = (
        f'<Relationship Id="rId{n}" Type="{_OFFICE}/{kind}" Target="{to}"/>'
        for n, (kind, to) in enumerate(targets, 1)
    )
    return f'<Relationships xmlns="{_PACKAGE}/relationships">{"".join(each)}</Relationships>'


def _workbook(sheets: Sequence[Sheet], counts: Sequence[int], opened: int) -> str:
    listed, names = [], []
    for place, (sheet, count) in enumerate(zip(sheets, counts, strict=True)):
        name = escape(sheet.name)
        listed.append(f'<sheet name="{name}" sheetId="{place + 1}" r:id="rId{place + 1}"/>')
        ranges = {'name="_xlnm.Print_Titles"': f"$A:$A,'{name}'!$1:${sheet.head}"}
        if sheet.filtered:
            last = f"${_column(len(sheet.widths))}${count}"
            ranges['name="_xlnm._FilterDatabase" hidden="1"'] = f"$A${sheet.head}:{last}"
        names += [
            f"<definedName {kind} localSheetId=\"{place}\">'{name}'!{cells}</definedName>"
            for kind, cells in ranges.items()
        ]
    return (
        f'<workbook {_MAIN} xmlns:r="{_OFFICE}"><bookViews><workbookView activeTab="{opened}"/>'
        f"</bookViews><sheets>{''.join(listed)}</sheets>"
        f"<definedNames>{''.join(names)}</definedNames></workbook>"
    )


def _style_sheet(styles: Sequence[Style]) -> str:
    codes = dict.fromkeys(
        s.number_format for s in styles if s.number_format not in ("General", "@")
    )
    own = {code: number for number, code in enumerate(codes, _FIRST_OWN_FORMAT)}
    formats = {"General": 0, "@": 49} | own
    colours = {c: n for n, c in enumerate(dict.fromkeys(s.fill for s in styles if s.fill), 2)}
    font = '<font>{}<sz val="11"/><name val="Calibri"/></font>'
    solid = '<fill><patternFill patternType="solid"><fgColor rgb="FF{}"/></patternFill></fill>'
    cells = (
        f'<xf numFmtId="{formats[s.number_format]}" fontId="{s.bold:d}" '
        f'fillId="{colours.get(s.fill, 0)}" borderId="0" xfId="0" applyNumberFormat="1" '
        'applyFont="1" applyFill="1" applyAlignment="1">'
        f'<alignment horizontal="{"left" if s.left or s.number_format == "@" else "right"}" '
        f'vertical="top" wrapText="{s.wrapped:d}" indent="1"/></xf>'
        for s in styles
    )
    numbers = (f'<numFmt numFmtId="{n}" formatCode="{escape(code)}"/>' for code, n in own.items())
    return (
        f'<styleSheet {_MAIN}><numFmts count="{len(own)}">{"".join(numbers)}</numFmts>'
        f'<fonts count="2">{font.format("")}{font.format("<b/>")}</fonts>'
        f'<fills count="{len(colours) + 2}"><fill><patternFill patternType="none"/></fill>'
        f'<fill><patternFill patternType="gray125"/></fill>{"".join(map(solid.format, colours))}'
        '</fills><borders count="1"><border/></borders><cellStyleXfs count="1"><xf/></cellStyleXfs>'
        f'<cellXfs count="{len(styles)}">{"".join(cells)}</cellXfs>'
        '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>'
    )


def _sheet(sheet: Sheet, selected: bool, heading: str) -> tuple[bytes, int]:
    """Its XML, and how many rows it has."""
    lines = [line for piece in sheet.rows if piece for line in piece.split(_BETWEEN_ROWS.encode())]
    split = (
        f'xSplit="{sheet.fixed}" activePane="bottomRight"'
        if sheet.fixed
        else 'activePane="bottomLeft"'
    )
    columns = (
        f'<col min="{n}" max="{n}" width="{width}" customWidth="1"/>'
        for n, width in enumerate(sheet.widths, 1)
    )
    head = (
        f'<worksheet {_MAIN}><sheetPr><pageSetUpPr fitToPage="1"/></sheetPr><sheetViews>'
        f'<sheetView tabSelected="{selected:d}" workbookViewId="0"><pane {split} ySplit="{sheet.head}" '
        f'topLeftCell="{_column(sheet.fixed + 1)}{sheet.head + 1}" state="frozen"/></sheetView>'
        f"</sheetViews><cols>{''.join(columns)}</cols><sheetData>"
    )
    filters = f'<autoFilter ref="A{sheet.head}:{_column(len(sheet.widths))}{len(lines)}"/>'
    header = escape(NOT_XML.sub("", heading)[:110].replace("&", "&&"))
    pages_across = 1 + int(sum(sheet.widths) // _WIDEST_PAGE)
    foot = (
        f'</sheetData>{filters * sheet.filtered}<printOptions gridLines="1"/>'
        '<pageMargins left="0.5" right="0.5" top="0.8" bottom="0.7" header="0.4" footer="0.4"/>'
        f'<pageSetup paperSize="9" orientation="landscape" fitToWidth="{pages_across}" fitToHeight="0"/>'
        f"<headerFooter><oddHeader>&amp;L&amp;A&amp;R {header}</oddHeader>"
        "<oddFooter>&amp;C&amp;P / &amp;N</oddFooter></headerFooter></worksheet>"
    )
    rows = [b'<row r="%d">%s</row>' % numbered for numbered in enumerate(lines, 1)]
    return b"".join([head.encode(), *rows, foot.encode()]), len(lines)


def _column(number: int) -> str:
    """
    >>> _column(1), _column(26), _column(27), _column(703)
    ('A', 'Z', 'AA', 'AAA')
    """
    higher, last = divmod(number - 1, 26)
    return (_column(higher) if higher else "") + chr(ord("A") + last)
