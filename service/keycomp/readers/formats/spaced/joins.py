"""Cells of spaced text that may belong together. One line cannot tell, but the whole table may."""

import itertools
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from keycomp.readers.formats.spaced.lines import Kind, Line

_GROUPED = re.compile(
    r"[-+−–]?(?:[1-9][0-9]{0,2}(?: [0-9]{3})+(?:[.,](?:[0-9]{3} )*[0-9]+)?"
    r"|[0-9]+[.,](?:[0-9]{3} )+[0-9]{1,4})(?: ?[(±].*)?"
)
# No number starts with a zero and a further digit. And CODATA writes one as 6.674 30(15).
_ENDS_IN_A_GROUP = re.compile(r".* 0[0-9]{2}(?:[.,][0-9]+)?|.*[.,].* [0-9]{1,4}\([0-9]+\)")
# Each set of joins is one more pass over the table.
_MOST_CELLS = 20_000
GROUPS_TAKEN = "Spaces between digits are read as grouping them."


@dataclass(frozen=True)
class Join:
    belong_together: Callable[[Line, str, Kind], bool]
    """Of the line so far, and the next cell."""
    warning: str

    def apply(self, line: Line) -> Line:
        joined = replace(line, cells=line.cells[:1], kinds=line.kinds[:1])
        for cell, kind in zip(line.cells[1:], line.kinds[1:], strict=True):
            if self.belong_together(joined, cell, kind):
                joined.cells[-1] += f" {cell}"
                joined.kinds[-1] = kind
            else:
                joined.cells.append(cell)
                joined.kinds.append(kind)
        return joined


def _is_a_sign_and_its_number(line: Line, cell: str, kind: Kind) -> bool:
    return line.cells[-1] in ("-", "−", "–", "+") and kind is Kind.NUMBER and cell[0].isdigit()


def _are_groups_of_digits(line: Line, cell: str, kind: Kind) -> bool:
    return len(line.cells[-1]) < 40 and bool(_GROUPED.fullmatch(f"{line.cells[-1]} {cell}"))


def _are_two_groups(line: Line, cell: str, kind: Kind) -> bool:
    """In "30 010 120", the last may be the next number."""
    return " " not in line.cells[-1] and _are_groups_of_digits(line, cell, kind)


_JOINS = (
    Join(_are_groups_of_digits, GROUPS_TAKEN),
    Join(_are_two_groups, GROUPS_TAKEN),
    Join(_is_a_sign_and_its_number, "A dash before a number is read as its sign."),
)


def ways_to_join(lines: list[Line]) -> Iterator[tuple[list[Line], tuple[Join, ...]]]:
    """The lines after each set of joins that changes them. The first is the empty set."""
    joins = _joins_that_change([line for line in lines if line.is_row])
    for count in range(len(joins) + 1):
        for chosen in itertools.combinations(joins, count):
            joined = lines
            for join in chosen:
                joined = [join.apply(line) if line.is_row else line for line in joined]
            yield joined, chosen


def _joins_that_change(rows: list[Line]) -> list[Join]:
    if sum(len(row.cells) for row in rows) > _MOST_CELLS:
        return []
    return [join for join in _JOINS if any(join.apply(row) != row for row in rows)]


def sure_group(line: Line) -> str | None:
    """Two cells of a row that can only be one number, such as 10 000.012."""
    pairs = itertools.pairwise(line.cells if line.is_row else ())
    texts = filter(_ENDS_IN_A_GROUP.fullmatch, (" ".join(each)[:100] for each in pairs))
    return next(filter(_GROUPED.fullmatch, texts), None)
