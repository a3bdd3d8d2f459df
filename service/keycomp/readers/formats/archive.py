"""Sizing up a zipped workbook before it is opened.

The spreadsheet library lays a sheet out in full, so a small file with one far cell, or one row
repeated a billion times, would take all the memory there is.
"""

import io
import re
import zipfile
import zlib
from xml.parsers import expat

from keycomp.errors import InputError
from keycomp.limits import Limits

# The first and last cell, each as (row, column).
Merge = tuple[tuple[int, int], tuple[int, int]]
UNREADABLE = "The workbook is damaged or protected by a password. Save it again, or as CSV."
_REFERENCE = re.compile(r"\$?([A-Za-z]{1,7})\$?([0-9]{1,10})")


def inspect_archive(data: bytes, limits: Limits) -> dict[str, list[Merge]]:
    """Refuse what is too large. Gives the merged cells of an ods, which the library does not."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = archive.infolist()
            size = sum(member.file_size for member in members) + 1000 * len(members)
            limits.check("max_unzipped_bytes", size, "unzipped bytes", "", "Send the one sheet.")
            if not {"content.xml", "xl/workbook.xml"} & set(archive.namelist()):
                raise InputError("This zip file is not an xlsx or ods workbook. Save it as one.")
            extent = _Extent(limits)
            for member in members:
                # Reading checks the stated size against the checksum, so it cannot be a lie.
                content = archive.read(member)
                if re.search(rb"sheetData|table-row", content):
                    extent.scan(content)
            return extent.merges
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, expat.ExpatError, EOFError, OSError, LookupError,
            RuntimeError, ValueError):  # fmt: skip
        raise InputError(UNREADABLE) from None


class _Extent:
    """Follows the cells of xlsx and ods sheets, as far as the last one with a value."""

    def __init__(self, limits: Limits) -> None:
        self.limits, self.earlier_sheets = limits, 0
        self.merges: dict[str, list[Merge]] = {}
        self.height = self.width = 0
        self._new_sheet("")

    def scan(self, content: bytes) -> None:
        parser = expat.ParserCreate()
        parser.StartElementHandler = self._element
        parser.EntityDeclHandler = self._entity
        parser.Parse(content, True)

    def _entity(self, *_: object) -> None:
        raise InputError(UNREADABLE)

    def _new_sheet(self, name: str) -> None:
        self.earlier_sheets += self.height * self.width
        self.sheet = name
        self.row = self.rows = self.column = self.height = self.width = 0

    def _element(self, name: str, attributes: dict[str, str]) -> None:
        name = name.rpartition(":")[2]
        if name in ("sheetData", "table"):
            self._new_sheet(attributes.get("table:name", ""))
        elif name in ("row", "table-row"):
            self.row = int(attributes.get("r", self.rows + 1)) - 1
            self.rows = self.row + int(attributes.get("table:number-rows-repeated", 1))
            self.column = 0
        elif name == "c":
            if reference := _REFERENCE.match(attributes.get("r", "")):
                self.rows, self.column = int(reference[2]), _column_number(reference[1]) - 1
            self.column += 1
        elif name in ("table-cell", "covered-table-cell"):
            if (span := int(attributes.get("table:number-rows-spanned", 1))) > 1:
                merge = (self.row, self.column), (self.row + span - 1, self.column)
                self.merges.setdefault(self.sheet, []).append(merge)
            self.column += int(attributes.get("table:number-columns-repeated", 1))
            if any("value" in key or "formula" in key for key in attributes):
                self._grow()
        elif name in ("v", "is", "f", "p"):
            self._grow()

    def _grow(self) -> None:
        if self.rows > self.height or self.column > self.width:
            self.height, self.width = max(self.height, self.rows), max(self.width, self.column)
            cells = self.earlier_sheets + self.height * self.width
            self.limits.check("max_table_cells", cells, "cells", "", "Delete far-off cells.")


def _column_number(letters: str) -> int:
    return sum((ord(c) - 64) * 26**place for place, c in enumerate(reversed(letters.upper())))
