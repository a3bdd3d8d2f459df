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


class XlsFormatting(TypedDict):
    """What a sheet of an xls shows besides its values."""

    errors: dict[Place, str]
    formats: dict[Place, str]
    struck: set[Place]
    runs: dict[Place, list[tuple[str, bool, bool]]]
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
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    tabs = [tab for tab in workbook.sheets_metadata if tab.typ == SheetTypeEnum.WorkSheet]
    names = [tab.name for tab in tabs]
    visible = [t.name for t in workbook.sheets_metadata if t.visible == SheetVisibleEnum.Visible]
    hidden = sorted(set(names) - set(visible))
    if wanted is None:
        chosen = set(names if settings in names else visible)
    else:
        chosen = {wanted} & set(names) or {n for i, n in enumerate(visible, 1) if str(i) == wanted}
    book = Book(names=names, hidden=hidden, cells=0, text=0, sheets={}, values_only=False)
    old = None
    if not data.startswith(b"PK"):
        book["values_only"] = (old := _open_xls(data)) is None
    for name in (name for name in names if name in chosen):
        sheet = workbook.get_sheet_by_name(name)
        book["cells"] += (sheet.end[0] + 1) * (sheet.end[1] + 1) if sheet.end else 0
        if book["cells"] > most_cells:
            break
        rows = sheet.to_python(skip_empty_area=False) if sheet.end else []
        book["text"] += sum(len(cell) for row in rows for cell in row if type(cell) is str)
        if book["text"] > most_text:
            break
        book["sheets"][name] = rows, sheet.merged_cell_ranges, old and _formatting_of(old, name)
    return book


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
    xls = XlsFormatting(
        errors={},
        formats={},
        struck=set(),
        runs={},
        hidden_rows=[row for row, info in sheet.rowinfo_map.items() if info.hidden],
        hidden_columns=[column for column, info in sheet.colinfo_map.items() if info.hidden],
    )
    for row in range(sheet.nrows):
        for column, cell in enumerate(sheet.row(row)):
            if cell.ctype in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
                continue
            place, style = (row, column), book.xf_list[cell.xf_index]
            if cell.ctype == xlrd.XL_CELL_ERROR:
                xls["errors"][place] = xlrd.error_text_from_code.get(cell.value, "#N/A")
            elif cell.ctype == xlrd.XL_CELL_NUMBER and style.format_key in book.format_map:
                xls["formats"][place] = book.format_map[style.format_key].format_str or ""
            if changes := sheet.rich_text_runlist_map.get(place):
                starts, fonts = zip((0, style.font_index), *changes, strict=True)
                xls["runs"][place] = [
                    (cell.value[start:end], font.escapement == 1, bool(font.struck_out))
                    for start, end, font in zip(
                        starts,
                        (*starts[1:], None),
                        map(book.font_list.__getitem__, fonts),
                        strict=True,
                    )
                ]
            elif book.font_list[style.font_index].struck_out:
                xls["struck"].add(place)
    return xls


if __name__ == "__main__":
    asked = pickle.load(sys.stdin.buffer)
    # Windows has no such limits, and macOS does not take them all.
    if sys.platform != "win32":
        import resource

        with contextlib.suppress(OSError, ValueError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            memory = _BASE_MEMORY + _BYTES_A_CELL * asked[3]
            resource.setrlimit(resource.RLIMIT_AS, (memory, memory))
    pickle.dump(read(*asked), sys.stdout.buffer)
