"""The name of each point: from the table, the level above it, and the user's options."""

from keycomp.readers.tables.table import Table
from keycomp.text.points import holds_level


class PointNames:
    def __init__(self, table: Table) -> None:
        self._table, self._options = table, table.options
        self._names: dict[tuple[str | None, str | None], str | None] = {}

    def of(self, in_row: str | None, in_heading: str | None) -> str | None:
        key = in_row, in_heading
        if key not in self._names:
            own = ", ".join(filter(None, key))
            name = ", ".join(filter(None, [self._options.point or self._level(own), own]))
            renamed = self._options.point_names or {}
            self._names[key] = renamed.get(name) or renamed.get(own) or name or None
        return self._names[key]

    def _level(self, point: str) -> str | None:
        level = self._table.layout.level
        if not (level and point) or holds_level(point, level):
            return None
        message = f'"{level}" stands above the table, and is taken as part of each point.'
        self._table.notices.warn("level_from_title", message)
        return level
