"""The spreadsheet library, as a program: a workbook on standard input, its sheets pickled out.

A damaged workbook can make the library claim all memory or abort its process, which no caller
could catch. This imports nothing of keycomp, so that it starts quickly.
"""

import contextlib
import io
import pickle
import sys
from typing import Any

_BASE_MEMORY, _BYTES_A_CELL = 2**29, 400


def read(data: bytes, wanted: str | None, max_cells: int) -> tuple[list[str], int, dict[str, Any]]:
    """All names, the count of cells, and the rows and merged ranges of each sheet read."""
    from python_calamine import CalamineWorkbook

    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    names = workbook.sheet_names
    chosen = [name for name in names if wanted in (None, name)]
    chosen = chosen or [name for number, name in enumerate(names, 1) if str(number) == wanted]
    cells, sheets = 0, {}
    for name in chosen:
        sheet = workbook.get_sheet_by_name(name)
        cells += (sheet.end[0] + 1) * (sheet.end[1] + 1) if sheet.end else 0
        if cells > max_cells:
            break
        rows = sheet.to_python(skip_empty_area=False) if sheet.end else []
        sheets[name] = rows, sheet.merged_cell_ranges
    return names, cells, sheets


if __name__ == "__main__":
    data, wanted, max_cells = pickle.load(sys.stdin.buffer)
    # Not every platform has such limits.
    with contextlib.suppress(ImportError, OSError, ValueError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        memory = _BASE_MEMORY + _BYTES_A_CELL * max_cells
        resource.setrlimit(resource.RLIMIT_AS, (memory, memory))
    pickle.dump(read(data, wanted, max_cells), sys.stdout.buffer)
