"""The options columns= and rows=, with which a user corrects a layout."""

import re
from dataclasses import dataclass
from typing import get_args

from keycomp.errors import InputError
from keycomp.readers.grid import column_index
from keycomp.readers.layouts.layout import Column, Layout
from keycomp.text.phrases import clipped, suggestion
from keycomp_schemas.files import ImportOptions, Role

_PLACE = re.compile(r"[A-Za-z]{1,3}|[1-9][0-9]{0,6}")
_ROLES = get_args(Role)


@dataclass(frozen=True)
class Overrides:
    roles: dict[int, str] | None
    rows: list[range] | None
    turned: bool | None
    """Numbers in columns=, or letters in rows=, say that the table runs sideways."""

    @staticmethod
    def of(options: ImportOptions) -> "Overrides":
        roles: dict[int, str] = {}
        rows, turned = [], set()
        for entry in _entries(options.columns):
            place, _, role = (part.strip() for part in entry.partition(":"))
            if not _PLACE.fullmatch(place) or _index(place) in roles:
                message = f'"{clipped(entry)}" does not name a column once. Write'
                raise InputError(message, parameter="columns", suggested="A:lab,B:value,C:u")
            if role not in _ROLES:
                message = f'In columns, "{clipped(role)}" is no role. {suggestion(role, _ROLES)}'
                raise InputError(message, parameter="columns")
            roles[_index(place)] = role
            turned.add(place.isdigit())
        for entry in _entries(options.rows):
            ends = [part.strip() for part in re.split("[-–]", entry)]
            if (
                len(ends) > 2
                or not all(map(_PLACE.fullmatch, ends))
                or _index(ends[0]) > _index(ends[-1])
            ):
                message = f'"{clipped(entry)}" is not a row or a range of them. Write'
                raise InputError(message, parameter="rows", suggested="3-17,20")
            rows.append(range(_index(ends[0]), _index(ends[-1]) + 1))
            turned |= {not end.isdigit() for end in ends}
        if len(turned) > 1:
            raise InputError(
                "Name columns by letter and rows by number. For a table that runs sideways, do the "
                "reverse in both, as in columns=1:lab,2:value,3:u and rows=B-D",
                parameter="columns",
            )
        return Overrides(roles or None, rows or None, next(iter(turned), None))

    def chosen_rows(self, filled: list[int]) -> list[int] | None:
        if self.rows is None:
            return None
        chosen, reached = set[int](), 0
        for each in sorted(self.rows, key=lambda each: each.start):
            chosen.update(range(max(each.start, reached), min(each.stop, filled[-1] + 1)))
            reached = max(reached, each.stop)
        if not (found := [row for row in filled if row in chosen]):
            raise InputError("None of the rows in rows= holds anything.", parameter="rows")
        return found

    def set_roles(self, layout: Layout, roles: dict[int, str]) -> None:
        known: dict[int, Column] = {column.index: column for column in layout.columns}
        if empty := sorted(roles.keys() - known.keys()):
            name = layout.grid.column_name(empty[0])
            message = f"In columns, {name} is empty. The table was read as"
            raise InputError(message, parameter="columns", suggested=layout.columns_value())
        for index, column in known.items():
            role = roles.get(index)
            column.of_value = bool(role and role.startswith("relative_"))
            role = role and role.removeprefix("relative_")
            if role == "u" or (role != "U" and role != column.role):
                column.factor = None
            column.role, column.by_case, column.loose = role, False, False
            # The user's word that a column is u settles that it is in the unit of the values.
            column.relative = False


def _entries(text: str | None) -> list[str]:
    return [entry for entry in (text or "").split(",") if entry.strip()]


def _index(place: str) -> int:
    return int(place) - 1 if place.isdigit() else column_index(place)
