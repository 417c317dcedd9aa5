"""Case reports as Word files, from a laboratory's template in the language of docxtpl.

docxtpl's own `render` loads, mends and compiles the template again for each document, which would
take longer than processing the batch. Here it mends the template once.
"""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import fields, replace
from functools import lru_cache
from pathlib import Path
from typing import Any

from docxtpl import DocxTemplate
from jinja2 import StrictUndefined, Template, TemplateSyntaxError, Undefined, UndefinedError, meta
from jinja2.exceptions import SecurityError
from jinja2.sandbox import ImmutableSandboxedEnvironment
from lxml import etree
from markupsafe import Markup, escape

from pipeline.errors import InputError, SetupError, suggest
from pipeline.files import limits
from pipeline.inputs.laboratory import Laboratory
from pipeline.messages import message
from pipeline.report.case_content import CaseContent, Specimen, Statement
from pipeline.report.record import Change, Signed
from pipeline.report.words import words
from pipeline.report.xlsx import NOT_XML
from pipeline.text import Language

_MOST_BYTES = 64 * limits.MB
_BODY, _DOCUMENT_TYPE = "word/document.xml", b"wordprocessingml.document.main+xml"
_MAY_HOLD_TEXT = re.compile(r"word/[^/]+\.xml|docProps/core\.xml")
_BRACE = re.compile("[{}]|｛".encode())
_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_NAMES = tuple(field.name for field in fields(CaseContent))
_LITERAL_BRACES = re.compile(r"\{_\{|\}_\}|\{_%|%_\}")
_PARAGRAPH = '<w:p><w:r><w:rPr>{}</w:rPr><w:t xml:space="preserve">{}</w:t></w:r></w:p>'
_CHANGE = "{{ [e.time, e.user, e.where, e.analyte, e.change, e.reason] | select | join(' · ') }}"
_LISTS = {"notes": "{{ e }}", "departures": "{{ e }}", "changes": _CHANGE, "reopenings": _CHANGE}
_WHOSE_NOTES = "{{ e.specimen }} · {{ e.analyte }} · {{ e.notes }}"
_TAG = re.compile(r"\{\{.*?\}\}|\{%.*?%\}|\{#.*?#\}", re.DOTALL)
_BROKEN_TAG = re.compile(r"[}｝%％] ?[}｝]|[{｛] ?[{｛%％]")
"""What is left of a placeholder that lacks a brace, or was typed with a Chinese keyboard's."""


class _Sandbox(ImmutableSandboxedEnvironment):
    def getattr(self, obj: Any, attribute: str) -> Any:
        """A result's fields are text. Vetting each would take longer than all else."""
        if type(obj) is Statement and attribute in Statement.__slots__:
            return getattr(obj, attribute)
        return super().getattr(obj, attribute)


class WordTemplate:
    """Making one tries it on a full and on a sparse case, so that a fault shows at once."""

    def __init__(self, path: Path, laboratory: Laboratory, lang: Language) -> None:
        self._name, self._docxtpl = path.name, DocxTemplate(path)
        self._parser = etree.XMLParser(resolve_entities=False)
        self._environment = _Sandbox(autoescape=True, undefined=StrictUndefined, finalize=_as_text)
        del self._environment.filters["safe"]
        members = _members(path)
        with self._explained():
            sources = self._sources(members)
            self._templates = {name: self._compiled(source) for name, source in sources.items()}
            completed = _completed(sources[_BODY], self._shown(laboratory), lang)
            if completed != sources[_BODY]:
                self._templates[_BODY] = self._environment.from_string(completed)
        self._varies = any(mark in sources[_BODY] for mark in ("<wp:docPr", 'gridSpan w:val="{{'))
        self._varies |= b"%tc" in members[_BODY]
        self._fixed = _zipped(b"", {n: data for n, data in members.items() if n not in sources})
        for example in (_full_case(laboratory), _sparse_case(laboratory)):
            self.filled(example)

    def filled(self, content: CaseContent) -> bytes:
        values, members = _values(content), {}
        with self._explained():
            for name, template in self._templates.items():
                xml = template.render(values)
                etree.fromstring(xml, self._parser)  # Word would refuse what this does
                if name == _BODY and self._varies:
                    xml = self._mended(xml)
                members[name] = (_DECLARATION + xml).encode()
        return _zipped(self._fixed, members)

    def _mended(self, xml: str) -> str:
        """After a loop over columns or pictures, the grid and the pictures' ids must fit again."""
        tree, self._docxtpl.docx_ids_index = self._docxtpl.fix_tables(xml), 1000
        self._docxtpl.fix_docpr_ids(tree)
        return etree.tostring(tree, encoding="unicode")

    def _sources(self, members: dict[str, bytes]) -> dict[str, str]:
        """The body, and the heads, feet and notes that have placeholders, as Jinja can read them."""
        sources = {}
        for name, data in members.items():
            if _MAY_HOLD_TEXT.fullmatch(name) and (name == _BODY or _BRACE.search(data)):
                tree = etree.fromstring(data, self._parser)
                text = "".join(tree.itertext())
                if found := re.search(r"\{\{(?:r|p|tr|tc) [^}]*\}\}", text):
                    raise _NotTextError(found[0])  # it would vanish without a trace
                self._check_braces(tree)
                if name == _BODY or "{{" in text or "{%" in text:
                    xml = self._docxtpl.patch_xml(etree.tostring(tree, encoding="unicode"))
                    xml = _LITERAL_BRACES.sub(lambda m: f"{{{{ '{m[0][::2]}' }}}}", xml)
                    sources[name] = re.sub(r"<w:p([ >])", r"\n<w:p\1", xml)
        return sources

    def _check_braces(self, tree: etree._Element) -> None:
        """A mistyped placeholder would be printed as it stands, in place of the value."""
        for paragraph in tree.iter("{*}p"):
            text = "".join(paragraph.itertext("{*}t"))
            if _BROKEN_TAG.search(_TAG.sub("", _LITERAL_BRACES.sub("", text))):
                raise SetupError(
                    message(
                        '{file}, near "{text}": a placeholder is mistyped. Open and close each with '
                        "two half-width braces, within one paragraph.",
                        file=self._name,
                        text=text[:80],
                    )
                )

    def _compiled(self, source: str) -> Template:
        try:
            tree = self._environment.parse(source)
            self._check_names(meta.find_undeclared_variables(tree))
            return self._environment.from_string(tree)
        except TemplateSyntaxError as error:
            paragraph = source.split("\n")[error.lineno - 1]
            raise SetupError(
                message(
                    '{file}, near "{text}": a placeholder cannot be read ({error}). Close each with '
                    "two braces, and each for or if with its endfor or endif.",
                    file=self._name,
                    text=re.sub(r"<[^>]*>", "", paragraph)[:80],
                    error=error,
                )
            ) from None

    def _check_names(self, used: set[str]) -> None:
        problems = [
            message(
                '{file}: the placeholder "{name}" is unknown. {cure}',
                file=self._name,
                name=name,
                cure=suggest(name, _NAMES),
            )
            for name in sorted(used.difference(_NAMES))
        ]
        if problems:
            raise SetupError(*problems)

    def _shown(self, laboratory: Laboratory) -> set[str]:
        """What the form prints of a case that has everything. To name a value is not to print it."""
        values = _values(_full_case(laboratory))
        xml = "".join(template.render(values) for template in self._templates.values())
        shown = set(re.findall(r"⟦(.*?)⟧", xml))
        # An amount alone would be empty both for a negative and for an inconclusive result.
        if shown.isdisjoint({"result statement", "result verdict"}):
            raise SetupError(
                message(
                    '{file}: the template has no place for the results. Add a loop over "rows" that '
                    'prints each one\'s "statement", as the shipped template has.',
                    file=self._name,
                )
            )
        return shown

    @contextmanager
    def _explained(self) -> Iterator[None]:
        """A template is a program of the laboratory's, and may fail in any way."""
        try:
            yield
        except InputError:
            raise
        except Exception as error:
            raise SetupError(_problem(self._name, error)) from None


class _NotTextError(Exception):
    """A placeholder stands for a list, a record or formatted text."""


def _problem(file: str, error: Exception) -> str:
    if isinstance(error, _NotTextError):
        return message(
            "{file}: a placeholder ({found}) is not plain text. Write it between plain double "
            "braces, and go through a list with a for loop.",
            file=file,
            found=error.args[0],
        )
    if isinstance(error, SecurityError):
        return message(
            "{file}: a placeholder reaches beyond the report's values. Remove it.", file=file
        )
    if isinstance(error, UndefinedError):
        return message(
            '{file}: there is no value "{name}". Correct the placeholder, or give the value under '
            '"fields" in laboratory.yaml.',
            file=file,
            name=str(error).rpartition(" ")[2].strip("'"),
        )
    if isinstance(error, etree.XMLSyntaxError):
        return message(
            "{file}: filling it does not give a sound Word file. Put each for or if and its end in "
            "the same paragraph, or each in a paragraph or table row of its own.",
            file=file,
        )
    return message(
        "{file}: it cannot be filled ({error}). Correct its placeholders.", file=file, error=error
    )


def _members(path: Path) -> dict[str, bytes]:
    data = limits.read_bytes(path, _MOST_BYTES)
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
            limits.check_expansion(path.name, len(data), unpacked, 4 * _MOST_BYTES)
            members = {name: archive.read(name) for name in archive.namelist()}
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError):
        members = {}
    if _BODY not in members or _DOCUMENT_TYPE not in members.get("[Content_Types].xml", b""):
        raise SetupError(
            message(
                "{file}: this is not a Word document. Save the template as .docx, without macros or "
                "a password.",
                file=path.name,
            )
        )
    return members


def _completed(body: str, shown: set[str], lang: Language) -> str:
    """A form need not have a place for the draft mark, the reservations or the changes, but a report
    must show them."""
    if "draft" not in shown:
        mark = "{% if draft %}" + _PARAGRAPH.format("<w:b/>", "{{ draft }}") + "{% endif %}"
        body = body.replace("<w:body>", f"<w:body>{mark}", 1)
    added = ""
    for name, line in _LISTS.items():
        paragraphs = f"{{% for e in {name} %}}{_PARAGRAPH.format('', line)}{{% endfor %}}"
        paragraphs *= name not in shown
        if name == "notes" and "result notes" not in shown:
            whose = _PARAGRAPH.format("", _WHOSE_NOTES)
            paragraphs = f"{{% for e in rows if e.notes %}}{whose}{{% endfor %}}{paragraphs}"
        if paragraphs:
            heading = _PARAGRAPH.format("<w:b/>", words(lang)[name])
            added += f"{{% if {name} %}}{heading}{paragraphs}{{% endif %}}"
    last_section = body.rfind("<w:sectPr")
    end = last_section if last_section > body.rfind("</w:p>") else body.rfind("</w:body>")
    return body[:end] + added + body[end:]


def _as_text(value: Any) -> Any:
    if isinstance(value, str) and not isinstance(value, Markup):
        return _escaped(value)
    if not isinstance(value, Markup | Undefined | int | float):
        raise _NotTextError(type(value).__name__)
    return value


@lru_cache(maxsize=4096)
def _escaped(text: str) -> Markup:
    lines = NOT_XML.sub("\ufffd", text).replace("\t", " ").splitlines()
    return Markup('</w:t><w:br/><w:t xml:space="preserve">').join(map(escape, lines))


def _values(content: CaseContent) -> dict[str, Any]:
    return {name: getattr(content, name) for name in _NAMES}


def _sparse_case(laboratory: Laboratory) -> CaseContent:
    own, results = dict.fromkeys(laboratory.fields, ""), [Statement()]
    return CaseContent(fields=own, specimens=[Specimen()], results=results, rows=results)


def _full_case(laboratory: Laboratory) -> CaseContent:
    """Each value is its own name in brackets that no form has, so that it can be looked for."""
    sparse, signed = _sparse_case(laboratory), Signed(*"111")
    texts: dict[str, Any] = {name: f"⟦{name}⟧" for name in _NAMES if getattr(sparse, name) == ""}
    results = [Statement(*(f"⟦result {name}⟧" for name in Statement.__slots__))]
    texts |= {name: [f"⟦{name}⟧"] for name in ("notes", "departures")}
    texts |= {name: [Change(*[f"⟦{name}⟧"] * 6)] for name in ("changes", "reopenings")}
    full = replace(sparse, **texts, specimens=[Specimen(*"11111")], results=results, rows=results)
    return replace(full, analyst=signed, reviewer=signed)


def _zipped(archive: bytes, members: dict[str, bytes]) -> bytes:
    """`archive` with more members. They have a fixed date, so the same report has the same bytes."""
    buffer = io.BytesIO(archive)
    with zipfile.ZipFile(buffer, "a") as opened:
        for name, data in members.items():
            opened.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED, 1)
    return buffer.getvalue()
