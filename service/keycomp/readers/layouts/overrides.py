"""The options on columns and rows, with which a user corrects a layout."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, get_args

from keycomp.errors import InputError
from keycomp.readers.cells.roles import REPEATING, Role
from keycomp.readers.grid import column_index
from keycomp.readers.layouts.common.scaling import with_chosen_power
from keycomp.readers.tables.layout import Column, Layout, RowRole, Skip
from keycomp.text.phrases import clipped, suggestion
from keycomp_schemas import ImportOptions, layouts

ROW_OPTIONS = ("rows", "skip_rows", "keep_rows")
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
    spans: dict[str, list[range]]
    """Of each option on rows that is given."""
    turned: bool | None
    """Numbers in columns=, or letters in rows=, say that the table runs sideways."""

    @staticmethod
    def of(options: ImportOptions) -> "Overrides":
        roles = chosen_roles(options.columns)
        spans = _spans(options)
        turned = {place.isdigit() for place in roles}
        turned |= {not end.isdigit() for each in spans.values() for ends in each for end in ends}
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
            {name: list(map(_range, each)) for name, each in spans.items()},
            next(iter(turned), None),
        )

    def named_in(self, option: str, filled: Sequence[int]) -> list[int]:
        """Those of the filled rows that an option names. None of them if it is not given."""
        if option not in self.spans or not filled:
            return []
        named, reached = set[int](), 0
        for span in sorted(self.spans[option], key=lambda each: each.start):
            named.update(range(max(span.start, reached), min(span.stop, filled[-1] + 1)))
            reached = max(reached, span.stop)
        if named.isdisjoint(filled):
            raise InputError(f"None of the rows in {option}= holds anything.", parameter=option)
        return [row for row in filled if row in named]

    def with_rows(self, layout: Layout, filled: Sequence[int]) -> Layout:
        """The layout with the user's word on its rows. `filled` are all that its grid has."""
        left_out, chosen, kept = (
            set(self.named_in(option, filled)) for option in ("skip_rows", "rows", "keep_rows")
        )
        body = [row for row in layout.body if row not in left_out] if left_out else layout.body
        layout = replace(layout, body=body, left_out=sorted(left_out), kept=chosen | kept)
        not_chosen = Skip(RowRole.SKIPPED, "rows= leaves it out")
        return layout.skipping(dict.fromkeys(body, not_chosen)) if chosen else layout

    def with_roles(self, layout: Layout) -> Layout:
        if empty := sorted(self.roles.keys() - {column.index for column in layout.columns}):
            message = (
                f"In columns, {layout.grid.column_name(empty[0])} is empty. The table was read as"
            )
            raise InputError(message, parameter="columns", suggested=layout.columns_value())
        return layout.with_columns(
            _as_chosen(each, self.roles.get(each.index)) for each in layout.columns
        )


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


def _spans(options: ImportOptions) -> dict[str, list[list[str]]]:
    given = {name: _entries(getattr(options, name)) for name in ROW_OPTIONS}
    return {name: [_span(entry, name) for entry in each] for name, each in given.items() if each}


def _span(entry: str, option: str) -> list[str]:
    ends = [part.strip() for part in re.split("[-–]", entry)]
    if len(ends) > 2 or not all(map(_PLACE.fullmatch, ends)) or _index(ends[0]) > _index(ends[-1]):
        message = f'"{clipped(entry)}" is not a row or a range of them. Write'
        raise InputError(message, parameter=option, suggested="3-17,20")
    return ends


def _range(ends: list[str]) -> range:
    return range(_index(ends[0]), _index(ends[-1]) + 1)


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
        relative=column.relative and chosen.role is Role.DEVIATION,
    )


def _entries(text: str | None) -> list[str]:
    return [entry for entry in (text or "").split(",") if entry.strip()]


def _index(place: str) -> int:
    return int(place) - 1 if place.isdigit() else column_index(place)
