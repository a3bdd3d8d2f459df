"""The spreadsheet libraries, as a program: a workbook on standard input, its sheets pickled out.

A damaged workbook can make them claim all memory or abort their process, which no caller could
catch. This imports nothing of keycomp, so that it starts quickly.
"""

import contextlib
import io
import pickle
import sys
from typing import Any, TypedDict

_BASE_MEMORY, _BYTES_A_CELL = 2**28, 230
Place = tuple[int, int]

# Stretches of text, each with whether it is raised, struck out and in the Symbol font.
Runs = list[tuple[str, bool, bool, bool]]
_SUPERSCRIPT = 1


class XlsFormatting(TypedDict):
    """What a sheet of an xls shows besides its values."""

    errors: dict[Place, str]
    formats: dict[Place, str]
    struck: set[Place]
    symbol: set[Place]
    runs: dict[Place, Runs]
    hidden_rows: list[int]
    hidden_columns: list[int]


class Book(TypedDict):
    names: list[str]
    hidden: list[str]
    cells: int
    text: int
    sheets: dict[str, tuple[list[list[Any]], Any, XlsFormatting | None]]
    """The rows, the merged ranges and more of each sheet that was read."""
    values_only: bool


def read(data: bytes, wanted: str | None, settings: str, most_cells: int, most_text: int) -> Book:
    """Read the sheet that is `wanted`, or else the visible ones. Stop when past a limit.

    A workbook that has the sheet `settings` is a request, whose hidden sheets count too.
    """
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    tabs = workbook.sheets_metadata
    names = [tab.name for tab in tabs if tab.typ == SheetTypeEnum.WorkSheet]
    visible = [tab.name for tab in tabs if tab.visible == SheetVisibleEnum.Visible]
    chosen = _chosen(names, visible, wanted, settings)
    is_xls = not data.startswith(b"PK")
    xls = _open_xls(data) if is_xls else None
    hidden, values_only = sorted(set(names) - set(visible)), is_xls and xls is None
    book = Book(names=names, hidden=hidden, cells=0, text=0, sheets={}, values_only=values_only)
    for name in filter(set(chosen).__contains__, names):
        sheet = workbook.get_sheet_by_name(name)
        book["cells"] += (sheet.end[0] + 1) * (sheet.end[1] + 1) if sheet.end else 0
        if book["cells"] > most_cells:
            break
        rows = sheet.to_python(skip_empty_area=False) if sheet.end else []
        book["text"] += _length_of_texts(rows)
        if book["text"] > most_text:
            break
        formatting = xls and _formatting_of(xls, name)
        book["sheets"][name] = _with_shared_texts(rows), sheet.merged_cell_ranges, formatting
    return book


def _chosen(names: list[str], visible: list[str], wanted: str | None, settings: str) -> list[str]:
    if wanted is None:
        return names if settings in names else visible
    if wanted in names:
        return [wanted]
    return [name for number, name in enumerate(visible, 1) if str(number) == wanted]


def _length_of_texts(rows: list[list[Any]]) -> int:
    return sum(len(cell) for row in rows for cell in row if type(cell) is str)


def _with_shared_texts(rows: list[list[Any]]) -> list[list[Any]]:
    """Equal texts become one object, which pickle then sends once."""
    return [[sys.intern(cell) if type(cell) is str else cell for cell in row] for row in rows]


def _open_xls(data: bytes) -> Any:
    import xlrd

    try:
        return xlrd.open_workbook(
            file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
    except Exception:  # It is stricter than the library that has just opened the file.
        return None


def _formatting_of(book: Any, name: str) -> XlsFormatting:
    import xlrd

    sheet = book.sheet_by_name(name)
    formatting = XlsFormatting(
        errors={},
        formats={},
        struck=set(),
        symbol=set(),
        runs={},
        hidden_rows=[row for row, info in sheet.rowinfo_map.items() if info.hidden],
        hidden_columns=[column for column, info in sheet.colinfo_map.items() if info.hidden],
    )
    runs_of: dict[tuple[str, int, int], Runs] = {}
    for row in range(sheet.nrows):
        for column, cell in enumerate(sheet.row(row)):
            if cell.ctype in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
                continue
            place, style = (row, column), book.xf_list[cell.xf_index]
            if cell.ctype == xlrd.XL_CELL_ERROR:
                formatting["errors"][place] = xlrd.error_text_from_code.get(cell.value, "#N/A")
            elif cell.ctype == xlrd.XL_CELL_NUMBER and style.format_key in book.format_map:
                formatting["formats"][place] = book.format_map[style.format_key].format_str or ""
            if changes := sheet.rich_text_runlist_map.get(place):
                # Cells that share a string share its runs, however many those are.
                key = cell.value, style.font_index, id(changes)
                if key not in runs_of:
                    runs_of[key] = _runs(book, cell.value, [(0, style.font_index), *changes])
                formatting["runs"][place] = runs_of[key]
            elif book.font_list[style.font_index].struck_out:
                formatting["struck"].add(place)
            elif book.font_list[style.font_index].name == "Symbol":
                formatting["symbol"].add(place)
    return formatting


def _runs(book: Any, text: str, font_changes: list[tuple[int, int]]) -> Runs:
    ends = [*(start for start, _ in font_changes[1:]), None]
    runs = []
    for (start, font_index), end in zip(font_changes, ends, strict=True):
        font = book.font_list[font_index]
        is_raised, is_symbol = font.escapement == _SUPERSCRIPT, font.name == "Symbol"
        runs.append((text[start:end], is_raised, bool(font.struck_out), is_symbol))
    return runs


if __name__ == "__main__":
    arguments = pickle.load(sys.stdin.buffer)
    # Windows has no such limits, and macOS does not take them all.
    if sys.platform != "win32":
        import resource

        with contextlib.suppress(OSError, ValueError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            memory = _BASE_MEMORY + _BYTES_A_CELL * arguments["most_cells"]
            resource.setrlimit(resource.RLIMIT_AS, (memory, memory))
    pickle.dump(read(**arguments), sys.stdout.buffer)
