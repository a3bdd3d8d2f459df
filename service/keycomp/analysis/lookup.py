"""Finding what a request's options refer to."""

from collections.abc import Collection, Hashable, Iterable, Sequence
from typing import Generic, Protocol, TypeVar

from keycomp.errors import InputError
from keycomp.text.phrases import suggestion

Key = TypeVar("Key", bound=Hashable)


class AtPoint(Protocol):
    @property
    def point(self) -> str | None: ...


Entry = TypeVar("Entry", bound=AtPoint)


def numbered(keys: Iterable[Key]) -> dict[Key, int]:
    """Each distinct key's rank, in order of first appearance."""
    return {key: index for index, key in enumerate(dict.fromkeys(keys))}


def require_known(
    name: str | None, known: Collection[str | None], what: str, pointer: str, among: str = "results"
) -> None:
    """Refuse a name that is given but not `known`, and offer the nearest that is."""
    if name is not None and name not in known:
        message = f'The {what} "{name}" is not in the {among}. {suggestion(name, known)}'
        raise InputError(message, pointer)


def require_all_or_no_points(points: Sequence[str | None], pointer: str) -> None:
    if None in points and any(points):
        index = points.index(None)
        raise InputError(
            f"Entry {index} of {pointer[1:]} has no point, but others have. Name its point.",
            f"{pointer}/{index}/point",
        )


class ByPoint(Generic[Entry]):
    """Options that hold at every point, unless they name one."""

    def __init__(self, entries: Sequence[Entry] | None) -> None:
        self.general: list[tuple[int, Entry]] = []
        self.specific: dict[str | None, list[tuple[int, Entry]]] = {}
        for index, entry in enumerate(entries or ()):
            if entry.point is None:
                self.general.append((index, entry))
            else:
                self.specific.setdefault(entry.point, []).append((index, entry))

    def at(self, point: str | None) -> list[tuple[int, Entry]]:
        """The options that hold at a point, with their indexes. The general ones come first."""
        return self.general + self.specific.get(point, [])


class MostSpecific(Generic[Entry]):
    """Entries that name a point, the field `other`, both or neither. Absent means each one."""

    def __init__(self, entries: Sequence[Entry] | None, other: str, pointer: str) -> None:
        self.entries, self.other, self.pointer = entries or (), other, pointer
        self.index: dict[tuple[str | None, str | None], int] = {}
        for index, entry in enumerate(self.entries):
            first = self.index.setdefault((entry.point, getattr(entry, other)), index)
            if first != index:
                raise InputError(
                    f"Entries {first} and {index} are for the same point and {other}. Remove one.",
                    f"{pointer}/{index}",
                )

    def find(self, point: str | None, name: str | None) -> Entry | None:
        """The entry that names most of these. Two that each name one of them are refused."""
        if (point, name) in self.index:
            return self.entries[self.index[point, name]]
        keys = {(point, None), (None, name)} & self.index.keys()
        partial = sorted(self.index[key] for key in keys)
        if len(partial) > 1 and point is not None and name is not None:
            raise InputError(
                f'Entries {partial[0]} and {partial[1]} both fit "{name}" at "{point}". '
                f"Add one that names both the point and the {self.other}.",
                f"{self.pointer}/{partial[1]}",
            )
        index = partial[0] if partial else self.index.get((None, None))
        return None if index is None else self.entries[index]
