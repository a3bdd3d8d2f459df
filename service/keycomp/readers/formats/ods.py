"""What the sheets of an ods show, which the library that reads their values leaves out."""

from collections.abc import Mapping
from itertools import product

from keycomp.limits import Limits
from keycomp.readers.formats.archive import Attributes, walk
from keycomp.readers.formats.formatting import (
    Extent,
    Formatting,
    RichText,
    Run,
    has_styles,
)
from keycomp.readers.formats.ods_styles import Styles
from keycomp.requests.workbook.cells import NO_VALUE

CONTENT = "content.xml"

_MOST_COLUMNS = 16_384


def ods_formatting(members: Mapping[str, bytes], limits: Limits) -> dict[str, Formatting]:
    """The formatting of each sheet. Refuses what would swell, such as a row repeated 10⁹ times."""
    document = _Document(limits)
    for part in filter(None, map(members.get, ("styles.xml", CONTENT))):
        walk(part, document.start, document.end, document.text)
    return document.sheets


class _Document:
    def __init__(self, limits: Limits) -> None:
        self.limits, self.extent, self.characters = limits, Extent(limits), 0
        self.sheets: dict[str, Formatting] = {}
        self.formatting, self.rows, self.columns = Formatting(), range(0), range(0)
        self.styles, self.style = Styles(), ""
        self.floating = 0
        """How many elements deep the XML is in a note or a drawing at a cell."""
        self.has_floating_text = False
        self.column_styles: list[str] = []
        self.cell: Attributes | None = None
        self.spans: list[str] = []
        self.runs: list[Run] = []

    def start(self, name: str, attributes: Attributes) -> None:
        if self.floating or (self.cell is not None and not self.spans and name not in ("p", "h")):
            self.floating += 1
            self.has_floating_text |= name == "p"
        elif name in ("table-cell", "covered-table-cell"):
            self._start_cell(attributes)
        elif name in ("p", "h", "span"):
            if name == "p" and self.runs:
                self.runs.append(Run("\n"))
            self.spans.append(attributes.get("text:style-name", ""))
        elif name == "s":
            self.text(" ")
            spaces = max(int(attributes.get("text:c", 1)), 0)
            self.characters += spaces * len(self.rows) * len(self.columns)
        elif name == "table-row":
            self.rows = _next(self.rows, attributes.get("table:number-rows-repeated"))
            self.columns = range(0)
            if _is_hidden(attributes):
                self.formatting.hidden_rows.append(self.rows)
        elif name == "table-column":
            self._start_column(attributes)
        elif name == "table":
            self.extent.next_sheet()
            self.formatting = self.sheets[attributes.get("table:name", "")] = Formatting()
            self.rows, self.columns, self.column_styles = range(0), range(0), []
        else:
            self.styles.start(name, attributes)

    def _start_cell(self, attributes: Attributes) -> None:
        self.columns = _next(self.columns, attributes.get("table:number-columns-repeated"))
        self.cell, self.runs, self.has_floating_text = attributes, [], False
        default = self.column_styles[self.columns.start : self.columns.start + 1]
        self.style = attributes.get("table:style-name", "".join(default))
        down = int(attributes.get("table:number-rows-spanned", 1))
        across = int(attributes.get("table:number-columns-spanned", 1))
        if down > 1 or across > 1:
            top, left = self.rows.start, self.columns.start
            self.formatting.merges.append(((top, left), (top + down - 1, left + across - 1)))

    def _start_column(self, attributes: Attributes) -> None:
        self.columns = _next(self.columns, attributes.get("table:number-columns-repeated"))
        count = min(len(self.columns), _MOST_COLUMNS - len(self.column_styles))
        self.column_styles += [attributes.get("table:default-cell-style-name", "")] * count
        if _is_hidden(attributes):
            self.formatting.hidden_columns.append(self.columns)

    def text(self, text: str) -> None:
        if self.cell is None:
            self.styles.text(text)
        elif self.spans and not self.floating:
            self.runs.append(self.styles.run(text, [self.style, *self.spans]))

    def end(self, name: str) -> None:
        self.styles.end()
        if self.floating:
            self.floating -= 1
        elif name in ("p", "h", "span"):
            self.spans.pop()
        elif name in ("table-cell", "covered-table-cell") and self.cell is not None:
            has_value = any("value" in key or "formula" in key for key in self.cell)
            if self.runs or has_value:
                self._finish_cell(self.cell)
            self.cell = None

    def _finish_cell(self, cell: Attributes) -> None:
        self.extent.reach(self.rows.stop, self.columns.stop)
        text = "".join(run.text for run in self.runs)
        length = len(text) + len(cell.get("office:string-value", ""))
        self.characters += length * len(self.rows) * len(self.columns)
        self.limits.check(
            "max_unzipped_bytes", self.characters, "characters in cells", "", "Remove long notes."
        )
        is_percentage = cell.get("office:value-type") == "percentage"
        unit = "%" if is_percentage else self.styles.unit(self.style)
        replacement, is_elaborate = (
            self._replacement(cell, text),
            self.styles.is_elaborate(self.style),
        )
        is_struck = not replacement and self.styles.run("", [self.style]).struck
        for place in product(self.rows, self.columns):
            if replacement:
                self.formatting.write(place, replacement)
            if is_elaborate:
                self.formatting.shown[place] = text
            elif unit:
                self.formatting.units[place] = unit
            if is_struck:
                self.formatting.struck.add(place)

    def _replacement(self, cell: Attributes, text: str) -> RichText | None:
        """What the cell shows, where that is not what the library reads."""
        kind = cell.get("office:value-type")
        if cell.get("calcext:value-type") == "error" or text.startswith(("#", "Err:")):
            return RichText(text, struck=False)
        if "table:formula" in cell and not kind and not text:
            return RichText(NO_VALUE, struck=False)
        in_one_style = len({run[1:] for run in self.runs}) == 1
        if kind not in (None, "string") and in_one_style:
            return None
        is_styled = has_styles(self.runs) or self.has_floating_text
        return RichText.of(self.runs) if is_styled else None


def _next(before: range, repeated: str | None) -> range:
    """The rows or columns that follow `before`, for an element that may be repeated."""
    return range(before.stop, before.stop + min(max(int(repeated or 1), 1), 10**12))


def _is_hidden(attributes: Attributes) -> bool:
    return attributes.get("table:visibility", "visible") != "visible"
