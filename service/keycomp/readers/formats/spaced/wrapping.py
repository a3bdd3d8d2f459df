"""Headings that wrap within their cells. A PDF may give each cell whole, in several lines."""

import re
from itertools import takewhile

from keycomp.readers.cells.headings import coverage_factor_in, read_heading
from keycomp.readers.formats.spaced.columns import model_of
from keycomp.readers.formats.spaced.headings import are_all_known, header_rows
from keycomp.readers.formats.spaced.lines import CAPTION, Kind, Line
from keycomp.readers.formats.spaced.rows import above_the_rows

_MOST_LINES, _LONGEST_LINE = 12, 200
_IN_BRACKETS = re.compile(r" [(\[]([^()\[\]]*)")
_EMPTY = Line("", [], [])


def with_headings_unwrapped(lines: list[Line]) -> list[Line]:
    """The last lines above the rows as one, if only that gives each column a known heading."""
    end = next((index for index, line in enumerate(lines) if line.is_row), 0)
    texts = (line.text for line in reversed(lines[:end][-_MOST_LINES:]))
    parts = list(takewhile(_may_be_a_part, texts))
    if len(parts) < 2:
        return lines
    model = model_of(lines)
    if are_all_known(header_rows(above_the_rows(lines), model)):
        return lines
    for count in range(2, len(parts) + 1):
        text = " ".join(reversed(parts[:count]))
        header = header_rows([text], model)
        if are_all_known(header) and all(_is_one_heading(str(cell)) for cell in header[text]):
            joined = Line(text, [text], [Kind.WORDS])
            return [*lines[: end - count], *[_EMPTY] * (count - 1), joined, *lines[end:]]
    return lines


def _may_be_a_part(text: str) -> bool:
    return 0 < len(text) <= _LONGEST_LINE and not CAPTION.match(text)


def _is_one_heading(text: str) -> bool:
    """A second unit, or a second coverage factor, has come from under another heading."""
    notes = _IN_BRACKETS.findall(text)
    factors = sum(coverage_factor_in(each) is not None for each in notes)
    return read_heading(text).role is not None and max(factors, len(notes) - factors) < 2
