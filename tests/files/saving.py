"""The ways in which people save a table. Each takes rows, the header first, and gives bytes."""

import csv
import io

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
    "xlsx with a title": lambda rows: workbook([["Batch 7"], [], *rows]),
}
