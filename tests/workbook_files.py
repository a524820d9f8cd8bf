"""The least that makes an .xlsx or .ods workbook. `sheets` has the rows of each sheet, by its name."""

import zipfile
from pathlib import Path

_SCHEMAS = "http://schemas.openxmlformats.org"
_OPEN_DOCUMENT = "urn:oasis:names:tc:opendocument:xmlns"
ERROR = object()
"""A cell that shows #REF!."""
UNSAVED = object()
"""A formula that a script wrote, and no spreadsheet has worked out."""


class Markup(str):
    """Cells as the file holds them."""


def _zipped(name, members):
    with zipfile.ZipFile(name, "w") as archive:
        for member, text in members.items():
            archive.writestr(member, text)
    return Path(name)


def _xlsx_cell(value):
    if isinstance(value, Markup):
        return value
    if value is UNSAVED:
        return "<c><f>1/2</f><v/></c>"
    if value is ERROR:
        return '<c t="e"><v>#REF!</v></c>'
    if isinstance(value, str):
        return f'<c t="inlineStr"><is><t>{value}</t></is></c>'
    return f"<c><v>{value}</v></c>"


def xlsx(name, sheets, hidden=(), merged=None):
    members = {}
    entries = links = ""
    merges = f'<mergeCells><mergeCell ref="{merged}"/></mergeCells>' if merged else ""
    for number, (title, rows) in enumerate(sheets.items(), start=1):
        state = "hidden" if title in hidden else "visible"
        entries += f'<sheet name="{title}" sheetId="{number}" state="{state}" r:id="r{number}"/>'
        kind = f"{_SCHEMAS}/officeDocument/2006/relationships/worksheet"
        links += f'<Relationship Id="r{number}" Type="{kind}" Target="worksheets/sheet{number}.xml"/>'
        data = "".join(f"<row>{''.join(map(_xlsx_cell, row))}</row>" for row in rows)
        members[f"xl/worksheets/sheet{number}.xml"] = f"<worksheet><sheetData>{data}</sheetData>{merges}</worksheet>"
    namespace = f'xmlns:r="{_SCHEMAS}/officeDocument/2006/relationships"'
    members["xl/workbook.xml"] = f"<workbook {namespace}><sheets>{entries}</sheets></workbook>"
    members["xl/_rels/workbook.xml.rels"] = f"<Relationships>{links}</Relationships>"
    to_workbook = f'Type="{_SCHEMAS}/officeDocument/2006/relationships/officeDocument" Target="xl/workbook.xml"'
    members["_rels/.rels"] = f'<Relationships><Relationship Id="r" {to_workbook}/></Relationships>'
    return _zipped(name, members)


def _ods_cell(value):
    if isinstance(value, Markup):
        return value
    if value is UNSAVED:
        return '<table:table-cell table:formula="of:=1/2"/>'
    if value is ERROR:  # as LibreOffice writes it
        kinds = 'office:value-type="string" office:string-value="" calcext:value-type="error"'
        return f"<table:table-cell {kinds}><text:p>#REF!</text:p></table:table-cell>"
    if isinstance(value, str):
        return f'<table:table-cell office:value-type="string"><text:p>{value}</text:p></table:table-cell>'
    return f'<table:table-cell office:value-type="float" office:value="{value}"/>'


def ods(name, sheets):
    tables = ""
    for title, rows in sheets.items():
        data = "".join(f"<table:table-row>{''.join(map(_ods_cell, row))}</table:table-row>" for row in rows)
        tables += f'<table:table table:name="{title}">{data}</table:table>'
    namespaces = " ".join(
        f'xmlns:{part}="{_OPEN_DOCUMENT}:{part}:1.0"' for part in ("office", "table", "text", "calcext")
    )
    body = f"<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body>"
    members = {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "META-INF/manifest.xml": "<manifest/>",
        "content.xml": f"<office:document-content {namespaces}>{body}</office:document-content>",
    }
    return _zipped(name, members)
