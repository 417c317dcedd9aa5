"""Process a small batch, and read its reports as a person would."""

import base64
import re
import zlib

import docx
import lxml.html
from docx.text.paragraph import Paragraph

from pipeline import load_batch, process


def results_of(bench, rows, laboratory=None, lang="en", **settings):
    """The results folder of a batch of `rows`. `laboratory` is the text of its laboratory.yaml."""
    table = bench.write_with_peaks(rows, **settings)
    if laboratory:
        (bench.folder / "laboratory.yaml").write_text(laboratory, encoding="utf-8")
    out = bench.folder.with_name("out")
    process(load_batch(bench.folder, peaks=table), out, lang=lang)
    return out


def _element(path, selector):
    return lxml.html.fromstring(path.read_text(encoding="utf-8")).xpath(selector)


def _words(element):
    return " ".join("".join(element.itertext()).split())


def signed_part(path):
    return _words(_element(path, "//main")[0])


def table_rows(path, name):
    """The cells of the table with this id or class, its head left out."""
    rows = _element(path, f"//table[@id='{name}' or @class='{name}']//tr[td]")
    return [[_words(cell) for cell in row] for row in rows]


def facts(path):
    return {
        head: value
        for row in table_rows(path, "facts")
        for head, value in zip(row[::2], row[1::2], strict=True)
    }


def all_that_a_page_holds(path):
    """Its text and its data. What is base64, and so could spell anything, is unpacked or left out."""
    page = path.read_text(encoding="utf-8")
    packed = re.findall(r'class="packed">(.*?)</script>', page)
    assert packed
    for data in packed:
        page = page.replace(data, zlib.decompress(base64.b64decode(data)).decode())
    return re.sub(r"[A-Za-z0-9+/=]{40,}", "", page)


def word_text(path):
    """A line for each paragraph, those in tables and in the foot included."""
    document = docx.Document(path)
    parts = (document.element.body, document.sections[0].footer._element)
    return "\n".join(Paragraph(p, document).text for part in parts for p in part.xpath(".//w:p"))


def sheet_rows(sheet):
    """The rows of a workbook's sheet, each as its cells by heading."""
    head, *rows = sheet.rows
    return [{name.value: cell for name, cell in zip(head, row, strict=True)} for row in rows]
