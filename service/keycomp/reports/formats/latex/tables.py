"""A part of a table as a longtable."""

from collections.abc import Iterator

from keycomp.reports.formats.latex.escaping import escaped
from keycomp.reports.paging.table_parts import PADDING, TABLE_SIZE, Column, PrintedCell, TablePart

# In points.
_ROW, _HEAD, _LETTER_WIDTH = 9.6, 75, 4.2
_ROWS_KEPT_WITH_THE_HEAD = 6
# What "×10" takes more than an "e", less what the raised digits take less.
_ROOM_FOR_A_POWER = 10


def least_height(part: TablePart) -> float:
    return _HEAD + _ROW * (len(part.rows) if part.is_short else _ROWS_KEPT_WITH_THE_HEAD)


def table_lines(part: TablePart) -> Iterator[str]:
    columns = "".join(
        f"{'L' if each.tail is None else 'R'}{{{each.width - PADDING:.1f}pt}}"
        for each in part.columns
    )
    # The caption stands outside, so that it may be wider than the table. Both count the table.
    same_number = r"\addtocounter{table}{-1}"
    label = "" if part.continued else rf"\label{{table:{part.number}}}"
    yield rf"\par{same_number if part.continued else ''}\begin{{minipage}}{{\linewidth}}"
    yield rf"\captionof{{table}}{{{escaped(part.caption)}}}{label}\end{{minipage}}"
    yield rf"{same_number}\par\nopagebreak\vspace{{-5pt}}"
    yield rf"{{\footnotesize\begin{{longtable}}{{{columns}}}\toprule"
    if part.groups:
        yield _groups(part)
    yield " & ".join(_text(c.heading, c.width) for c in part.columns) + r" \\ \midrule\endhead"
    tails = [_tail(part, index) for index in range(len(part.columns))]
    for row in part.rows:
        yield " & ".join(map(_cell, row, part.columns, tails)) + r" \\"
    yield r"\bottomrule \end{longtable}"
    yield (rf"\vspace{{-6pt}}{escaped(part.note)}\par" if part.note else "") + "}\n"


def _groups(part: TablePart) -> str:
    cells, rules = [""] * part.stubs, []
    for index, heading in enumerate(part.groups):
        first = part.stubs + index * part.span
        width = sum(each.width for each in part.columns[first : first + part.span])
        column = f"C{{{width - PADDING:.1f}pt}}"
        cells.append(rf"\multicolumn{{{part.span}}}{{{column}}}{{{_text(heading, width)}}}")
        rules.append(rf"\cmidrule(lr){{{first + 1}-{first + part.span}}}")
    return " & ".join(cells) + r" \\ " + "".join(rules)


def _tail(part: TablePart, index: int) -> float:
    """The room after the decimal marks of a column, in points."""
    cells = (row[index] for row in part.rows)
    has_power = any(not isinstance(cell, str) and "e" in cell.fraction for cell in cells)
    return TABLE_SIZE * (part.columns[index].tail or 0) + (_ROOM_FOR_A_POWER if has_power else 0)


def _cell(cell: PrintedCell, column: Column, tail: float) -> str:
    if isinstance(cell, str):
        return _text(cell, column.width)
    digits, _, exponent = cell.fraction.replace("−", "-").partition("e")
    rest = escaped(digits)
    if exponent.lstrip("+-").isdecimal():
        rest += rf"$\times10^{{{int(exponent)}}}$"
    elif exponent:
        rest = escaped(cell.fraction)
    weight = r"\bfseries" if cell.strong else ""
    return (
        rf"{weight}\digits{{{escaped(cell.whole)}}}{{{rest}{escaped(cell.mark)}}}{{{tail:.1f}pt}}"
    )


def _text(text: str, width: float) -> str:
    return escaped(text, int((width - PADDING) / _LETTER_WIDTH) + 1)
