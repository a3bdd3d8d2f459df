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
    unit_as_text,
)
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
        self.style, self.in_format, self.in_note = "", False, False
        self.raised: set[str] = set()
        self.struck: set[str] = set()
        self.formats: dict[str, str] = {}
        self.format_of: dict[str, str] = {}
        self.column_styles: list[str] = []
        self.cell: Attributes | None = None
        self.spans: list[str] = []
        self.runs: list[Run] = []

    def start(self, name: str, attributes: Attributes) -> None:
        if name in ("table-cell", "covered-table-cell"):
            self._start_cell(attributes)
        elif name in ("p", "span"):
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
            self._start_style(name, attributes)

    def _start_cell(self, attributes: Attributes) -> None:
        self.columns = _next(self.columns, attributes.get("table:number-columns-repeated"))
        self.cell, self.runs = attributes, []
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

    def _start_style(self, name: str, attributes: Attributes) -> None:
        self.in_format, self.in_note = name == "text", self.in_note or name == "annotation"
        if name == "style" or name.endswith("-style"):
            self.style = attributes.get("style:name", "")
            self.format_of[self.style] = attributes.get("style:data-style-name", "")
        elif name == "text-properties":
            if attributes.get("style:text-line-through-style", "none") != "none":
                self.struck.add(self.style)
            if attributes.get("style:text-position", "0").startswith(("super", *"123456789")):
                self.raised.add(self.style)

    def text(self, text: str) -> None:
        if self.cell is not None and self.spans and not self.in_note:
            raised = not self.raised.isdisjoint(self.spans)
            self.runs.append(Run(text, raised, not self.struck.isdisjoint(self.spans)))
        elif self.in_format and (unit := unit_as_text(text.strip())):
            self.formats[self.style] = unit

    def end(self, name: str) -> None:
        self.in_format, self.in_note = False, self.in_note and name != "annotation"
        if name in ("p", "span"):
            self.spans.pop()
        elif name in ("table-cell", "covered-table-cell") and self.cell is not None:
            if self.runs or any("value" in key or "formula" in key for key in self.cell):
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
        default = self.column_styles[self.columns.start : self.columns.start + 1]
        style, kind = cell.get("table:style-name", "".join(default)), cell.get("office:value-type")
        unit = "%" if kind == "percentage" else self.formats.get(self.format_of.get(style, ""))
        shown = None
        if cell.get("calcext:value-type") == "error" or text.startswith(("#", "Err:")):
            shown = RichText(text, struck=False)
        elif "table:formula" in cell and not kind and not text:
            shown = RichText(NO_VALUE, struck=False)
        elif has_styles(self.runs):
            shown = RichText.of(self.runs)
        for place in product(self.rows, self.columns):
            if shown:
                self.formatting.write(place, shown)
            if unit:
                self.formatting.units[place] = unit
            if style in self.struck:
                self.formatting.struck.add(place)


def _next(before: range, repeated: str | None) -> range:
    """The rows or columns that follow `before`, for an element that may be repeated."""
    return range(before.stop, before.stop + min(max(int(repeated or 1), 1), 10**12))


def _is_hidden(attributes: Attributes) -> bool:
    return attributes.get("table:visibility", "visible") != "visible"
