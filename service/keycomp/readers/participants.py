"""One file from each participant, as one comparison."""

import re
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from decimal import Decimal

from keycomp.errors import InputError
from keycomp.limits import Limits
from keycomp.readers.cells.units import is_unit, unit_of
from keycomp.readers.entries.comparison import spell_labs_alike
from keycomp.readers.entries.point_units import PointUnits
from keycomp.readers.layouts.table import Entry
from keycomp.requests.validation import validate_request
from keycomp.text.numerals import plain
from keycomp.text.phrases import at, listed
from keycomp.text.warnings import Notices
from keycomp_schemas import Comparison

_QUANTITY = re.compile(
    r"(?P<number>[-+]?(?:[0-9]{1,3}(?: [0-9]{3})+(?![0-9])|[0-9]+)"
    r"(?:[.,][0-9]+)?(?:[eE][-+]?[0-9]{1,2})?)"
    r" ?(?P<unit>(?:[kMGmµμ] (?=[A-ZΩ]))?[^\s0-9,;/()_@]*)"
    r"|(?P<word>[^\W\d_]+)"
)


@dataclass(frozen=True)
class ParticipantFile:
    file: str
    comparison: Comparison
    units: dict[str | None, str]
    """By point, where the file states one."""


def point_key(name: str) -> Hashable:
    """A key that is the same for names that differ only in form: "3 V / 1 kHz", "1000 Hz, 3V"."""
    quantities, words = [], list[object]()
    for match in _QUANTITY.finditer(plain(name)):
        if match["word"]:
            words.append(match["word"].casefold() if len(match["word"]) > 2 else match["word"])
            continue
        number = Decimal(match["number"].replace(" ", "").replace(",", "."))
        if is_unit(match["unit"]):
            unit = unit_of(match["unit"])
            quantities.append((sorted(unit.powers), number.scaleb(unit.exponent)))
        else:
            words += [number, *filter(None, [match["unit"].casefold()])]
    # Quantities of one kind keep their order: 1 V to 10 V is not 10 V to 1 V.
    quantities.sort(key=lambda quantity: quantity[0])
    if not quantities and not words:
        return name
    return tuple((tuple(kind), size) for kind, size in quantities), tuple(words)


def join_participants(
    participants: Sequence[ParticipantFile], limits: Limits, notices: Notices
) -> Comparison:
    """The files' results as one comparison, with one spelling and one unit for each point."""
    _require_tables_alike(participants)
    first_spelling: dict[Hashable, str] = {}
    units, results = _CommonUnits(notices), list[Entry]()
    for participant in participants:
        spelling = _match_points(participant, first_spelling, notices)
        for result in participant.comparison.results:
            entry = result.model_dump(exclude_unset=True)
            if result.point:
                entry["point"] = spelling[result.point]
            if unit := participant.units.get(result.point) or participant.comparison.unit:
                units.convert(entry, unit, participant.file)
            results.append(entry)
    unitless = [each.file for each in participants if not each.units and not each.comparison.unit]
    if unitless and units.of_points.by_point:
        message = f"There is no unit in {listed(unitless)}. The others' is assumed."
        notices.warn("unit_assumed", message)
    spell_labs_alike(results, notices)
    _warn_of_missing(results, notices)
    fields: Entry = {"results": results}
    if common := units.of_points.common(notices):
        fields["unit"] = common
    return validate_request(Comparison, fields, limits)


class _CommonUnits:
    """Converts each result to the unit of the first file that gives one at its point."""

    def __init__(self, notices: Notices) -> None:
        self.of_points = PointUnits()
        self._first_file: dict[str | None, str] = {}
        self._notices = notices

    def convert(self, result: Entry, unit: str, file: str) -> None:
        point = result.get("point")
        first_file = self._first_file.setdefault(point, file)
        converted = self.of_points.convert(result, unit, point)
        first_unit = self.of_points.by_point[point]
        if not converted:
            raise InputError(
                f"The units conflict{at(point)}: {first_file} is in {first_unit}, "
                f"and {file} in {unit}. Use one."
            )
        if unit_of(unit) != unit_of(first_unit):
            self._notices.warn(
                "unit_converted", f"{file} is converted from {unit} to {first_unit}."
            )


def _require_tables_alike(participants: Sequence[ParticipantFile]) -> None:
    """Refuse files of which only some name their points, or that hold more than results."""
    with_points = [each.file for each in participants if each.comparison.results[0].point]
    without = [each.file for each in participants if not each.comparison.results[0].point]
    if with_points and without:
        raise InputError(
            f"{with_points[-1]} names its points, and {without[-1]} does not. Add them there."
        )
    for each in participants:
        options = each.comparison.model_dump(
            exclude={"results", "unit", "name"}, exclude_defaults=True
        )
        if options:
            raise InputError(
                f"{each.file} also sets {listed(sorted(options))}, so it must be read on its own."
            )


def _match_points(
    participant: ParticipantFile, first_spelling: dict[Hashable, str], notices: Notices
) -> dict[str, str]:
    """The first file's spelling of each of this file's points."""
    spelling: dict[str, str] = {}
    seen: set[Hashable] = set()
    points = (result.point for result in participant.comparison.results if result.point)
    for point in dict.fromkeys(points):
        key = point_key(point)
        # Two points that one file tells apart are two.
        spelling[point] = name = point if key in seen else first_spelling.setdefault(key, point)
        seen.add(key)
        if name != point:
            message = f'"{point}" in {participant.file} is taken as "{name}".'
            notices.warn("points_matched", message, name)
    return spelling


def _warn_of_missing(results: list[Entry], notices: Notices) -> None:
    labs = list(dict.fromkeys(result["lab"] for result in results))
    present: dict[str | None, set[str]] = {}
    for result in results:
        present.setdefault(result.get("point"), set()).add(result["lab"])
    for point, labs_here in present.items():
        if len(labs_here) < len(labs) and not notices.count_if_full("missing_results"):
            missing = listed([lab for lab in labs if lab not in labs_here], 30)
            notices.warn("missing_results", f"There is no result{at(point)} from {missing}.", point)
