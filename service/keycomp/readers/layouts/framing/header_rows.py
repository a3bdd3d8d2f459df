"""Which rows above and below a row of headings are headings too."""

from keycomp.readers.cells.amounts import (
    is_bare_number,
    is_blank,
    is_measurement,
    looks_like_point,
)
from keycomp.readers.cells.roles import MEASURED, OVER_NAMES, Role
from keycomp.readers.layouts.framing.sheet import Sheet

# The headings that stand first in their row.
OPENING = (*OVER_NAMES, Role.POINT)
_MOST_HEADER_ROWS = 8


def header_round(sheet: Sheet, anchor: int, end: int) -> tuple[int, int]:
    """The indexes of the first row of headings, and of the first after them."""
    rows, first, after = sheet.rows, anchor, anchor + 1
    left = sheet.left_edge(rows[anchor : anchor + 5])
    while max(0, anchor - _MOST_HEADER_ROWS) < first and _heads_from_above(
        sheet, rows[first - 1], rows[first], left
    ):
        first -= 1
    while after < min(end, anchor + 1 + _MOST_HEADER_ROWS) and _heads_from_below(
        sheet, rows[after], rows[first:after], left
    ):
        after += 1
    return first, after


def _heads_from_above(sheet: Sheet, row: int, below: int, left: int) -> bool:
    """Whether a row is one more of headings, and no title."""
    grid = sheet.grid
    if grid.filled(row)[-1] <= left or row < below - 2:
        return False
    # Markdown has a rule under its first row. Any other gap most often ends the titles.
    if row < below - 1 and grid.separator != "markdown":
        return _tells_repeats_apart(sheet, row, below, left)
    is_mostly_known = sheet.width(row) > 2 and sheet.known_share(row) > 0.6
    return (
        _has_the_corner_of_headings(sheet, row, below, left)
        or is_mostly_known
        or _names_blocks(sheet, row, below, left)
        or _tells_repeats_apart(sheet, row, below, left)
    )


def _has_the_corner_of_headings(sheet: Sheet, row: int, below: int, left: int) -> bool:
    corner = sheet.grid.text(row, left)
    heads_points = sheet.role_at(row, left) in (Role.POINT, Role.SETTING)
    return heads_points or looks_like_point(corner) or corner in ("", sheet.grid.text(below, left))


def _tells_repeats_apart(sheet: Sheet, row: int, below: int, left: int) -> bool:
    """Whatever its corner says, as "p / MPa | PTB | | NIST" does over "| Value | u | Value | u"."""
    grid = sheet.grid
    texts = (grid.text(below, column) for column in grid.filled(row) if column > left)
    under = list(filter(None, texts))
    starts_each = len(set(under)) == 1
    has_repeats = len(set(under)) < len(under)
    return has_repeats and (starts_each or grid.get(below, left) is None)


def _names_blocks(sheet: Sheet, row: int, below: int, left: int) -> bool:
    """As "Laboratory | 1 kHz | | 1 MHz" does, where "Laboratory | NRC" is a title."""
    grid = sheet.grid
    others = [grid.text(row, column) for column in grid.filled(row) if column > left]
    is_a_corner = grid.get(below, left) is None or all(map(looks_like_point, others))
    heads_points = (
        sheet.role_at(below, left) is Role.POINT and sheet.read(others[0]).role in MEASURED
    )
    return sheet.role_at(row, left) in OVER_NAMES and (is_a_corner or heads_points)


def _heads_from_below(sheet: Sheet, row: int, above: list[int], left: int) -> bool:
    """Whether a row is one more of headings, and no data."""
    grid, corner, role = sheet.grid, sheet.grid.text(row, left), sheet.role_at(row, left)
    numbers = [column for column in grid.filled(row) if is_bare_number(grid.get(row, column))]
    if _is_under_the_corner(sheet, row, above, left):
        return True
    if _continues_the_words(sheet, row, above[-1]):
        return True
    if _says_nothing_of_numbers(sheet, row, above):
        return sheet.holds_only_units(row)
    if role is Role.UNIT or sheet.holds_only_units(row):
        return 2 * len(numbers) < sheet.width(row)
    if numbers:
        return _numbers_are_headings(sheet, row, above, numbers, left)
    return corner in ("", grid.text(above[-1], left)) or _holds_headings(sheet, row, above, left)


def _continues_the_words(sheet: Sheet, row: int, above: int) -> bool:
    """As "value | value" does under "Nominal | Measured": each cell makes a known heading whole."""
    grid, columns = sheet.grid, sheet.grid.filled(row)
    if len(columns) < 2 or not all(grid.text(row, column)[:1].islower() for column in columns):
        return False
    joined = (sheet.read(f"{grid.text(above, each)} {grid.text(row, each)}") for each in columns)
    return all(heading.role and not heading.loose for heading in joined)


def _is_under_the_corner(sheet: Sheet, row: int, above: list[int], left: int) -> bool:
    """The corner is merged down to it, or leaves room for its units, though those be 10^-6."""
    if sheet.grid.get(row, left) is None:
        return sheet.holds_only_units(row)
    return sheet.grid.merged.get((row, left), (row, left))[0] in above


def _numbers_are_headings(
    sheet: Sheet, row: int, above: list[int], numbers: list[int], left: int
) -> bool:
    corner = sheet.grid.text(row, left)
    heading = sheet.read(corner)
    if heading.role in OVER_NAMES and _are_whole_under_one_heading(sheet, row, above[-1], numbers):
        return not heading.loose and sheet.grid.get(above[-1], left) is None
    may_name_points = not corner or heading.role is Role.POINT
    return may_name_points and _names_points(sheet, row, above, numbers, left)


def _are_whole_under_one_heading(sheet: Sheet, row: int, above: int, numbers: list[int]) -> bool:
    """As in "Source | 50 | 400" under "| u | u"."""
    text = sheet.grid.text
    headings = {text(above, column) for column in numbers} - {""}
    are_whole = all(text(row, column).isdigit() for column in numbers)
    return are_whole and len(headings) == 1 < len(numbers)


def _says_nothing_of_numbers(sheet: Sheet, row: int, above: list[int]) -> bool:
    """Whether it is blank but for the column of laboratories, as the name of a section is."""
    roles, cells = _roles_above(sheet, above), enumerate(sheet.grid.rows[row])
    return all(is_blank(cell) or roles.get(column) is Role.LAB for column, cell in cells)


def _holds_headings(sheet: Sheet, row: int, above: list[int], left: int) -> bool:
    """For a row with words in its corner, and no bare number."""
    grid = sheet.grid
    quantities = [c for c in grid.filled(row) if c != left and is_measurement(grid.get(row, c))]
    if sheet.role_at(row, left) not in OPENING:
        return sheet.width(row) > 2 and not quantities and sheet.known_share(row) > 0.7
    roles = _roles_above(sheet, above)
    if (roles.get(left), sheet.role_at(row, left)) == (Role.LAB, Role.POINT):
        return True
    # Its quantities name points, unless they stand under the headings of results.
    return set(map(roles.get, quantities)).isdisjoint(MEASURED)


def _roles_above(sheet: Sheet, rows: list[int]) -> dict[int, Role]:
    return {c: each.role for row in rows for c, each in sheet.headings(row).items() if each.role}


def _names_points(sheet: Sheet, row: int, above: list[int], numbers: list[int], left: int) -> bool:
    """Bare numbers are points if one heading spans them, or one stands over a column of words."""
    grid, roles = sheet.grid, _roles_above(sheet, above)
    unheaded = sum(all(grid.get(each, column) is None for each in above) for column in numbers)
    distinct = len(numbers) >= sheet.width(row) - 1 and len(set(grid.rows[row])) > len(numbers)
    over_words = any(roles.get(column) in (Role.TYPE, Role.DISTRIBUTION) for column in numbers)
    spanned = distinct and unheaded >= max(1, len(numbers) - 1)
    is_given_twice = _runs_twice([grid.text(row, column) for column in numbers])
    return spanned or is_given_twice or (over_words and sheet.role_at(row, left) is Role.POINT)


def _runs_twice(texts: list[str]) -> bool:
    """As points do that stand over all the values, and again over all the uncertainties."""
    half = len(texts) // 2
    return len(set(texts)) == half > 1 and texts[:half] == texts[half:]
