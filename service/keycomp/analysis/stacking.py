"""Which points to solve together."""

from collections.abc import Iterator, Mapping

# A stack's matrices may hold this many times the cells that its points would take alone,
_PADDING = 2.5
# and this many more, which cost about what another stack would.
_FREE_CELLS = 16_384
# Past this a point is solved alone anyway, so padding it gains nothing.
_WIDEST = 180


def overlapping(columns: Mapping[int, tuple[int, ...]]) -> Iterator[tuple[list[int], list[int]]]:
    """Groups of points, each with all of its columns. Both are sorted.

    Points that share few columns stay apart, so time and memory grow as the results do.
    """
    alike: dict[tuple[int, ...], list[int]] = {}
    for point, own in columns.items():
        alike.setdefault(own, []).append(point)
    members: list[int] = []
    union, cells = set[int](), 0
    for own in sorted(alike):
        points, wider = alike[own], union.union(own)
        more_cells = len(points) * len(own) ** 2
        padded = (len(members) + len(points)) * len(wider) ** 2
        too_empty = padded > _PADDING * (cells + more_cells) + _FREE_CELLS
        if members and (too_empty or len(wider) > _WIDEST):
            yield sorted(members), sorted(union)
            members, wider, cells = [], set(own), 0
        members += points
        union, cells = wider, cells + more_cells
    yield sorted(members), sorted(union)
