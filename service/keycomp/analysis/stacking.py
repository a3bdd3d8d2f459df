"""Which points to solve together."""

from collections.abc import Iterator, Mapping

# A stack's matrices may hold this many times the cells that its points would take alone,
_PADDING = 2.5
# and this many more, which cost about what another stack would.
_FREE_CELLS = 16_384
# Past this a point is solved alone anyway, so padding it gains nothing.
_WIDEST = 180


def overlapping(columns: Mapping[int, tuple[int, ...]]) -> Iterator[tuple[list[int], list[int]]]:
    """Group the points to be stacked. Gives each group's points and all their columns, sorted.

    Points that share few columns stay apart, so time and memory grow as the results do.
    """
    alike: dict[tuple[int, ...], list[int]] = {}
    for point, point_columns in columns.items():
        alike.setdefault(point_columns, []).append(point)
    members: list[int] = []
    union, cells = set[int](), 0
    for point_columns in sorted(alike):
        points, wider = alike[point_columns], union.union(point_columns)
        more_cells = len(points) * len(point_columns) ** 2
        padded = (len(members) + len(points)) * len(wider) ** 2
        too_empty = padded > _PADDING * (cells + more_cells) + _FREE_CELLS
        if members and (too_empty or len(wider) > _WIDEST):
            yield sorted(members), sorted(union)
            members, wider, cells = [], set(point_columns), 0
        members += points
        union, cells = wider, cells + more_cells
    yield sorted(members), sorted(union)
