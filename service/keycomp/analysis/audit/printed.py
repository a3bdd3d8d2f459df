"""A report's printed numbers: what each says, and where an answer holds the same number."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from keycomp.analysis.answers import Fields
from keycomp.core.arrays import Floats, Mask
from keycomp.errors import InputError
from keycomp.text.numerals import last_place, numeral, plain
from keycomp.text.phrases import at, suggestion
from keycomp_schemas.audit import PrintedNumber
from keycomp_schemas.choices import DecimalMark

AnswerPath = tuple[str | int, ...]

# For each kind of request: a quantity's section, and which of its fields `lab` and `other` match.
_SECTIONS: dict[str, dict[str, tuple[str, str | None, str | None]]] = {
    "comparison": {
        "reference_value": ("reference_values", None, "artefact"),
        "degree_of_equivalence": ("degrees_of_equivalence", "lab", None),
        "pairwise": ("pairwise", None, None),
        "corrected_result": ("corrected_results", "lab", "artefact"),
        "consistency": ("consistency", None, None),
        "stability": ("drift", None, "artefact"),
        "drift": ("drift", None, "artefact"),
        "trend": ("drift", None, "artefact"),
    },
    "link": {
        "offset": ("offset", None, None),
        "linked_degree_of_equivalence": ("degrees_of_equivalence", "lab", None),
        "cross_pair": ("cross_pairs", "lab", "other"),
        "consistency": ("consistency", None, None),
    },
    "budget": {
        "combined": ("combined", None, None),
        "component": ("components", None, "name"),
        "output": ("outputs", "name", None),
        "output_correlation": ("output_correlation", None, None),
    },
}
_NOT_NUMBERS = {"lab", "other", "artefact", "point", "name", "labs", "names"}
_ENDS = {"lower": -1, "upper": 1}
_INFINITE = {"inf", "infinity", "infinite", "∞"}


def sections_for(rows: Sequence[PrintedNumber], kind: str) -> set[str]:
    for index, row in enumerate(rows):
        if row.quantity not in _SECTIONS[kind]:
            raise InputError(
                f"A {kind} has no {row.quantity}. Choose from {', '.join(_SECTIONS[kind])}.",
                f"/printed/{index}/quantity",
            )
    return {_SECTIONS[kind][row.quantity][0] for row in rows}


def read_printed(rows: Sequence[PrintedNumber]) -> tuple[list[float], list[float]]:
    """Each number, and one unit of its last digit."""
    numerals = {text: numeral(text) for text in {row.printed for row in rows}}
    marks = {found.mark for found in numerals.values() if found} - {None}
    numbers, units = [], []
    for index, row in enumerate(rows):
        found = numerals[row.printed]
        if found is None and row.printed.strip().lower() in _INFINITE:
            numbers.append(math.inf)
            units.append(0.0)
            continue
        mark: DecimalMark = "comma" if "," in row.printed else "point"
        if found and found.ambiguous and mark == "comma" and marks == {"point"}:
            raise InputError(
                f'"{row.printed}" may have a decimal comma or group thousands, since other rows '
                "have a decimal point. Write it as they do.",
                f"/printed/{index}/printed",
            )
        number = found.readings[found.mark or mark] if found else None
        if number is None or not -150 < number.adjusted() < 150:
            raise InputError(
                f'"{row.printed}" is not a number. Give its digits alone, such as "2.70".',
                f"/printed/{index}/printed",
            )
        numbers.append(float(number))
        units.append(last_place(number) * 10 ** _padding(row.printed))
    return numbers, units


def _padding(printed: str) -> int:
    """How many zeros at the end of a whole number may only hold places. Two digits always count."""
    digits = plain(printed).lstrip("+-0").replace(" ", "")
    if not digits.isdecimal():
        return 0
    return max(0, min(len(digits) - len(digits.rstrip("0")), len(digits) - 2))


def printed_unsigned(rows: Sequence[PrintedNumber], printed: Floats) -> Mask:
    """The rows of En, if none of them is negative: the report then prints magnitudes."""
    is_en = np.array([row.field == "en" for row in rows])
    unsigned: Mask = is_en & ~np.signbit(printed[is_en]).any()
    return unsigned


@dataclass(frozen=True)
class NumberLocation:
    """`path` leads from the list of points to a number; `holder` to the entry that has it."""

    holder: AnswerPath
    path: AnswerPath


def follow(points: Any, path: AnswerPath) -> Any:
    for step in path:
        if step in _ENDS:
            return points["value"] + _ENDS[str(step)] * points["expanded_uncertainty"]
        points = points[step]
    return points


class Locator:
    def __init__(self, points: list[Fields], kind: str) -> None:
        self.points, self.kind = points, kind
        self.who = "output" if kind == "budget" else "laboratory"
        self.index = {point["point"]: index for index, point in enumerate(points)}
        self._groups: dict[tuple[AnswerPath, str], dict[Any, list[int]]] = {}

    def locate(self, row: PrintedNumber, pointer: str) -> NumberLocation:
        if row.point not in self.index and (row.point or len(self.points) > 1):
            raise _unknown("point", row.point, self.index, "", f"{pointer}/point")
        point, (name, lab_key, other_key) = (
            self.index.get(row.point, 0),
            _SECTIONS[self.kind][row.quantity],
        )
        holder: AnswerPath = (point, name)
        section, where = self.points[point].get(name), at(self.points[point]["point"])
        if not section:
            raise InputError(f"The request gives no {row.quantity}{where}.", f"{pointer}/quantity")

        cell: AnswerPath = ()
        if name in ("pairwise", "output_correlation"):
            labs = self._grouped(holder, "", section.get("labs") or section["names"])
            for side, lab in (("lab", row.lab), ("other", row.other)):
                if lab not in labs:
                    raise _unknown(self.who, lab, labs, where, f"{pointer}/{side}")
                cell += (labs[lab][0],)
        else:
            if row.quantity == "degree_of_equivalence" and row.other:
                other_key = "by_artefact"
            for side, text, key in (("lab", row.lab, lab_key), ("other", row.other, other_key)):
                if text and not key:
                    message = (
                        f'A {row.quantity} has no {side}, so "{text}" fits nothing. Remove it.'
                    )
                    raise InputError(message, f"{pointer}/{side}")
            if isinstance(section, list):
                holder = self._entry(holder, row, lab_key, other_key, where, pointer)

        if name == "outputs":
            holder = (*holder, "combined")
        entry = follow(self.points, holder)
        if row.field in entry and _is_number(entry, row.field, cell):
            return NumberLocation(holder, (*holder, row.field, *cell))
        fields = _paths(entry, cell)
        if row.field not in fields:
            raise _unknown(
                "field", row.field, fields, f" in {row.quantity}{where}", f"{pointer}/field"
            )
        return NumberLocation(holder, (*holder, *fields[row.field]))

    def _entry(
        self,
        holder: AnswerPath,
        row: PrintedNumber,
        lab_key: str | None,
        other_key: str | None,
        where: str,
        pointer: str,
    ) -> AnswerPath:
        entries = follow(self.points, holder)
        chosen: Sequence[int] = range(len(entries))
        if lab_key:
            labs = self._grouped(holder, lab_key, entries)
            if row.lab not in labs:
                raise _unknown(self.who, row.lab, labs, where, f"{pointer}/lab")
            chosen = labs[row.lab]
        if other_key == "by_artefact":
            holder, other_key = (*holder, chosen[0], "by_artefact"), "artefact"
            entries = entries[chosen[0]].get("by_artefact", [])
            chosen = range(len(entries))
        if other_key and (row.other or len(chosen) > 1):
            others = {entries[index][other_key]: index for index in chosen}
            if row.other not in others:
                what = {"other": "laboratory", "name": "component"}.get(other_key, other_key)
                raise _unknown(what, row.other, others, where, f"{pointer}/other")
            return (*holder, others[row.other])
        return (*holder, chosen[0])

    def _grouped(self, holder: AnswerPath, key: str, entries: list[Any]) -> dict[Any, list[int]]:
        if (holder, key) not in self._groups:
            groups = self._groups[holder, key] = {}
            for index, entry in enumerate(entries):
                groups.setdefault(entry[key] if key else entry, []).append(index)
        return self._groups[holder, key]


def _paths(entry: Fields, cell: AnswerPath) -> dict[str, AnswerPath]:
    """Every number of an entry, by the name that a printed row gives it."""
    found: dict[str, AnswerPath] = {
        name: (name,) for name in entry if _is_number(entry, name, cell)
    }
    if "expanded_uncertainty" in entry and not cell:
        found |= {end: (end,) for end in _ENDS}
    for name in sorted(entry.keys() & {"relative", "cmc"}):
        inner = _paths(entry[name], ())
        found |= {f"{name}.{field}": (name, *path) for field, path in inner.items()}
    return found | {f"interval.{end}": ("interval", end) for end in (0, 1) if "interval" in entry}


def _is_number(entry: Fields, field: str, cell: AnswerPath) -> bool:
    if field in _NOT_NUMBERS:
        return False
    return type(follow(entry[field], cell)) in (float, int, type(None))


def _unknown(what: str, name: str | None, known: Any, where: str, pointer: str) -> InputError:
    problem = f'There is no {what} "{name}"{where}.' if name else f"Name the {what}."
    return InputError(f"{problem} {suggestion(name or '', known)}", pointer)
