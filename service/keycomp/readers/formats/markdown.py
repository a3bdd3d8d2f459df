"""The pipe tables of a Markdown text."""

import html
import re
from dataclasses import replace

from keycomp.limits import Limits
from keycomp.readers.formats.formatting import Extent, Formatting, RichText, Run, grid_of
from keycomp.readers.grid import Grid

_MOST_TABLES = 1000

_LINES_TO_A_CAPTION = 3
_CELLS_PER_MARKUP_SIGN = 4
_BAR = re.compile(r"(?<!\\)\|")
_EMPHASIS = re.compile(r"(?<![^\s(])(\*{1,3}|_{1,3}|`)(?=\S)([^*_`]{1,200})\1")
_TAG = re.compile(r"(</?(?:sup|sub|b|i|em|strong|s|del|br ?/?)>|~~)")
_LATEX = re.compile(r"\\(?:text|mathrm|mathit|rm)\b|\\[,;! ]|[{}]")
_SIGNS = {
    "mu": "µ",
    "Omega": "Ω",
    "delta": "δ",
    "Delta": "Δ",
    "nu": "ν",
    "sigma": "σ",
    "pm": "±",
    "times": "×",
    "cdot": "·",
    "sqrt": "√",
    "infty": "∞",
    "circ": "°",
}


def read_markdown(text: str, limits: Limits) -> list[Grid]:
    """Each table: a row of headings, a rule such as |---|---|, and the rows after that."""
    if "|" not in text or "-" not in text:
        return []
    limits.check("max_table_cells", text.count("|") + text.count("\n"), "cells", "", "Split it.")
    lines, tables, extent = text.splitlines(), list[Grid](), Extent(limits)
    end = markup = 0
    for rule, line in enumerate(lines):
        if rule <= end or not _is_rule(line) or "|" not in lines[rule - 1]:
            continue
        above = lines[max(end, rule - 1 - _LINES_TO_A_CAPTION) : rule - 1]
        caption = next((each for each in reversed(above) if each.strip()), "")
        end = rule + 1
        while end < len(lines) and "|" in lines[end]:
            end += 1
        markup += sum(each.count(sign) for each in lines[rule - 1 : end] for sign in "<~*_`\\&")
        work = _CELLS_PER_MARKUP_SIGN * markup
        limits.check("max_table_cells", work, "cells' worth of markup", "", "Save it as CSV.")
        # The rule stays as an empty row, so that rows are counted as they are seen.
        cells = _cells([lines[rule - 1], "", *lines[rule + 1 : end]], extent)
        grid = grid_of([], cells, f"Table {len(tables) + 1}", limits)
        tables.append(replace(grid, caption=caption[:500], separator="markdown"))
        if len(tables) == _MOST_TABLES:
            break
    return tables


def _cells(lines: list[str], extent: Extent) -> Formatting:
    extent.next_sheet()
    formatting = Formatting()
    for row, line in enumerate(lines):
        cells = _BAR.split(line.strip().removeprefix("|"))
        extent.reach(row + 1, len(cells))
        for column, cell in enumerate(cells):
            formatting.write((row, column), RichText.of(_runs(cell)))
    return formatting


def _is_rule(line: str) -> bool:
    """Whether a line is all dashes between bars. A row of missing results has a name too."""
    cells = line.strip().strip("|").split("|") if len(line) < 50_000 and "|" in line else [""]
    return all(re.fullmatch(r":?-+:?", cell.strip()) for cell in cells)


def _runs(cell: str) -> list[Run]:
    if cell.count("$") > 1:
        cell = re.sub(r"\\([a-zA-Z]+) ?", lambda m: _SIGNS.get(m[1], m[0]), cell.replace("$", ""))
        cell = _LATEX.sub("", cell).replace("^°", "°")
    runs, raised, struck = [], False, False
    for index, part in enumerate(_TAG.split(_EMPHASIS.sub(r"\2", cell))):
        if index % 2 == 0:
            text = html.unescape(re.sub(r"\\([|*_%#<>])", r"\1", part[:10_000]))
            runs.append(Run(text, raised, struck))
        elif part.startswith("<br"):
            runs.append(Run(" "))
        elif "sup" in part:
            raised = "/" not in part
        elif part.strip("</>") in ("~~", "s", "del"):
            struck = not struck
    return runs
