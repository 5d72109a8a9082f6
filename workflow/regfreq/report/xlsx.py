"""Tables as an XLSX file (ECMA-376, part 1), streamed into the archive with no file beside it.

The libraries that write XLSX either hold every cell or spool the sheets to disk, and take five times as long.
A cell here is a number, a truth value or a shared string, so no text can be a formula.
"""

import math
import re
import zipfile
from collections.abc import Iterable, Iterator
from html import escape
from pathlib import Path
from typing import Any

import pandas as pd

_BLOCK = 5000  # rows in memory as text
_WIDEST_COLUMN, _LONGEST_TEXT = 110, 32_767
_BYTES_A_CELL = 60  # at most
_XML = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f'xmlns="{_SCHEMAS}/spreadsheetml/2006/main"'
_RELATIONS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_TYPE = "application/vnd.openxmlformats-"
# What XML cannot hold is written _xHHHH_, and so is the start of text that looks like that (22.9.2.19).
_UNWRITABLE = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_FONT = '<sz val="11"/><name val="Calibri"/><family val="2"/></font>'
_STYLES = (
    f'<styleSheet {_MAIN}><fonts count="2"><font>{_FONT}<font><b/>{_FONT}</fonts><fills count="3">'
    '<fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill>'
    '<fill><patternFill patternType="solid"><fgColor rgb="FFE8EEF3"/></patternFill></fill></fills>'
    '<borders count="2"><border><left/><right/><top/><bottom/><diagonal/></border>'
    '<border><left/><right/><top/><bottom style="thin"/><diagonal/></border></borders>'
    '<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>'
    '<cellXfs count="2"><xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>'
    '<xf numFmtId="0" fontId="1" fillId="2" borderId="1" xfId="0" '
    'applyFont="1" applyFill="1" applyBorder="1"/>'
    '</cellXfs><cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>'
    "</styleSheet>"
)

Strings = dict[str, int]


def write_xlsx(
    path: Path, sheets: Iterable[tuple[str, pd.DataFrame]], title: str, author: str, page_header: str
) -> None:
    """Each sheet has a frozen header with filters. No part has a date, so equal tables give equal bytes."""
    strings: Strings = {}
    ranges: dict[str, str] = {}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=2) as archive:

        def add(name: str, pieces: Iterable[str], large: bool = False) -> None:
            with archive.open(name, "w", force_zip64=large) as part:
                part.write(_XML.encode())
                for piece in pieces:
                    part.write(piece.encode())

        for number, (name, table) in enumerate(sheets, 1):
            ranges[name] = f"$A$1:${_letters(table.shape[1] - 1)}${len(table) + 1}"
            pieces = _sheet(table, ranges[name].replace("$", ""), strings, page_header)
            add(f"xl/worksheets/sheet{number}.xml", pieces, table.size * _BYTES_A_CELL > zipfile.ZIP64_LIMIT)
        texts = (f'<si><t xml:space="preserve">{_escaped(text)}</t></si>' for text in strings)
        add("xl/sharedStrings.xml", [f"<sst {_MAIN}>", "".join(texts), "</sst>"])
        for name, content in _other_parts(ranges, title, author).items():
            add(name, [content])


def _sheet(table: pd.DataFrame, extent: str, strings: Strings, page_header: str) -> Iterator[str]:
    letters = [_letters(column) for column in range(table.shape[1])]
    widths = "".join(
        f'<col min="{number}" max="{number}" width="{_width(column)}" customWidth="1"/>'
        for number, (_, column) in enumerate(table.items(), 1)
    )
    names = "".join(
        f'<c r="{letter}1" s="1"{_cell(str(name), strings)}'
        for letter, name in zip(letters, table, strict=True)
    )
    yield (
        f'<worksheet {_MAIN}><dimension ref="{extent}"/><sheetViews><sheetView workbookViewId="0">'
        '<pane xSplit="1" ySplit="1" topLeftCell="B2" activePane="bottomRight" state="frozen"/>'
        f'</sheetView></sheetViews><cols>{widths}</cols><sheetData><row r="1">{names}</row>'
    )
    for start in range(0, len(table), _BLOCK):
        block = table.iloc[start : start + _BLOCK]
        rows = [f'{row}"' for row in range(start + 2, start + 2 + len(block))]
        columns = [
            [
                f'<c r="{letter}{row}{cell}' if cell else ""
                for row, cell in zip(rows, _cells(column, strings), strict=True)
            ]
            for letter, (_, column) in zip(letters, block.items(), strict=True)
        ]
        yield "".join(
            [f'<row r="{row}>{"".join(cells)}</row>' for row, *cells in zip(rows, *columns, strict=True)]
        )
    header = f"<headerFooter><oddHeader>&amp;C{_escaped(page_header)}</oddHeader></headerFooter>"
    yield f'</sheetData><autoFilter ref="{extent}"/>{header if page_header else ""}</worksheet>'


def _cells(column: pd.Series, strings: Strings) -> list[str]:
    """What follows each cell's address, or '' where it is blank."""
    if column.dtype == float:
        return [f"><v>{value!r}</v></c>" if math.isfinite(value) else "" for value in column.tolist()]
    codes, values = column.factorize()
    written = [*(_cell(value, strings) for value in values.tolist()), ""]  # a missing value's code is -1
    return [written[code] for code in codes.tolist()]


def _cell(value: Any, strings: Strings) -> str:
    if isinstance(value, bool):
        return f' t="b"><v>{value:d}</v></c>'
    if isinstance(value, int | float):
        return f"><v>{value}</v></c>" if math.isfinite(value) else ""
    return f' t="s"><v>{strings.setdefault(str(value), len(strings))}</v></c>' if value != "" else ""


def _escaped(text: str) -> str:
    return escape(_UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", text[:_LONGEST_TEXT]), quote=False)


def _letters(column: int) -> str:
    """
    >>> [_letters(column) for column in (0, 25, 26, 702)]
    ['A', 'Z', 'AA', 'AAA']
    """
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def _width(column: pd.Series) -> int:
    longest = max((len(str(cell)) for cell in column.iloc[: 4 * _BLOCK].unique()[:200].tolist()), default=0)
    return min(max(longest + 2, len(str(column.name)) + 5), _WIDEST_COLUMN)


def _other_parts(ranges: dict[str, str], title: str, author: str) -> dict[str, str]:
    """The workbook, its styles and properties, and the lists that tie the parts together."""
    parts = [("worksheet", f"worksheets/sheet{number}.xml") for number in range(1, len(ranges) + 1)]
    parts += [("styles", "styles.xml"), ("sharedStrings", "sharedStrings.xml")]
    types = {f"/xl/{name}": f"officedocument.spreadsheetml.{kind}" for kind, name in parts}
    types["/xl/workbook.xml"] = "officedocument.spreadsheetml.sheet.main"
    types["/docProps/core.xml"] = "package.core-properties"
    overrides = "".join(
        f'<Override PartName="{name}" ContentType="{_TYPE}{kind}+xml"/>' for name, kind in types.items()
    )
    sheets = "".join(
        f'<sheet name="{name}" sheetId="{at}" r:id="rId{at}"/>' for at, name in enumerate(ranges, 1)
    )
    names = "".join(
        f'<definedName name="_xlnm._FilterDatabase" localSheetId="{at}" hidden="1">'
        f"'{name}'!{cells}</definedName>"
        f'<definedName name="_xlnm.Print_Titles" localSheetId="{at}">\'{name}\'!$1:$1</definedName>'
        for at, (name, cells) in enumerate(ranges.items())
    )
    properties = f"{_SCHEMAS}/package/2006/relationships/metadata/core-properties"
    return {
        "xl/styles.xml": _STYLES,
        "xl/workbook.xml": f'<workbook {_MAIN} xmlns:r="{_RELATIONS}"><bookViews><workbookView/></bookViews>'
        f"<sheets>{sheets}</sheets><definedNames>{names}</definedNames></workbook>",
        "xl/_rels/workbook.xml.rels": _links([(f"{_RELATIONS}/{kind}", name) for kind, name in parts]),
        "docProps/core.xml": "<cp:coreProperties "
        f'xmlns:cp="{_SCHEMAS}/package/2006/metadata/core-properties" '
        f'xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:title>{_escaped(title)}</dc:title>'
        f"<dc:creator>{_escaped(author)}</dc:creator></cp:coreProperties>",
        "_rels/.rels": _links(
            [(f"{_RELATIONS}/officeDocument", "xl/workbook.xml"), (properties, "docProps/core.xml")]
        ),
        "[Content_Types].xml": f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
        f'<Default Extension="rels" ContentType="{_TYPE}package.relationships+xml"/>'
        f'<Default Extension="xml" ContentType="application/xml"/>{overrides}</Types>',
    }


def _links(targets: list[tuple[str, str]]) -> str:
    links = (
        f'<Relationship Id="rId{at}" Type="{kind}" Target="{name}"/>'
        for at, (kind, name) in enumerate(targets, 1)
    )
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{"".join(links)}</Relationships>'
