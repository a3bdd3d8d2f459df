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
)
from keycomp.readers.formats.number_formats import shows_more
from keycomp.readers.grid import Place, column_index
from keycomp.requests.workbook.cells import NO_VALUE

WORKBOOK = "xl/workbook.xml"
_REFERENCE = re.compile(r"\$?([A-Za-z]{1,7})\$?([0-9]{1,10})")
_ON = ("1", "true")
# A program that cannot calculate stores 0 for each formula, and asks for this.
_UNCALCULATED = re.compile(rb"fullCalcOnLoad=.(?:1|true)")

# A cell's own XML is about this long, and is counted already.
_SHORT_STRING = 50


# Stretches of text, each with its own font or else in that of its cell.
_Runs = list[tuple[str, Run | None]]


class _Style(NamedTuple):
    code: str | None = None
    """Its number format, if that shows more than the number."""
    struck: bool = False
    symbol: bool = False
    indented: bool = False


def xlsx_formatting(members: Mapping[str, bytes], limits: Limits) -> dict[str, Formatting]:
    """The formatting of each sheet. Refuses a workbook that would swell when laid out in full."""
    parts = {name.lower(): content for name, content in members.items()}
    styles = _styles(parts.get("xl/styles.xml"))
    strings = _Strings()
    if content := parts.get("xl/sharedstrings.xml"):
        walk(content, strings.start, strings.end, strings.text)
    extent, sheets, size = Extent(limits), {}, 0
    is_uncalculated = bool(_UNCALCULATED.search(parts.get(WORKBOOK, b"")))
    for name, part in _sheet_parts(parts).items():
        extent.next_sheet()
        content = parts.get(part, b"")
        sheet = _Sheet(styles, strings, extent, is_uncalculated=is_uncalculated)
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
    """What each cell style shows. Plain ones are left out."""
    codes = {"9": "0%", "10": "0.00%"}
    styles: dict[str, _Style] = {}
    fonts: dict[int, Run] = {}
    section, count = "", 0

    def start(name: str, attributes: Attributes) -> None:
        nonlocal section, count
        count += (section, name) in (("fonts", "font"), ("cellXfs", "xf"))
        if name in ("numFmts", "fonts", "fills", "cellStyleXfs", "cellXfs", "cellStyles", "dxfs"):
            section, count = name, -1
        elif (section, name) == ("numFmts", "numFmt"):
            codes[attributes.get("numFmtId", "")] = attributes.get("formatCode") or "General"
        elif section == "fonts":
            fonts[count] = _with_property(fonts.get(count, Run("")), name, attributes)
        elif (section, name) == ("cellXfs", "xf"):
            code = codes.get(attributes.get("numFmtId", ""), "General")
            font = fonts.get(int(attributes.get("fontId", 0)), Run(""))
            styles[str(count)] = _Style(
                code if shows_more(code) else None, font.struck, font.symbol
            )

        elif (section, name) == ("cellXfs", "alignment") and attributes.get("indent", "0") != "0":
            styles[str(count)] = styles.get(str(count), _Style())._replace(indented=True)

    if content:
        walk(content, start)
    return {number: style for number, style in styles.items() if any(style)}


def _with_property(font: Run, name: str, attributes: Attributes) -> Run:
    value = attributes.get("val", "1")
    if name in ("name", "rFont"):
        return font._replace(symbol=value == "Symbol")
    if name == "vertAlign":
        return font._replace(raised=value == "superscript")
    return font._replace(struck=value in _ON) if name == "strike" else font


def _in_style(runs: _Runs, style: _Style) -> RichText:
    of_cell = Run("", struck=style.struck, symbol=style.symbol)
    return RichText.of([(font or of_cell)._replace(text=text) for text, font in runs])


class _Strings:
    """Shared or inline strings: the lengths of the long ones, and those in several styles."""

    def __init__(self) -> None:
        self.lengths: dict[str, int] = {}
        self.rich_texts: dict[str, _Runs] = {}
        self.count, self.reading, self.phonetic = 0, False, False
        self.font: Run | None = None
        self.runs: _Runs = []

    def start(self, name: str, attributes: Attributes) -> None:
        if name in ("si", "is", "r"):
            self.runs, self.font = self.runs if name == "r" else [], None
        elif name == "rPr":
            self.font = Run("")
        elif self.font:
            self.font = _with_property(self.font, name, attributes)
        self.phonetic |= name == "rPh"
        self.reading = name == "t" and not self.phonetic

    def text(self, text: str) -> None:
        if self.reading:
            self.runs.append((text, self.font))

    def end(self, name: str) -> None:
        self.reading = False
        self.phonetic &= name != "rPh"
        if name == "si":
            if (length := sum(len(text) for text, _ in self.runs)) > _SHORT_STRING:
                self.lengths[str(self.count)] = length
            if any(font for _, font in self.runs):
                self.rich_texts[str(self.count)] = self.runs
            self.count += 1


class _Sheet:
    def __init__(
        self,
        styles: Mapping[str, _Style],
        shared: _Strings,
        extent: Extent,
        *,
        is_uncalculated: bool,
    ) -> None:
        self.styles, self.shared, self.extent = styles, shared, extent
        self.formatting, self.is_uncalculated = Formatting(), is_uncalculated
        self.runs: _Runs = []
        self.rich_texts: dict[tuple[str, bool, bool], RichText] = {}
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
            self.value, self.formula, self.runs = "", False, []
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
            if any(font for _, font in self.inline.runs):
                self.runs = self.inline.runs
            self.inline, self.value = None, "text"
        elif name == "c" and (self.value or self.formula):
            self._finish_cell()

    def _finish_cell(self) -> None:
        place, formatting = (self.row, self.column), self.formatting
        if min(place) < 0:
            raise ValueError
        if self.kind == "e":
            formatting.texts[place] = self.value or "#N/A"
        elif self._lacks_its_value():
            formatting.texts[place] = NO_VALUE
        elif self.kind == "s":
            self.runs = self.shared.rich_texts.get(self.value, [])
            self.shared_characters += self.shared.lengths.get(self.value, 0)
        style = self.styles.get(self.style)
        if self.runs:
            formatting.write(place, self._rich_text(style or _Style()))
        elif style:
            self._note_style(place, style)

    def _lacks_its_value(self) -> bool:
        is_a_stand_in = self.formula and self.is_uncalculated and self.value in ("0", "0.0")
        return is_a_stand_in or (not self.value and self.kind != "str")

    def _rich_text(self, style: _Style) -> RichText:
        """Cells that share a string share its text, however many runs that has."""
        if self.kind != "s":
            return _in_style(self.runs, style)
        key = self.value, style.struck, style.symbol
        if key not in self.rich_texts:
            self.rich_texts[key] = _in_style(self.runs, style)
        return self.rich_texts[key]

    def _note_style(self, place: Place, style: _Style) -> None:
        if style.code:
            self.formatting.codes[place] = style.code
        if style.struck:
            self.formatting.struck.add(place)
        if style.symbol:
            self.formatting.symbol.add(place)
        if style.indented:
            self.formatting.indented.add(place)

    def _place(self, reference: str | None) -> tuple[int, int] | None:
        if not (match := _REFERENCE.match(reference or "")):
            return None
        if (column := self.columns.get(match[1])) is None:
            column = self.columns[match[1]] = column_index(match[1])
        return int(match[2]) - 1, column
