"""The pipe tables of a Markdown text."""

import html
import re
from dataclasses import replace

from keycomp.limits import Limits
from keycomp.readers.formats.formatting import Extent, Formatting, Run, grid_of
from keycomp.readers.grid import Grid

_MOST_TABLES = 1000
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
    """None, unless a rule such as |---|---| follows a row. Rows count from each table's first."""
    if "|" not in text or "-" not in text:
        return []
    limits.check("max_table_cells", text.count("|") + text.count("\n"), "cells", "", "Split it.")
    lines, tables, extent, end = text.splitlines(), list[Grid](), Extent(limits), 0
    markup = 0
    for index, line in enumerate(lines):
        if index <= end or not _is_rule(line) or "|" not in lines[index - 1]:
            continue
        caption = next(
            (each for each in reversed(lines[max(end, index - 4) : index - 1]) if each.strip()), ""
        )
        end, formatting = index + 1, Formatting()
        while end < len(lines) and "|" in lines[end]:
            end += 1
        extent.next_sheet()
        markup += sum(each.count(sign) for each in lines[index - 1 : end] for sign in "<~*_`\\&")
        limits.check("max_table_cells", 4 * markup, "cells' worth of markup", "", "Save it as CSV.")
        # The rule stays as an empty row, so that rows are counted as they are seen.
        for row, each in enumerate([lines[index - 1], "", *lines[index + 1 : end]]):
            cells = _BAR.split(each.strip().removeprefix("|"))
            extent.reach(row + 1, len(cells))
            for column, cell in enumerate(cells):
                formatting.write((row, column), _runs(cell))
        grid = grid_of([], formatting, f"Table {len(tables) + 1}", limits)
        tables.append(replace(grid, caption=caption[:500], separator="markdown"))
        if len(tables) == _MOST_TABLES:
            break
    return tables


def _is_rule(line: str) -> bool:
    """A row of missing results has a name in it, and a rule has none."""
    cells = line.strip().strip("|").split("|") if len(line) < 50_000 and "|" in line else [""]
    return all(re.fullmatch(r":?-+:?", cell.strip()) for cell in cells)


def _runs(cell: str) -> list[Run]:
    if cell.count("$") > 1:
        cell = re.sub(r"\\([a-zA-Z]+) ?", lambda m: _SIGNS.get(m[1], m[0]), cell.replace("$", ""))
        cell = _LATEX.sub("", cell).replace("^°", "°")
    runs, raised, struck = [], False, False
    for index, part in enumerate(_TAG.split(_EMPHASIS.sub(r"\2", cell))):
        if index % 2 == 0:
            runs.append(
                (html.unescape(re.sub(r"\\([|*_%#<>])", r"\1", part[:10_000])), raised, struck)
            )
        elif part.startswith("<br"):
            runs.append((" ", False, False))
        elif "sup" in part:
            raised = "/" not in part
        elif part.strip("</>") in ("~~", "s", "del"):
            struck = not struck
    return runs
