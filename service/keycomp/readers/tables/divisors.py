"""What a component's limit is divided by, to give its standard uncertainty."""

import math
import re
from statistics import NormalDist

from keycomp.readers.cells.amounts import root_in
from keycomp.readers.cells.headings import coverage_factor_in
from keycomp.readers.cells.numbers import Reading
from keycomp.readers.cells.roles import Role
from keycomp.readers.cells.words import DIVISORS, distribution
from keycomp.readers.grid import Place, choice
from keycomp.readers.tables.blocks import Block
from keycomp.readers.tables.layout import Column, Layout, all_taken_as
from keycomp.readers.tables.table import Table
from keycomp_schemas.problem import Choice

_FULL_WIDTH = re.compile(r"full[ -](?:width|range)|peak[ -]to[ -]peak", re.I)
_LEVEL = re.compile(r"(?<![\w.,=])((?:68|9[0-9])(?:[.,][0-9]{1,2})?) ?(?:%|$)")
_OF_WHOLE_FACTORS = (68, 68.3, 68.27, 95.4, 95.45, 99.7, 99.73)
_OFFERED = DIVISORS | {
    "full widths, rectangular": 12**0.5,
    "normal, with k = 2": 2.0,
    "standard": 1.0,
}


def divisor_of(table: Table, place: Place, column: Column, block: Block) -> tuple[Reading, bool]:
    """The divisor of the limit at `place`, and whether it is that of its distribution."""
    row, is_expanded = place[0], column.role is Role.EXPANDED
    if any(table.has(row, block.columns.get(role)) for role in (Role.FACTOR, Role.DIVISOR)):
        return table.require_factor(row, column, block), False
    described = table.layout.with_role(Role.DISTRIBUTION, Role.TYPE)[:4]
    words = " ".join(table.text(row, each)[:200] for each in described)
    if factor := _stated_in(words):
        return Reading(factor, 0.0, None), False
    shape = distribution(words)
    if not is_expanded and shape in DIVISORS:
        return Reading(DIVISORS[shape], 0.0, None), True
    if is_expanded or shape:
        return table.require_factor(row, column, block), False
    message = (
        "A half-width needs a divisor, or a distribution: rectangular, triangular, arcsine, "
        "or normal with its k."
    )
    raise table.grid.error(*place, message, _one_divisor_for_all(table.layout, column))


def _stated_in(words: str) -> float | None:
    return coverage_factor_in(words) or _other_than_usual(words) or _of_its_level(words)


def _other_than_usual(words: str) -> float | None:
    """A distribution may come with another divisor than that of its half-width, as 2√3 is."""
    usual = DIVISORS.get(distribution(words) or "")
    if usual is None:
        return None
    if divisor := root_in(words):
        return None if math.isclose(divisor, usual) else divisor
    return 2 * usual if _FULL_WIDTH.search(words) else None


def _of_its_level(words: str) -> float | None:
    """JCGM 100, 4.3.4: a level of confidence is a normal one's. At 95 %, k may be 2 or 1.96."""
    level = _LEVEL.search(words)
    if level is None or distribution(words) not in (None, "normal"):
        return None
    per_cent = float(level[1].replace(",", "."))
    if per_cent == 95:
        return None
    factor = NormalDist().inv_cdf(0.5 + per_cent / 200)
    return float(round(factor)) if per_cent in _OF_WHOLE_FACTORS else factor


def _one_divisor_for_all(layout: Layout, column: Column) -> list[Choice]:
    """For a table that names no distribution or factor at all."""
    has_some = layout.first(Role.DISTRIBUTION, Role.DIVISOR, Role.FACTOR, Role.EXPANDED)
    if has_some or column.role is Role.UPPER:
        return []
    limits = all_taken_as(layout.with_role(column.role), Role.EXPANDED)
    columns = layout.with_columns(limits).columns_value()
    return [
        choice(f"all are {name}", columns=columns, coverage_factor=divisor)
        for name, divisor in _OFFERED.items()
    ]
