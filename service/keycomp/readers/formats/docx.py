"""The tables of a Word document. Its XML is walked, as a tree would take ten times its size."""

from collections.abc import Mapping
from dataclasses import replace

from keycomp.errors import InputError
from keycomp.limits import Limits
from keycomp.readers.formats.archive import Attributes, walk
from keycomp.readers.formats.docx_styles import attribute, read_styles
from keycomp.readers.formats.docx_text import Text
from keycomp.readers.formats.formatting import Extent, Formatting, RichText, grid_of
from keycomp.readers.grid import Grid, Place

_USUAL_MAIN_PART = "word/document.xml"
_OF_A_TABLE = ("tr", "gridBefore", "tc", "gridSpan", "vMerge")
# What a tracked change has removed or replaced, and a second copy for older programs.
_NOT_SHOWN = ("del", "moveFrom", "rPrChange", "pPrChange", "trPrChange", "tcPrChange", "Fallback")
_MOST_TABLES = 1000


def main_part(members: Mapping[str, bytes]) -> str | None:
    """The member of a zip file that holds a Word document's text, if it is one."""
    targets = []

    def start(name: str, attributes: Attributes) -> None:
        if attributes.get("Type", "").endswith("/officeDocument"):
            targets.append(attributes.get("Target", "").lstrip("/"))

    if relations := members.get("_rels/.rels"):
        walk(relations, start)
    parts = (*targets, _USUAL_MAIN_PART)
    return next((part for part in parts if part.startswith("word/") and part in members), None)


def read_docx(members: Mapping[str, bytes], part: str, limits: Limits) -> list[Grid]:
    content = members[part]
    styles = members.get("word/styles.xml") or members.get("word/styles2.xml", b"")
    tags = sum(each.count(b"<") - each.count(b"</") for each in (content, styles))
    limits.check("max_table_cells", 2 * tags, "cells' worth of markup", "", "Send the table alone.")
    document = _Document(Text(read_styles(styles)), limits)
    walk(content, document.start, document.end, document.text)
    if not document.tables:
        raise InputError("The document has no table. A picture of one cannot be read.")
    return document.tables


class _Document:
    """Collects the tables as the XML goes by. A table inside a cell counts as that cell's text."""

    def __init__(self, words: Text, limits: Limits) -> None:
        self.words, self.limits, self.extent = words, limits, Extent(limits)
        self.tables: list[Grid] = []
        self.formatting, self.caption = Formatting(), ""
        self.depth, self.row, self.column, self.span = 0, -1, 0, 1
        self.origins: dict[int, Place] = {}
        self.merges: dict[Place, Place] = {}
        self.continued = False
        self.unseen = 0
        """How many elements deep the XML is in one that is not shown."""

    def start(self, name: str, attributes: Attributes) -> None:
        if self.unseen or name in _NOT_SHOWN or (name == "txbxContent" and self.depth):
            self.unseen += 1
        elif name == "tbl":
            self._start_table()
        elif name not in _OF_A_TABLE:
            self.words.start(name, attributes)
        elif self.depth == 1:
            self._start_in_table(name, attribute(attributes, "val"))

    def _start_table(self) -> None:
        self.depth += 1
        if self.depth == 1:
            self.extent.next_sheet()
            self.formatting, self.row, self.origins, self.merges = Formatting(), -1, {}, {}

    def _start_in_table(self, name: str, value: str) -> None:
        if name == "tr":
            self.row, self.column = self.row + 1, 0
        elif name == "gridBefore":
            self.column = max(int(value), 0)
        elif name == "tc":
            self.words.take()
            self.span, self.continued = 1, False
        elif name == "gridSpan":
            self.span = max(int(value), 1)
        elif name == "vMerge":
            self.continued = value != "restart"

    def text(self, text: str) -> None:
        if not self.unseen:
            self.words.text(text)

    def end(self, name: str) -> None:
        if self.unseen:
            self.unseen -= 1
            return
        self.words.end(name)
        if name == "p" and not self.depth:
            paragraph = "".join(run.text for run in self.words.take())
            self.caption = paragraph[:500].strip() or self.caption
        elif name == "tc" and self.depth == 1:
            self._finish_cell()
        elif name == "tbl":
            self.depth -= 1
            if not self.depth:
                self._finish_table()

    def _finish_cell(self) -> None:
        place = max(self.row, 0), self.column
        self.column += self.span
        self.extent.reach(place[0] + 1, self.column)
        if not self.continued or place[1] not in self.origins:
            self.origins[place[1]] = place
        runs = self.words.take()
        self.formatting.write(place, RichText.of([] if self.continued else runs))
        if self.continued or self.span > 1:
            self.merges[self.origins[place[1]]] = place[0], self.column - 1

    def _finish_table(self) -> None:
        if len(self.tables) == _MOST_TABLES:
            raise InputError(f"The document has over {_MOST_TABLES} tables. Send the one to read.")
        self.formatting.merges = list(self.merges.items())
        grid = grid_of([], self.formatting, f"Table {len(self.tables) + 1}", self.limits)
        self.tables.append(replace(grid, caption=self.caption))
        self.caption = ""
