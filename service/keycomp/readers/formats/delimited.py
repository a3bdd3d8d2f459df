"""CSV, TSV and pasted cells."""

import csv
import io
import itertools
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache

from keycomp.errors import InputError
from keycomp.limits import Limits
from keycomp.readers.grid import Cell, Grid, indented_by_spaces, tidy

# On a tie the earlier wins: a comma may be a decimal mark, and a tab is never anything else.
_SEPARATORS = "\t;|,"

# Decimal commas line up too, so a comma must do clearly better than another separator.
_WEIGHT_OF_A_COMMA = 0.6
_REMEMBERED_TEXTS = 10_000
_QUOTED_HEADINGS = re.compile(r'"[^"\n]*"(?: "[^"\n]*")+ *[\r\n]')
_WIDE_GAP = re.compile(r"[^\s,;] {2,200}[^\s,;]")
_LINES_LOOKED_AT = 200
_DECLARED = re.compile(r'\A"?sep=(.)"?(?=[\r\n])', re.IGNORECASE)


def has_quoted_headings(text: str) -> bool:
    """Whether it starts as R's write.table does, with spaces between quoted words."""
    return bool(_QUOTED_HEADINGS.match(text[:10_000]))


def read_delimited(text: str, limits: Limits) -> Grid | None:
    """None if no separator splits its lines."""
    text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\0", "")
    if declared := _DECLARED.match(text):
        separator, text = declared[1], text[declared.end() :]
    elif has_quoted_headings(text):
        separator, text = " ", "\n".join(line.strip(" ") for line in text.split("\n"))
    else:
        start = text[:100_000]
        separator = max(_SEPARATORS, key=lambda each: _regularity(start, each))
        if not _regularity(start, separator) or _is_set_out_in_columns(start, separator):
            return None
    cells = text.count(separator) + text.count("\n")
    limits.check("max_table_cells", cells, "cells", "", "Remove empty rows and columns.")

    rows: list[list[Cell]] = []
    # Names and points repeat, and are then tidied and stored once.
    tidied = lru_cache(maxsize=_REMEMBERED_TEXTS)(tidy)
    try:
        for record in _records(text, separator):
            rows.append(list(map(tidied, record)))
    except (csv.Error, ValueError) as error:
        raise InputError(
            f"Row {len(rows) + 1} cannot be split into cells ({error}). Check its quotation marks."
        ) from None
    return Grid(rows, separator, indented=indented_by_spaces(_unstripped(text, separator)))


def _unstripped(text: str, separator: str) -> Iterator[list[str]]:
    """The first rows once more, with the spaces that their cells start with."""
    with suppress(csv.Error):
        yield from csv.reader(io.StringIO(text[:100_000]), delimiter=separator)


def _is_set_out_in_columns(text: str, separator: str) -> bool:
    """Whether wide gaps part most lines with digits, so that commas are only within the cells."""
    lines = [line for line in text.split("\n")[:_LINES_LOOKED_AT] if re.search("[0-9]", line)]
    return separator in ",;" and 2 * sum(map(bool, map(_WIDE_GAP.search, lines))) > len(lines)


def _records(text: str, separator: str) -> Iterator[list[str]]:
    if separator != " ":
        # Spaces after a closing quotation mark are harmless, but a strict reader refuses them.
        text = re.sub(rf'" +(?={re.escape(separator)}|\n|\Z)', '"', text)
    # Strict, or one stray quotation mark would swallow the rows after it.
    return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)


def _regularity(text: str, separator: str) -> float:
    """How well a separator suits a text: how many of its first rows it splits alike."""
    widths: Counter[int] = Counter()
    try:
        for record in itertools.islice(_records(text, separator), _LINES_LOOKED_AT):
            if len(record) > 1:
                widths[len(record)] += 1
    except csv.Error:
        pass
    if separator == ",":
        return max(widths.values(), default=0) * _WEIGHT_OF_A_COMMA
    return widths.total()
