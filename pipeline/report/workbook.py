"""`results.xlsx`: the results, measurements and calibrations as numbers, under frozen headers.

The few parts of the format that this needs are written directly. A cell at a time through a
library took longer than integrating the batch.
"""

import re
import zipfile
from collections.abc import Iterable, Sequence
from functools import lru_cache
from html import escape
from math import isfinite
from pathlib import Path

from pipeline.report.words import words
from pipeline.results.outcome import Outcome
from pipeline.store.tables import reason_text
from pipeline.text import Language

Rows = Iterable[Sequence[object]]
_MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
_OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_PACKAGE = "http://schemas.openxmlformats.org/package/2006"
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_STYLES = (
    f'<styleSheet {_MAIN}><fonts count="2"><font><sz val="11"/><name val="Calibri"/></font>'
    '<font><b/><sz val="11"/><name val="Calibri"/></font></fonts><fills count="2">'
    '<fill><patternFill patternType="none"/>'
    '</fill><fill><patternFill patternType="gray125"/></fill></fills><borders count="1"><border/></borders>'
    '<cellStyleXfs count="1"><xf/></cellStyleXfs><cellXfs count="3"><xf xfId="0"/>'
    '<xf fontId="1" xfId="0" applyFont="1"/>'
    '<xf numFmtId="49" xfId="0" applyNumberFormat="1"/></cellXfs>'
    '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>'
)
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def write_workbook(path: Path, outcome: Outcome, lang: Language) -> None:
    w, evaluation, unit = words(lang), outcome.evaluation, outcome.batch.method.unit
    titles = {analyte.name: analyte.title.get(lang) for analyte in outcome.batch.method.analytes}
    yes = {True: w["yes"], False: w["no"], None: None}
    results = (
        (
            r.sample,
            titles[r.analyte],
            w[r.verdict],
            r.amount,
            r.unit,
            r.uncertainty and r.uncertainty.expanded,
            w[r.status],
            r.statement.get(lang),
            " ".join([reason_text(reason, lang) for reason in r.reasons]),
        )
        for r in evaluation.results
    )
    measurements = (
        (
            m.file,
            titles[m.analyte],
            yes[m.identified],
            m.rt_min,
            m.area,
            m.response,
            m.concentration,
            unit,
        )
        for m in evaluation.measurements
    )
    curves = (
        (
            titles[c.analyte],
            w[f.model if c.mode == "curve" else c.mode],
            w.get(f.weighting, f.weighting),
            f.slope,
            f.intercept,
            f.quadratic,
            f.r if c.mode == "curve" else None,
            f.low,
            f.high,
            unit,
            w["passed" if c.passed else "failed"],
        )
        for c in evaluation.calibrations
        for f in c.fits
    )
    sheets = {
        "results": ("sample analyte verdict amount unit U status statement reasons", results),
        "measurements": (
            "file analyte identified rt area response concentration unit",
            measurements,
        ),
        "calibration": (
            "analyte model weighting slope intercept quadratic_term r from to unit outcome",
            curves,
        ),
    }
    write_xlsx(
        path,
        {
            w[name]: ([w.get(key, key) for key in keys.split()], rows)
            for name, (keys, rows) in sheets.items()
        },
    )


def write_xlsx(path: Path, sheets: dict[str, tuple[list[str], Rows]]) -> None:
    """Text is stored as text, so nothing in it is ever a formula."""
    numbers = range(1, len(sheets) + 1)
    parts = {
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
        "xl/workbook.xml": f'<workbook {_MAIN} xmlns:r="{_OFFICE}"><sheets>'
        + "".join(
            f'<sheet name="{escape(name)}" sheetId="{n}" r:id="rId{n}"/>'
            for n, name in enumerate(sheets, 1)
        )
        + "</sheets></workbook>",
        "xl/_rels/workbook.xml.rels": _relationships(
            [
                *(("worksheet", f"worksheets/sheet{n}.xml") for n in numbers),
                ("styles", "styles.xml"),
            ]
        ),
        "xl/styles.xml": _STYLES,
    }
    parts |= {
        f"xl/worksheets/sheet{n}.xml": _sheet(*sheet) for n, sheet in enumerate(sheets.values(), 1)
    }
    with zipfile.ZipFile(path, "w") as archive:
        for (
            name,
            xml,
        ) in parts.items():  # a ZipInfo has a fixed date, so the same results give the same bytes
            document = f'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n{xml}'
            archive.writestr(zipfile.ZipInfo(name), document, zipfile.ZIP_DEFLATED, 1)


def _relationships(targets: Sequence[tuple[str, str]]) -> str:
    each = (
        f'<Relationship Id="rId{n}" Type="{_OFFICE}/{kind}" Target="{to}"/>'
        for n, (kind, to) in enumerate(targets, 1)
    )
    return f'<Relationships xmlns="{_PACKAGE}/relationships">{"".join(each)}</Relationships>'


def _sheet(header: list[str], rows: Rows) -> str:
    lines = [
        "".join(_text_cell(name, 1) for name in header),
        *("".join(map(_cell, row)) for row in rows),
    ]
    return (
        f'<worksheet {_MAIN}><sheetViews><sheetView workbookViewId="0">'
        '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>'
        f'<cols><col min="1" max="{len(header)}" width="20" customWidth="1"/></cols><sheetData>'
        + "".join(f'<row r="{number}">{line}</row>' for number, line in enumerate(lines, 1))
        + "</sheetData></worksheet>"
    )


def _cell(value: object) -> str:
    if isinstance(value, str):
        return _text_cell(value, 2)
    return (
        f"<c><v>{value}</v></c>" if isinstance(value, int | float) and isfinite(value) else "<c/>"
    )


@lru_cache(maxsize=4096)
def _text_cell(text: str, style: int) -> str:
    safe = escape(_NOT_XML.sub("\ufffd", text[:32000]))
    return f'<c t="inlineStr" s="{style}"><is><t xml:space="preserve">{safe}</t></is></c>'
