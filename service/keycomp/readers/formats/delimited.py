"""CSV, TSV and pasted cells."""

import csv
import io
import itertools
import re
from collections import Counter
from collections.abc import Iterator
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
_GAP_BETWEEN_NUMBERS = re.compile(r"[0-9] {2,99}[-+−]?[0-9]")
_NO_DECIMAL_COMMA = re.compile(r"[\t;|]|(?<![0-9]),|,(?![0-9])")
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
        separator = max(_SEPARATORS, key=lambda each: _regularity(text[:100_000], each))
        if not _regularity(text[:100_000], separator) or _has_decimal_commas_in_columns(text):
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
    # The reader of CSV drops the spaces, so they are taken from the lines, if each is a row.
    lines = [[line] for line in text[:100_000].split("\n")]
    has_a_line_for_each = len(rows) >= text.count("\n")
    return Grid(
        rows, separator, indented=indented_by_spaces(lines) if has_a_line_for_each else set()
    )


def _has_decimal_commas_in_columns(text: str) -> bool:
    """Whether wide gaps part the numbers, and each comma is within one."""
    start = text[:100_000]
    return bool(_GAP_BETWEEN_NUMBERS.search(start)) and not _NO_DECIMAL_COMMA.search(start)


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
        for record in itertools.islice(_records(text, separator), 200):
            if len(record) > 1:
                widths[len(record)] += 1
    except csv.Error:
        pass
    if separator == ",":
        return max(widths.values(), default=0) * _WEIGHT_OF_A_COMMA
    return widths.total()
