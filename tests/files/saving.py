"""The ways in which people save a table. Each takes rows, the header first, and gives bytes."""

import csv
import io
import struct

import openpyxl


def delimited(rows, delimiter=",", encoding="utf-8", number=str, **dialect):
    cells = [
        [number(cell) if isinstance(cell, int | float) else cell for cell in row] for row in rows
    ]
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, **dialect).writerows(cells)
    return text.getvalue().encode(encoding)


def workbook(rows):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append([None if cell == "" else cell for cell in row])
    book.save(data)
    return data.getvalue()


def styled_xlsx(rows, merged=(), struck=(), comments=()):
    """A cell may be (value, number format). `merged` holds (top, bottom, left, right), from 0;
    `struck` and `comments` go by (row, column)."""
    book, data = openpyxl.Workbook(), io.BytesIO()
    for place, (value, shown) in _styled(rows):
        book.active.cell(place[0] + 1, place[1] + 1, value).number_format = shown
    for row, column in struck:
        book.active.cell(row + 1, column + 1).font = openpyxl.styles.Font(strike=True)
    for (row, column), text in dict(comments).items():
        book.active.cell(row + 1, column + 1).comment = openpyxl.comments.Comment(text, "")
    for top, bottom, left, right in merged:
        book.active.merge_cells(None, top + 1, left + 1, bottom + 1, right + 1)
    book.save(data)
    return data.getvalue()


def styled_xls(rows, merged=(), struck=()):
    """The same as the records of Excel 97, without the compound file around them."""

    def record(code, layout="", *values, text=None, count="H"):
        data = struct.pack(f"<{layout}", *values)
        if text is not None:
            data += struct.pack(f"<{count}B", len(text), 1) + text.encode("utf-16-le")
        return struct.pack("<HH", code, len(data)) + data

    cells = list(_styled(rows))
    formats = list(dict.fromkeys(shown for _, (_, shown) in cells))
    head = record(0x809, "4H2I", 0x600, 5, 0, 0, 0, 0) + record(0x42, "H", 1200)
    for style in (0, 8):  # plain, and struck through
        head += record(0x31, "5H4B", 200, style, 0x7FFF, 400, *[0] * 5, text="Arial", count="B")
    head += b"".join(record(0x41E, "H", 164 + n, text=shown) for n, shown in enumerate(formats))
    for font in (0, 1):
        head += b"".join(record(0xE0, "3H14x", font, 164 + n, 0xFFF5) for n in range(len(formats)))
    size = len(record(0x85, "IH", 0, 0, text="Sheet", count="B") + record(0x0A))
    head += record(0x85, "IH", len(head) + size, 0, text="Sheet", count="B") + record(0x0A)
    body = record(0x809, "4H2I", 0x600, 16, 0, 0, 0, 0)
    for place, (value, shown) in cells:
        style = formats.index(shown) + len(formats) * (place in struck)
        if isinstance(value, str):
            body += record(0x204, "3H", *place, style, text=value)
        else:
            body += record(0x203, "3Hd", *place, style, value)
    body += b"".join(record(0xE5, "5H", 1, *corners) for corners in merged)
    return head + body + record(0x0A)


def _styled(rows):
    for r, row in enumerate(rows):
        for c, cell in enumerate(row):
            if cell != "":
                yield (r, c), cell if isinstance(cell, tuple) else (cell, "General")


def comma(number):
    return str(number).replace(".", ",")


def full_width(number):
    return "".join(chr(ord(letter) + 0xFEE0) for letter in str(number))


WAYS = {
    "clean": delimited,
    "byte-order mark": lambda rows: delimited(rows, encoding="utf-8-sig"),
    "UTF-16 with tabs": lambda rows: delimited(rows, "\t", "utf-16"),
    "UTF-16 with no mark": lambda rows: delimited(rows, "\t", "utf-16-le"),
    "GB18030": lambda rows: delimited([["检验记录"], *rows], encoding="gb18030"),
    "Windows-1252": lambda rows: delimited([["Prüfbericht µg"], *rows], ";", "cp1252"),
    "old Mac line ends": lambda rows: delimited(rows, lineterminator="\r"),
    "semicolons and decimal commas": lambda rows: delimited(rows, ";", number=comma),
    "quoted decimal commas": lambda rows: delimited(rows, number=comma, quoting=csv.QUOTE_ALL),
    "thousands separators": lambda rows: delimited(rows, number=lambda n: f"{n:,}"),
    "Excel's sep line": lambda rows: b"sep=;\r\n" + delimited(rows, ";"),
    "full-width digits": lambda rows: delimited(rows, number=full_width),
    "title and empty rows": lambda rows: delimited(
        [["Batch 7", ""], [], rows[0], [""] * 3, *rows[1:], []]
    ),
    "upper case and padding": lambda rows: delimited(
        [[f" {h.upper()} " for h in rows[0]], *rows[1:]]
    ),
    "empty columns": lambda rows: delimited([["", *row, "", ""] for row in rows]),
    "xlsx": workbook,
    "xls": styled_xls,
    "xlsx with a title": lambda rows: workbook([["Batch 7"], [], *rows]),
}
