"""The tables of a Word document. Its XML is walked, as a tree would take ten times its size."""

from dataclasses import replace

from keycomp.errors import InputError
from keycomp.limits import Limits
from keycomp.readers.formats.archive import Attributes, walk
from keycomp.readers.formats.formatting import Extent, Formatting, RichText, Run, grid_of
from keycomp.readers.grid import Grid, Place

DOCUMENT = "word/document.xml"
_OFF = ("0", "false", "off")

_OF_A_TABLE = ("tr", "gridBefore", "tc", "gridSpan", "vMerge")
_MOST_TABLES = 1000
# What the Symbol font shows for these codes.
_SYMBOL = str.maketrans("mWdDnse\xb1\xa5\xd6\xb4\xb0\xd7-", "µΩδΔνσε±∞√×°·−")


def read_docx(content: bytes, limits: Limits) -> list[Grid]:
    tags = content.count(b"<") - content.count(b"</")
    limits.check("max_table_cells", 2 * tags, "cells' worth of markup", "", "Send the table alone.")
    document = _Document(limits)
    walk(content, document.start, document.end, document.text)
    if not document.tables:
        raise InputError("The document has no table. A picture of one cannot be read.")
    return document.tables


class _Document:
    """Collects the tables as the XML goes by. A table inside a cell counts as that cell's text."""

    def __init__(self, limits: Limits) -> None:
        self.limits, self.extent = limits, Extent(limits)
        self.tables: list[Grid] = []
        self.formatting, self.caption = Formatting(), ""
        self.depth, self.row, self.column, self.span = 0, -1, 0, 1
        self.origins: dict[int, Place] = {}
        self.merges: dict[Place, Place] = {}
        self.continued = self.reading = self.raised = self.struck = False
        self.hidden = self.symbol = self.in_exponent = False
        self.runs: list[Run] = []

    def start(self, name: str, attributes: Attributes) -> None:
        value = attributes.get("w:val", "")
        self.reading = name == "t"
        if name == "tbl":
            self._start_table()
        elif name in _OF_A_TABLE:
            if self.depth == 1:
                self._start_in_table(name, value)
        else:
            self._start_in_text(name, value, attributes)

    def _start_table(self) -> None:
        self.depth += 1
        if self.depth == 1:
            self.extent.next_sheet()
            self.formatting, self.row, self.origins, self.merges = Formatting(), -1, {}, {}

    def _start_in_text(self, name: str, value: str, attributes: Attributes) -> None:
        if name == "r":
            self.raised = self.struck = self.hidden = self.symbol = False
        elif name == "vertAlign":
            self.raised = value == "superscript"
        elif name in ("strike", "dstrike"):
            self.struck |= value not in _OFF
        elif name == "vanish":
            self.hidden = value not in _OFF
        elif name == "rFonts":
            self.symbol = attributes.get("w:ascii") == "Symbol"
        elif name == "sym":
            self._add(chr(int(attributes.get("w:char", "3F"), 16) & 0xFF).translate(_SYMBOL))
        elif name in ("br", "tab", "noBreakHyphen", "rad", "den"):
            self._add({"noBreakHyphen": "-", "rad": "√", "den": "/"}.get(name, " "))
        elif name == "sup":
            self.in_exponent = True

    def _start_in_table(self, name: str, value: str) -> None:
        if name == "tr":
            self.row, self.column = self.row + 1, 0
        elif name == "gridBefore":
            self.column = max(int(value), 0)
        elif name == "tc":
            self.runs, self.span, self.continued = [], 1, False
        elif name == "gridSpan":
            self.span = max(int(value), 1)
        elif name == "vMerge":
            self.continued = value != "restart"

    def text(self, text: str) -> None:
        if self.reading:
            symbols = "".join(chr(ord(c) & 0xFF) for c in text) if self.symbol else ""
            self._add(symbols.translate(_SYMBOL) or text)

    def _add(self, text: str) -> None:
        if not self.hidden:
            self.runs.append(Run(text, self.raised or self.in_exponent, self.struck))

    def end(self, name: str) -> None:
        self.reading, self.in_exponent = False, self.in_exponent and name != "sup"
        if name == "p" and self.depth:
            self.runs.append(Run(" "))
        elif name == "p":
            self.caption = "".join(run.text for run in self.runs)[:500].strip() or self.caption
            self.runs = []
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
        self.formatting.write(place, RichText.of([] if self.continued else self.runs))
        if self.continued or self.span > 1:
            self.merges[self.origins[place[1]]] = place[0], self.column - 1
        self.runs = []

    def _finish_table(self) -> None:
        if len(self.tables) == _MOST_TABLES:
            raise InputError(f"The document has over {_MOST_TABLES} tables. Send the one to read.")
        self.formatting.merges = list(self.merges.items())
        grid = grid_of([], self.formatting, f"Table {len(self.tables) + 1}", self.limits)
        self.tables.append(replace(grid, caption=self.caption))
        self.caption = ""
