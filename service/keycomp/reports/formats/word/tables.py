"""A part of a table as Word's XML. Through python-docx, each cell would take a millisecond."""

from collections.abc import Iterable, Sequence

from keycomp.reports.formats.word.runs import KEEP_WITH_NEXT, TWIPS, paragraph, run
from keycomp.reports.formats.word.template import CELL_MARGIN, RULE
from keycomp.reports.paging.table_parts import Column, PrintedCell, TablePart

_HEADING_CELL = f'<w:tcBorders>{RULE.format("bottom", 4)}</w:tcBorders><w:vAlign w:val="bottom"/>'
_ROWS_KEPT_WITH_THE_HEAD = 2


def table_xml(part: TablePart) -> str:
    rows = [_group_row(part)] if part.groups else []
    headings = (
        _cell(
            [column], paragraph(_style(column), run(column.heading), KEEP_WITH_NEXT), _HEADING_CELL
        )
        for column in part.columns
    )
    rows.append(_row(headings, is_heading=True))
    kept_with_next = _ROWS_KEPT_WITH_THE_HEAD
    if part.is_short:
        kept_with_next = len(part.rows) if part.note else len(part.rows) - 1
    for number, cells in enumerate(part.rows):
        keep = KEEP_WITH_NEXT if number < kept_with_next else ""
        rows.append(_row(_body_cell(*each, keep) for each in zip(cells, part.columns, strict=True)))
    grid = "".join(f'<w:gridCol w:w="{_width([column])}"/>' for column in part.columns)
    return (
        '<w:tbl><w:tblPr><w:tblStyle w:val="ReportTable"/>'
        f'<w:tblW w:w="{_width(part.columns)}" w:type="dxa"/>'
        f'<w:tblInd w:w="{CELL_MARGIN}" w:type="dxa"/><w:tblLayout w:type="fixed"/></w:tblPr>'
        f"<w:tblGrid>{grid}</w:tblGrid>{''.join(rows)}</w:tbl>"
    )


def _group_row(part: TablePart) -> str:
    empty = paragraph("TableText", "", KEEP_WITH_NEXT)
    cells = [_cell([column], empty) for column in part.columns[: part.stubs]]
    for index, heading in enumerate(part.groups):
        first = part.stubs + index * part.span
        centred = paragraph("TableText", run(heading), f'{KEEP_WITH_NEXT}<w:jc w:val="center"/>')
        cells.append(_cell(part.columns[first : first + part.span], centred, _HEADING_CELL))
    return _row(cells, is_heading=True)


def _body_cell(cell: PrintedCell, column: Column, properties: str) -> str:
    if isinstance(cell, str):
        return _cell([column], paragraph(_style(column), run(cell), properties))
    if indent := round(TWIPS * column.room_after(cell)):
        properties += f'<w:ind w:right="{indent}"/>'
    return _cell([column], paragraph("TableNumber", run(str(cell), bold=cell.strong), properties))


def _cell(columns: Sequence[Column], content: str, properties: str = "") -> str:
    span = f'<w:gridSpan w:val="{len(columns)}"/>' if len(columns) > 1 else ""
    width = f'<w:tcW w:w="{_width(columns)}" w:type="dxa"/>'
    return f"<w:tc><w:tcPr>{width}{span}{properties}</w:tcPr>{content}</w:tc>"


def _row(cells: Iterable[str], *, is_heading: bool = False) -> str:
    repeated = "<w:tblHeader/>" if is_heading else ""
    return f"<w:tr><w:trPr><w:cantSplit/>{repeated}</w:trPr>{''.join(cells)}</w:tr>"


def _style(column: Column) -> str:
    return "TableText" if column.tail is None else "TableNumber"


def _width(columns: Sequence[Column]) -> int:
    return sum(round(TWIPS * column.width) for column in columns)
