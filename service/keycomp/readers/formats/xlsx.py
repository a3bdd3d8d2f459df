"""What the sheets of an xlsx show, which the library that reads their values leaves out."""

import posixpath
import re
from collections.abc import Mapping
from typing import NamedTuple

from keycomp.limits import Limits
from keycomp.readers.formats.archive import Attributes, walk
from keycomp.readers.formats.formatting import (
    Extent,
    Formatting,
    RichText,
    Run,
    has_styles,
    unit_in_format,
)
from keycomp.readers.grid import column_index
from keycomp.requests.workbook.cells import NO_VALUE

WORKBOOK = "xl/workbook.xml"
_REFERENCE = re.compile(r"\$?([A-Za-z]{1,7})\$?([0-9]{1,10})")
_ON = ("1", "true")

# A cell's own XML is about this long, and is counted already.
_SHORT_STRING = 50


class _Style(NamedTuple):
    unit: str | None
    struck: bool


def xlsx_formatting(members: Mapping[str, bytes], limits: Limits) -> dict[str, Formatting]:
    """The formatting of each sheet. Refuses a workbook that would swell when laid out in full."""
    parts = {name.lower(): content for name, content in members.items()}
    styles = _styles(parts.get("xl/styles.xml"))
    strings = _Strings()
    if content := parts.get("xl/sharedstrings.xml"):
        walk(content, strings.start, strings.end, strings.text)
    extent, sheets, size = Extent(limits), {}, 0
    for name, part in _sheet_parts(parts).items():
        extent.next_sheet()
        content = parts.get(part, b"")
        sheet = _Sheet(styles, strings, extent)
        # Several sheets may name one part, so it is counted each time.
        size += len(content)
        limits.check("max_unzipped_bytes", size, "unzipped bytes", "", "Send the one sheet.")
        if content:
            walk(content, sheet.start, sheet.end, sheet.text)
        size += sheet.shared_characters
        limits.check("max_unzipped_bytes", size, "characters in cells", "", "Remove long notes.")
        sheets[name] = sheet.formatting
    return sheets


def _sheet_parts(parts: Mapping[str, bytes]) -> dict[str, str]:
    """The member of the zip file that holds each sheet."""
    ids: dict[str, str] = {}
    targets: dict[str, str] = {}

    def start(name: str, attributes: Attributes) -> None:
        if name == "sheet":
            relations = [value for key, value in attributes.items() if key.endswith(":id")]
            ids[attributes.get("name", "")] = relations[0] if relations else ""
        elif name == "Relationship":
            path = attributes.get("Target", "").lower().lstrip("/").removeprefix("xl/")
            targets[attributes.get("Id", "")] = posixpath.normpath(f"xl/{path}")

    for part in (WORKBOOK, "xl/_rels/workbook.xml.rels"):
        walk(parts.get(part, b""), start)
    return {name: targets.get(key, "") for name, key in ids.items()}


def _styles(content: bytes | None) -> dict[str, _Style]:
    """The unit that each cell style shows, and whether it strikes out. Plain ones are left out."""
    units: dict[str, str | None] = {"9": "%", "10": "%"}
    styles: dict[str, _Style] = {}
    struck: set[int] = set()
    section, count = "", 0

    def start(name: str, attributes: Attributes) -> None:
        nonlocal section, count
        if name in ("numFmts", "fonts", "fills", "cellStyleXfs", "cellXfs", "cellStyles", "dxfs"):
            section, count = name, -1
        elif (section, name) == ("numFmts", "numFmt"):
            units[attributes.get("numFmtId", "")] = unit_in_format(attributes.get("formatCode", ""))
        elif (section, name) == ("fonts", "font"):
            count += 1
        elif (section, name) == ("fonts", "strike") and attributes.get("val", "1") in _ON:
            struck.add(count)
        elif (section, name) == ("cellXfs", "xf"):
            count += 1
            style = _Style(
                units.get(attributes.get("numFmtId", "")),
                int(attributes.get("fontId", 0)) in struck,
            )
            if any(style):
                styles[str(count)] = style

    if content:
        walk(content, start)
    return styles


class _Strings:
    """Shared or inline strings: the lengths of the long ones, and those in several styles."""

    def __init__(self) -> None:
        self.lengths: dict[str, int] = {}
        self.rich_texts: dict[str, RichText] = {}
        self.count, self.reading, self.phonetic = 0, False, False
        self.raised = self.struck = False
        self.runs: list[Run] = []

    def start(self, name: str, attributes: Attributes) -> None:
        if name in ("si", "is", "r"):
            self.runs = self.runs if name == "r" else []
            self.raised = self.struck = False
        elif name == "vertAlign":
            self.raised = attributes.get("val") == "superscript"
        elif name == "strike":
            self.struck = attributes.get("val", "1") in _ON
        self.phonetic |= name == "rPh"
        self.reading = name == "t" and not self.phonetic

    def text(self, text: str) -> None:
        if self.reading:
            self.runs.append(Run(text, self.raised, self.struck))

    def end(self, name: str) -> None:
        self.reading = False
        self.phonetic &= name != "rPh"
        if name == "si":
            if (length := sum(len(run.text) for run in self.runs)) > _SHORT_STRING:
                self.lengths[str(self.count)] = length
            if has_styles(self.runs):
                self.rich_texts[str(self.count)] = RichText.of(self.runs)
            self.count += 1


class _Sheet:
    def __init__(self, styles: Mapping[str, _Style], shared: _Strings, extent: Extent) -> None:
        self.styles, self.shared, self.extent, self.formatting = (
            styles,
            shared,
            extent,
            Formatting(),
        )
        self.row = self.column = -1
        self.kind, self.style, self.value = "", "", ""
        self.formula = self.reading = False
        self.inline: _Strings | None = None
        self.shared_characters = 0
        self.columns: dict[str, int] = {}

    def start(self, name: str, attributes: Attributes) -> None:
        if self.inline:
            self.inline.start(name, attributes)
        elif name == "c":
            self.row, self.column = self._place(attributes.get("r")) or (self.row, self.column + 1)
            self.kind, self.style = attributes.get("t", "n"), attributes.get("s", "0")
            self.value, self.formula = "", False
        elif name in ("v", "f", "is"):
            self.extent.reach(self.row + 1, self.column + 1)
            self.reading, self.formula = name == "v", self.formula or name == "f"
            self.inline = _Strings() if name == "is" else None
        elif name == "row":
            self.row, self.column = int(attributes.get("r", self.row + 2)) - 1, -1
            if attributes.get("hidden") in _ON:
                self.formatting.hidden_rows.append(range(self.row, self.row + 1))
        elif name == "col" and attributes.get("hidden") in _ON:
            self.formatting.hidden_columns.append(
                range(int(attributes["min"]) - 1, int(attributes["max"]))
            )

    def text(self, text: str) -> None:
        if self.inline:
            self.inline.text(text)
        elif self.reading and len(self.value) < 100:
            self.value += text

    def end(self, name: str) -> None:
        self.reading = False
        if self.inline and name != "is":
            self.inline.end(name)
        elif self.inline:
            if has_styles(self.inline.runs):
                self.formatting.write((self.row, self.column), RichText.of(self.inline.runs))
            self.inline, self.value = None, "text"
        elif name == "c" and (self.value or self.formula):
            self._finish_cell()

    def _finish_cell(self) -> None:
        place, formatting = (self.row, self.column), self.formatting
        if min(place) < 0:
            raise ValueError
        if self.kind == "e":
            formatting.texts[place] = self.value or "#N/A"
        elif not self.value and self.kind != "str":
            formatting.texts[place] = NO_VALUE
        elif self.kind == "s":
            self.shared_characters += self.shared.lengths.get(self.value, 0)
            if rich_text := self.shared.rich_texts.get(self.value):
                formatting.write(place, rich_text)
        if style := self.styles.get(self.style):
            if style.unit:
                formatting.units[place] = style.unit
            if style.struck:
                formatting.struck.add(place)

    def _place(self, reference: str | None) -> tuple[int, int] | None:
        if not (match := _REFERENCE.match(reference or "")):
            return None
        if (column := self.columns.get(match[1])) is None:
            column = self.columns[match[1]] = column_index(match[1])
        return int(match[2]) - 1, column
