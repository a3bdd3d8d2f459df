"""The options columns= and rows=, with which a user corrects a layout."""

import re
from dataclasses import dataclass
from typing import NamedTuple, get_args

from keycomp.errors import InputError
from keycomp.readers.cells.roles import REPEATING, Role
from keycomp.readers.grid import column_index
from keycomp.readers.layouts.common import with_chosen_power
from keycomp.readers.tables.layout import Column, Layout, RowRole, Skip
from keycomp.text.phrases import clipped, suggestion
from keycomp_schemas import ImportOptions, layouts

_PLACE = re.compile(r"[A-Za-z]{1,3}|[1-9][0-9]{0,6}")
_ENTRY = re.compile(
    r"(?P<place>[^:]*?) *: *(?P<role>[^*]*?)(?: *\* *1[eE](?P<power>[-+]?[0-9]{1,2}))?"
)
_ROLES = get_args(layouts.Role)


class ChosenRole(NamedTuple):
    role: Role
    of_value: bool
    power: int | None


@dataclass(frozen=True)
class Overrides:
    roles: dict[int, ChosenRole]
    rows: list[range]
    turned: bool | None
    """Numbers in columns=, or letters in rows=, say that the table runs sideways."""

    @staticmethod
    def of(options: ImportOptions) -> "Overrides":
        roles, spans = chosen_roles(options.columns), list(map(_span, _entries(options.rows)))
        turned = {place.isdigit() for place in roles}
        turned |= {not end.isdigit() for ends in spans for end in ends}
        if options.orientation:
            turned.add(options.orientation == "sideways")
        if len(turned) > 1:
            raise InputError(
                "Name columns by letter and rows by number. For a table that runs sideways, do the "
                "reverse in both, as in columns=1:lab,2:value,3:u and rows=B-D",
                parameter="columns",
            )
        return Overrides(
            {_index(place): role for place, role in roles.items()},
            [range(_index(ends[0]), _index(ends[-1]) + 1) for ends in spans],
            next(iter(turned), None),
        )

    def chosen_rows(self, filled: list[int]) -> list[int]:
        """Those of the filled rows that rows= names. None of them if it is not given."""
        chosen, reached = set[int](), 0
        for each in sorted(self.rows, key=lambda each: each.start):
            chosen.update(range(max(each.start, reached), min(each.stop, filled[-1] + 1)))
            reached = max(reached, each.stop)
        if self.rows and chosen.isdisjoint(filled):
            raise InputError("None of the rows in rows= holds anything.", parameter="rows")
        return [row for row in filled if row in chosen] if chosen else []

    def with_roles(self, layout: Layout) -> Layout:
        if empty := sorted(self.roles.keys() - {column.index for column in layout.columns}):
            message = (
                f"In columns, {layout.grid.column_name(empty[0])} is empty. The table was read as"
            )
            raise InputError(message, parameter="columns", suggested=layout.columns_value())
        return layout.with_columns(
            _as_chosen(each, self.roles.get(each.index)) for each in layout.columns
        )


def only_rows(layout: Layout, chosen: list[int]) -> Layout:
    left_out = Skip(RowRole.SKIPPED, "rows= leaves it out")
    return layout.skipping(dict.fromkeys(sorted(set(layout.body) - set(chosen)), left_out))


def chosen_roles(text: str | None) -> dict[str, ChosenRole]:
    """The entries of columns=, by the letter or number of each."""
    roles: dict[str, ChosenRole] = {}
    for entry in _entries(text):
        match = _ENTRY.fullmatch(entry.strip()) if len(entry) < 100 else None
        if not match or not _PLACE.fullmatch(match["place"]) or match["place"].upper() in roles:
            message = f'"{clipped(entry)}" does not name a column once. Write'
            raise InputError(message, parameter="columns", suggested="A:lab,B:value,C:u")
        if (name := match["role"]) not in _ROLES:
            message = f'In columns, "{clipped(name)}" is no role. {suggestion(name, _ROLES)}'
            raise InputError(message, parameter="columns")
        power = int(match["power"]) if match["power"] else None
        role = Role(name.removeprefix("relative_"))
        roles[match["place"].upper()] = ChosenRole(role, name.startswith("relative_"), power)
    return roles


def _span(entry: str) -> list[str]:
    ends = [part.strip() for part in re.split("[-–]", entry)]
    if len(ends) > 2 or not all(map(_PLACE.fullmatch, ends)) or _index(ends[0]) > _index(ends[-1]):
        message = f'"{clipped(entry)}" is not a row or a range of them. Write'
        raise InputError(message, parameter="rows", suggested="3-17,20")
    return ends


def _as_chosen(column: Column, chosen: ChosenRole | None) -> Column:
    if chosen is None:
        return column.taken_as(None, "columns= leaves it out")
    if chosen.power is not None:
        column = with_chosen_power(column, chosen.power)
    keeps_factor = chosen.role is not Role.STANDARD and chosen.role in (
        Role.EXPANDED,
        column.role,
        *REPEATING,
    )
    return column.taken_as(
        chosen.role,
        "columns= says so",
        factor=column.factor if keeps_factor else None,
        of_value=chosen.of_value,
        by_case=False,
        # The user's word that a column is u settles that it is in the unit of the values.
        relative=False,
    )


def _entries(text: str | None) -> list[str]:
    return [entry for entry in (text or "").split(",") if entry.strip()]


def _index(place: str) -> int:
    return int(place) - 1 if place.isdigit() else column_index(place)
