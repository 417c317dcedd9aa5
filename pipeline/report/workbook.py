"""`results.xlsx`: the results, measurements and calibrations as numbers, under frozen headers.

The few parts of the format that this needs are written directly. A cell at a time through a
library took longer than integrating the batch.
"""

import re
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from html import escape
from math import isfinite
from pathlib import Path
from typing import Any

import orjson

from pipeline.inputs.batch import Batch, case_samples
from pipeline.report.words import words
from pipeline.results.analyte import Findings, measurements_by_file, results_by_sample
from pipeline.results.overview import BatchOverview
from pipeline.store.pieces import Piece, Pieces
from pipeline.store.tables import reason_text
from pipeline.text import Language

Rows = Iterable[Sequence[Any]]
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
_DECLARATION = b'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_BETWEEN_ROWS = "\x00"  # no cell can hold it
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def sheet_pieces(batch: Batch, findings: Sequence[Findings], lang: Language) -> Iterator[Piece]:
    w, unit = words(lang), batch.method.unit
    titles = {analyte.name: analyte.title.get(lang) for analyte in batch.method.analytes}
    yes = {True: w["yes"], False: w["no"], None: None}
    for results in results_by_sample(findings):
        rows: Rows = (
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
                r.bound_text or None,
                r.lod,
            )
            for r in results
        )
        yield "result cells", results[0].sample, _cells(rows)
    for file, measurements in measurements_by_file(findings).items():
        rows = (
            (
                file,
                titles[m.analyte],
                yes[m.identified],
                m.rt_min,
                m.area,
                m.response,
                m.concentration,
                unit,
            )
            for m in measurements
        )
        yield "measurement cells", file, _cells(rows)


def write_workbook(
    path: Path, batch: Batch, overview: BatchOverview, pieces: Pieces, lang: Language
) -> None:
    w, unit = words(lang), batch.method.unit
    titles = {analyte.name: analyte.title.get(lang) for analyte in batch.method.analytes}
    results = (piece for sample in case_samples(batch) for piece in pieces("result cells", sample))
    measurements = (
        piece for row in batch.injections for piece in pieces("measurement cells", row.file)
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
            c.name or None,
        )
        for c in overview.calibrations
        for f in c.fits
    )
    sheets: dict[str, tuple[str, Iterable[bytes]]] = {
        "results": (
            "sample analyte verdict amount unit U status statement reasons bound detection_limit",
            results,
        ),
        "measurements": (
            "file analyte identified rt area response concentration unit",
            measurements,
        ),
        "calibration": (
            "analyte model weighting slope intercept quadratic_term r from to unit outcome calibration_set",
            [_cells(curves)],
        ),
    }
    _write_xlsx(
        path,
        {
            w[name]: ([w.get(key, key) for key in keys.split()], rows)
            for name, (keys, rows) in sheets.items()
        },
    )


def _write_xlsx(path: Path, sheets: dict[str, tuple[list[str], Iterable[bytes]]]) -> None:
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
    files = {name: xml.encode() for name, xml in parts.items()}
    files |= {
        f"xl/worksheets/sheet{n}.xml": _sheet(*sheet) for n, sheet in enumerate(sheets.values(), 1)
    }
    with zipfile.ZipFile(path, "w") as archive:
        for name, xml in files.items():
            # A ZipInfo has a fixed date, so the same results give the same bytes.
            archive.writestr(zipfile.ZipInfo(name), _DECLARATION + xml, zipfile.ZIP_DEFLATED, 1)


def _relationships(targets: Sequence[tuple[str, str]]) -> str:
    each = (
        f'<Relationship Id="rId{n}" Type="{_OFFICE}/{kind}" Target="{to}"/>'
        for n, (kind, to) in enumerate(targets, 1)
    )
    return f'<Relationships xmlns="{_PACKAGE}/relationships">{"".join(each)}</Relationships>'


def _sheet(header: list[str], pieces: Iterable[bytes]) -> bytes:
    lines = [
        "".join(_text_cell(name, 1) for name in header).encode(),
        *(line for piece in pieces if piece for line in piece.split(_BETWEEN_ROWS.encode())),
    ]
    head = (
        f'<worksheet {_MAIN}><sheetViews><sheetView workbookViewId="0">'
        '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>'
        f'<cols><col min="1" max="{len(header)}" width="20" customWidth="1"/></cols><sheetData>'
    )
    rows = [b'<row r="%d">%s</row>' % numbered for numbered in enumerate(lines, 1)]
    return b"".join([head.encode(), *rows, b"</sheetData></worksheet>"])


def _cells(rows: Rows) -> bytes:
    return _BETWEEN_ROWS.join(["".join(map(_cell, row)) for row in rows]).encode()


def _cell(value: str | float | None) -> str:
    if isinstance(value, str):
        return _text_cell(value, 2)
    if value is None or not isfinite(value):
        return "<c/>"
    return f"<c><v>{orjson.dumps(value).decode()}</v></c>"


@lru_cache(maxsize=4096)
def _text_cell(text: str, style: int) -> str:
    safe = escape(_NOT_XML.sub("\ufffd", text[:32000]))
    return f'<c t="inlineStr" s="{style}"><is><t xml:space="preserve">{safe}</t></is></c>'
