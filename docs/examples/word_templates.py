"""Build the Word templates that toxpeak ships, with the words of the printed case report.

python docs/examples/word_templates.py
"""

import zipfile
from html import escape

from pipeline.report.html import ASSETS
from pipeline.report.words import words

OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
PACKAGE = "http://schemas.openxmlformats.org/package/2006"
TYPE = "application/vnd.openxmlformats-officedocument.wordprocessingml"
SPACES = (
    f'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main" xmlns:r="{OFFICE}"'
)
WIDTH = 9900  # twentieths of a point between the margins of A4
# Size in half points, bold, alignment, space before, space after.
STYLES = {
    "Normal": (20, False, "left", 20, 20),
    "Title": (40, True, "center", 80, 160),
    "Laboratory": (28, True, "center", 0, 20),
    "Centred": (17, False, "center", 40, 20),
    "Draft": (22, True, "center", 0, 60),
    "Section": (22, True, "left", 160, 60),
    "Label": (20, True, "left", 20, 20),
    "Note": (17, False, "left", 30, 0),
    "Signature": (26, False, "left", 300, 20),
}


def paragraph(text, style="Normal", with_next=False):
    kept = "<w:keepNext/>" * with_next
    run = f'<w:r><w:t xml:space="preserve">{escape(text, quote=False)}</w:t></w:r>'
    return f'<w:p><w:pPr><w:pStyle w:val="{style}"/>{kept}</w:pPr>{run}</w:p>'


def block(tag, *content):
    """Paragraphs under a docxtpl `for` or `if`."""
    ends = paragraph(f"{{%p {tag} %}}"), paragraph(f"{{%p end{tag.split()[0]} %}}")
    return "".join([ends[0], *content, ends[1]])


def cell(content, span=1, shaded=False):
    fill = '<w:shd w:val="clear" w:color="auto" w:fill="F3F5F8"/>' * shaded
    spanned = f'<w:gridSpan w:val="{span}"/>' * (span > 1)
    return f"<w:tc><w:tcPr>{spanned}{fill}</w:tcPr>{content}</w:tc>"


def label(text, with_next=True):
    return cell(paragraph(text, "Label", with_next), shaded=True)


def value(text, span=1):
    return cell(paragraph(text), span)


def row(*cells, head=False):
    return f"<w:tr><w:trPr><w:cantSplit/>{'<w:tblHeader/>' * head}</w:trPr>{''.join(cells)}</w:tr>"


def rows(tag, columns, *content):
    """Table rows under a docxtpl `for` or `if`."""
    first, last = (row(value(f"{{%tr {t} %}}", columns)) for t in (tag, f"end{tag.split()[0]}"))
    return "".join([first, *content, last])


def table(percents, *content):
    sides = ("top", "left", "bottom", "right", "insideH", "insideV")
    borders = "".join(f'<w:{side} w:val="single" w:sz="4" w:color="777777"/>' for side in sides)
    margins = "".join(f'<w:{side} w:w="90" w:type="dxa"/>' for side in ("left", "right"))
    grid = "".join(f'<w:gridCol w:w="{WIDTH * share // 100}"/>' for share in percents)
    return (
        f'<w:tbl><w:tblPr><w:tblW w:w="{WIDTH}" w:type="dxa"/><w:tblBorders>{borders}</w:tblBorders>'
        f'<w:tblLayout w:type="fixed"/><w:tblCellMar>{margins}</w:tblCellMar></w:tblPr>'
        f"<w:tblGrid>{grid}</w:tblGrid>{''.join(content)}</w:tbl>"
    )


def listing(name, columns):
    """A table with a row for each entry `e` of a list. A column is its head, width and content."""
    heads, percents, contents = zip(*columns, strict=True)
    entry = row(*map(value, contents))
    head = row(*map(label, heads), head=True)
    return table(percents, head, rows(f"for e in {name}", len(columns), entry))


def body(w):
    def pair(first, second):
        return row(
            *(c for key in (first, second) for c in (label(w[key]), value(f"{{{{ {key} }}}}")))
        )

    def signature(role):
        signed = f"{w['signed_electronically']} {{{{ {role}.time }}}}"
        below = f"{{% if {role}.name %}}{signed}{{% else %}}{w['signature']}{{% endif %}}"
        name = paragraph(f"{{{{ {role}.name }}}}", "Signature")
        return cell(name + paragraph(below, "Note") + paragraph(f"{{{{ {role}.key }}}}", "Note"))

    change = [
        (w["time"], 19, "{{ e.time }}"),
        (w["user"], 12, "{{ e.user }}"),
        (w["where"], 22, "{{ [e.where, e.analyte] | select | join(' · ') }}"),
        (w["change"], 25, "{{ e.change }}"),
        (w["reason"], 22, "{{ e.reason }}"),
    ]
    approver = cell(paragraph("", "Signature") + paragraph(w["signature"], "Note"))
    return [
        block("if draft", paragraph("{{ draft }}", "Draft")),
        paragraph("{{ laboratory }}", "Laboratory"),
        paragraph("{{ address }}  {{ phone }}  {{ accreditation }}", "Centred"),
        paragraph("{{ title }}", "Title"),
        table(
            (20, 27, 19, 34),
            pair("report_number", "case_number"),
            pair("client", "received"),
            pair("analysed", "issued"),
            pair("method", "instrument"),
            row(label(w["rules"], False), value("{{ standard }}", 3)),
            rows("if profile", 4, row(label(w["profile"], False), value("{{ profile }}", 3))),
        ),
        paragraph(w["specimens"], "Section"),
        listing(
            "specimens",
            [
                (w["specimen"], 18, "{{ e.name }}"),
                (w["specimen_kind"], 16, "{{ e.matrix }}"),
                (w["description"], 36, "{{ e.description }}"),
                (w["quantity"], 30, "{{ e.quantity }}"),
            ],
        ),
        paragraph(w["results"], "Section"),
        listing(
            "rows",
            [
                (w["specimen"], 16, "{{ e.specimen }}"),
                (w["result"], 33, "{{ e.statement }} {{ e.judgement }}"),
                (w["amount"], 20, "{{ e.amount }}"),
                (w["lod_or_range"], 21, "{{ e.limit }}"),
                (w["notes"], 10, "{{ e.notes }}"),
            ],
        ),
        block("for note in notes", paragraph("{{ note }}", "Note")),
        paragraph(w["departures"], "Section"),
        block("for departure in departures", paragraph("{{ departure }}")),
        block("if not departures", paragraph(w["no_departures"])),
        paragraph(w["changes"], "Section"),
        block("if changes", listing("changes", change)),
        block("if not changes", paragraph(w["no_changes"])),
        block(
            "if reopenings", paragraph(w["reopenings"], "Section"), listing("reopenings", change)
        ),
        paragraph("{{ rounding }}", "Note", with_next=True),
        paragraph("{{ declaration }}", "Note", with_next=True),
        paragraph("", "Note", with_next=True),
        table(
            (34, 34, 32),
            row(*(label(w[role]) for role in ("analyst", "reviewer", "approver"))),
            row(signature("analyst"), signature("reviewer"), approver),
        ),
        block("if results_sha256", paragraph(w["results_hash"] + " {{ results_sha256 }}", "Note")),
        paragraph(f"{w['batch']}{w['colon']}{{{{ batch }}}} · {{{{ software }}}}", "Centred"),
    ]


def footer():
    page, pages = (
        f'<w:fldSimple w:instr="{name}"><w:r><w:t>1</w:t></w:r></w:fldSimple>'
        for name in ("PAGE", "NUMPAGES")
    )
    whose = "{{ draft }}  {{ report_number or case_number or specimens[0].name }}  ·  "
    counted = f'{page}<w:r><w:t xml:space="preserve"> / </w:t></w:r>{pages}</w:p>'
    return f"<w:ftr {SPACES}>{paragraph(whose, 'Centred').replace('</w:p>', counted)}</w:ftr>"


def styles(lang):
    each = []
    for name, (size, bold, alignment, before, after) in STYLES.items():
        default = ' w:default="1"' * (name == "Normal")
        colour = '<w:color w:val="A3200F"/>' * (name == "Draft")
        each.append(
            f'<w:style w:type="paragraph"{default} w:styleId="{name}"><w:name w:val="{name}"/>'
            f"<w:qFormat/><w:pPr>{'<w:keepNext/>' * (name == 'Section')}"
            f'<w:spacing w:before="{before}" w:after="{after}"/><w:jc w:val="{alignment}"/></w:pPr>'
            f'<w:rPr>{"<w:b/>" * bold}{colour}<w:sz w:val="{size}"/></w:rPr></w:style>'
        )
    latin = "Times New Roman" if lang == "zh" else "Arial"
    fonts = f'<w:rFonts w:ascii="{latin}" w:hAnsi="{latin}" w:eastAsia="SimSun"/>'
    language = '<w:lang w:val="en-GB" w:eastAsia="zh-CN"/>'
    defaults = f"<w:rPrDefault><w:rPr>{fonts}{language}</w:rPr></w:rPrDefault>"
    return f"<w:styles {SPACES}><w:docDefaults>{defaults}</w:docDefaults>{''.join(each)}</w:styles>"


def relationships(**targets):
    each = (
        f'<Relationship Id="{kind}" Type="{OFFICE}/{kind}" Target="{target}"/>'
        for kind, target in targets.items()
    )
    return f'<Relationships xmlns="{PACKAGE}/relationships">{"".join(each)}</Relationships>'


def members(lang):
    section = (
        '<w:sectPr><w:footerReference w:type="default" r:id="footer"/><w:pgSz w:w="11906" w:h="16838"/>'
        '<w:pgMar w:top="900" w:right="1003" w:bottom="1000" w:left="1003" w:header="500" '
        'w:footer="500" w:gutter="0"/></w:sectPr>'
    )
    kinds = {"document": "document.main", "styles": "styles", "footer1": "footer"}
    overrides = "".join(
        f'<Override PartName="/word/{name}.xml" ContentType="{TYPE}.{kind}+xml"/>'
        for name, kind in kinds.items()
    )
    content = "".join(body(words(lang)))
    return {
        "[Content_Types].xml": f'<Types xmlns="{PACKAGE}/content-types"><Default Extension="rels" '
        f'ContentType="application/vnd.openxmlformats-package.relationships+xml"/>{overrides}</Types>',
        "_rels/.rels": relationships(officeDocument="word/document.xml"),
        "word/_rels/document.xml.rels": relationships(styles="styles.xml", footer="footer1.xml"),
        "word/document.xml": f"<w:document {SPACES}><w:body>{content}{section}</w:body></w:document>",
        "word/styles.xml": styles(lang),
        "word/footer1.xml": footer(),
    }


if __name__ == "__main__":
    for lang in ("en", "zh"):
        with zipfile.ZipFile(ASSETS / f"case.{lang}.docx", "w") as archive:
            for name, xml in members(lang).items():
                declared = f'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n{xml}'
                archive.writestr(zipfile.ZipInfo(name), declared, zipfile.ZIP_DEFLATED)
