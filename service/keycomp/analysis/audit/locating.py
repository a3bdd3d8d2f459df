"""Where an answer holds the number that a report prints."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from keycomp.analysis.answers import Fields
from keycomp.errors import InputError
from keycomp.text.phrases import at, suggestion
from keycomp_schemas.audit import PrintedNumber

# The keys and indexes that lead from an answer's list of points to a part of it.
AnswerPath = tuple[str | int, ...]


class _Section(NamedTuple):
    """A part of a point, and which of its entries' fields a row's `lab` and `other` name."""

    name: str
    lab: str | None = None
    other: str | None = None


# By the kind of request, and then by the printed quantity.
_SECTIONS = {
    "comparison": {
        "reference_value": _Section("reference_values", other="artefact"),
        "degree_of_equivalence": _Section("degrees_of_equivalence", "lab", "by_artefact"),
        "score": _Section("scores", "lab"),
        "pairwise": _Section("pairwise"),
        "corrected_result": _Section("corrected_results", "lab", "artefact"),
        "consistency": _Section("consistency"),
        "stability": _Section("drift", other="artefact"),
        "drift": _Section("drift", other="artefact"),
        "trend": _Section("drift", other="artefact"),
    },
    "link": {
        "offset": _Section("offset"),
        "linked_degree_of_equivalence": _Section("degrees_of_equivalence", "lab"),
        "cross_pair": _Section("cross_pairs", "lab", "other"),
        "consistency": _Section("consistency"),
    },
    "budget": {
        "combined": _Section("combined"),
        "component": _Section("components", other="name"),
        "output": _Section("outputs", "name"),
        "output_correlation": _Section("output_correlation"),
    },
}
# The matrices, and the field that names their rows.
_MATRICES = {"pairwise": "labs", "output_correlation": "names"}
_NOT_NUMBERS = {"lab", "other", "artefact", "point", "name", "labs", "names"}
_SIGN_OF_END = {"lower": -1, "upper": 1}


def sections_for(rows: Sequence[PrintedNumber], kind: str) -> set[str]:
    """The parts of an answer that the rows need. Refuses a quantity that this kind lacks."""
    for index, row in enumerate(rows):
        if row.quantity not in _SECTIONS[kind]:
            raise InputError(
                f"A {kind} has no {row.quantity}. Choose from {', '.join(_SECTIONS[kind])}.",
                f"/printed/{index}/quantity",
            )
    names = {_SECTIONS[kind][row.quantity].name for row in rows}
    # Scores come with the degrees of equivalence.
    return names | {"degrees_of_equivalence"} if "scores" in names else names


@dataclass(frozen=True)
class NumberLocation:
    """`path` leads to a number, and `holder` to the entry that has it."""

    holder: AnswerPath
    path: AnswerPath

    @property
    def point(self) -> int:
        return int(self.path[0])


def follow(part: Any, path: AnswerPath) -> Any:
    """What a path leads to. The steps "lower" and "upper" give the ends of value ± U."""
    for step in path:
        if step in _SIGN_OF_END:
            return part["value"] + _SIGN_OF_END[str(step)] * part["expanded_uncertainty"]
        part = part[step]
    return part


class Locator:
    def __init__(self, points: list[Fields], kind: str) -> None:
        self.points, self.kind = points, kind
        self.index = {point["point"]: index for index, point in enumerate(points)}
        self._what_lab_names = "output" if kind == "budget" else "laboratory"
        self._indexes: dict[AnswerPath, dict[Any, list[int]]] = {}

    def locate(self, row: PrintedNumber, printed: float, pointer: str) -> NumberLocation:
        """Find a row's number. A refusal points at the field of the row that fits nothing."""
        if row.point not in self.index and (row.point or len(self.points) > 1):
            raise _unknown("point", row.point, self.index, "", f"{pointer}/point")
        point, section = self.index.get(row.point, 0), _SECTIONS[self.kind][row.quantity]
        content, where = self.points[point].get(section.name), at(self.points[point]["point"])
        if not content:
            message = f"The request gives no {row.quantity}{where}."
            if self.points[point].get("scores"):
                message += ' Results with no uncertainty have the quantity "score".'
            raise InputError(message, f"{pointer}/quantity")

        holders: list[AnswerPath] = [(point, section.name)]
        cell: AnswerPath = ()
        if section.name in _MATRICES:
            cell = self._cell(holders[0], content[_MATRICES[section.name]], row, where, pointer)
        else:
            _refuse_needless_names(row, section, pointer)
            if isinstance(content, list):
                holders = self._entries(holders[0], row, section, where, pointer)
        if section.name == "outputs":
            holders = [(*holder, "combined") for holder in holders]

        locations = [self._field(holder, cell, row, where, pointer) for holder in holders]
        if len(locations) == 1:
            return locations[0]
        # A laboratory's judged result and its unjudged one both fit the row.
        return min(locations, key=lambda each: self._distance(each, printed))

    def _distance(self, location: NumberLocation, printed: float) -> float:
        number = follow(self.points, location.path)
        # Only degrees of freedom can be null here, which means infinite.
        if number is None or math.isinf(printed):
            return 0.0 if number is None and math.isinf(printed) else math.inf
        return abs(float(number) - printed)

    def _field(
        self, holder: AnswerPath, cell: AnswerPath, row: PrintedNumber, where: str, pointer: str
    ) -> NumberLocation:
        entry = follow(self.points, holder)
        if row.field in entry and _is_number(entry, row.field, cell):
            return NumberLocation(holder, (*holder, row.field, *cell))
        paths = _number_paths(entry, cell)
        if row.field not in paths:
            where = f" in {row.quantity}{where}"
            raise _unknown("field", row.field, paths, where, f"{pointer}/field")
        return NumberLocation(holder, (*holder, *paths[row.field]))

    def _cell(
        self, matrix: AnswerPath, names: list[str], row: PrintedNumber, where: str, pointer: str
    ) -> AnswerPath:
        indexes = self._indexes_by_name(matrix, names)
        for side, name in (("lab", row.lab), ("other", row.other)):
            if name not in indexes:
                raise _unknown(self._what_lab_names, name, indexes, where, f"{pointer}/{side}")
        return indexes[row.lab][0], indexes[row.other][0]

    def _entries(
        self, holder: AnswerPath, row: PrintedNumber, section: _Section, where: str, pointer: str
    ) -> list[AnswerPath]:
        entries, other_field = follow(self.points, holder), section.other
        candidates: Sequence[int] = range(len(entries))
        if section.lab:
            indexes = self._indexes_by_name(holder, (entry[section.lab] for entry in entries))
            if row.lab not in indexes:
                raise _unknown(self._what_lab_names, row.lab, indexes, where, f"{pointer}/lab")
            candidates = indexes[row.lab]
        if other_field == "by_artefact" and row.other:
            holder, other_field = (*holder, candidates[0], "by_artefact"), "artefact"
            entries = entries[candidates[0]].get("by_artefact", [])
            candidates = range(len(entries))
        if not other_field or not (row.other or len(candidates) > 1):
            return [(*holder, candidates[0])]
        others: dict[str | None, list[AnswerPath]] = {}
        for index in candidates:
            others.setdefault(entries[index][other_field], []).append((*holder, index))
        if not row.other and len(others) == 1:
            return next(iter(others.values()))
        if row.other not in others:
            what = {"other": "laboratory", "name": "component"}.get(other_field, other_field)
            raise _unknown(what, row.other, others, where, f"{pointer}/other")
        return others[row.other]

    def _indexes_by_name(self, holder: AnswerPath, names: Iterable[Any]) -> dict[Any, list[int]]:
        """Where each name stands in a list. Each list is gone through only once."""
        if holder not in self._indexes:
            indexes = self._indexes[holder] = {}
            for index, name in enumerate(names):
                indexes.setdefault(name, []).append(index)
        return self._indexes[holder]


def _refuse_needless_names(row: PrintedNumber, section: _Section, pointer: str) -> None:
    for side, name, field in (("lab", row.lab, section.lab), ("other", row.other, section.other)):
        if name and not field:
            message = f'A {row.quantity} has no {side}, so "{name}" fits nothing. Remove it.'
            raise InputError(message, f"{pointer}/{side}")


def _number_paths(entry: Fields, cell: AnswerPath) -> dict[str, AnswerPath]:
    """The path to every number of an entry, by the name that a printed row gives it."""
    paths: dict[str, AnswerPath] = {
        name: (name,) for name in entry if _is_number(entry, name, cell)
    }
    if "expanded_uncertainty" in entry and not cell:
        paths |= {end: (end,) for end in _SIGN_OF_END}
    for name in sorted(entry.keys() & {"relative", "cmc"}):
        inner = _number_paths(entry[name], ())
        paths |= {f"{name}.{field}": (name, *path) for field, path in inner.items()}
    if "interval" in entry:
        paths |= {f"interval.{end}": ("interval", end) for end in (0, 1)}
    return paths


def _is_number(entry: Fields, field: str, cell: AnswerPath) -> bool:
    return field not in _NOT_NUMBERS and type(follow(entry[field], cell)) in (
        float,
        int,
        type(None),
    )


def _unknown(what: str, name: str | None, known: Any, where: str, pointer: str) -> InputError:
    problem = f'There is no {what} "{name}"{where}.' if name else f"Name the {what}."
    return InputError(f"{problem} {suggestion(name or '', known)}", pointer)
