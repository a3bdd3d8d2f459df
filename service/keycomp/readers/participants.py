"""One file from each participant, as one comparison."""

import re
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from decimal import Decimal

from keycomp.errors import InputError
from keycomp.limits import Limits
from keycomp.readers.cells.units import is_unit, unit_of
from keycomp.readers.comparison import spell_labs_alike
from keycomp.readers.layouts.table import Entry
from keycomp.readers.point_units import PointUnits
from keycomp.requests.validation import validate_request
from keycomp.text.numerals import plain
from keycomp.text.phrases import at, listed
from keycomp.text.warnings import Notices
from keycomp_schemas import Comparison

_QUANTITY = re.compile(
    r"(?P<number>[-+]?(?:[0-9]{1,3}(?: "
    r"[0-9]{3})+(?![0-9])|[0-9]+)(?:[.,][0-9]+)?(?:[eE][-+]?[0-9]{1,2})?)"
    r" ?(?P<unit>(?:[kMGmµμ] (?=[A-ZΩ]))?[^\s0-9,;/()_@]*)|(?P<word>[^\W\d_]+)"
)


@dataclass(frozen=True)
class Part:
    file: str
    comparison: Comparison
    units: dict[str | None, str]
    """By point, where the file states one."""


def point_key(name: str) -> Hashable:
    """The same for names that differ only in form, as "3 V / 1 kHz" and "1000 Hz, 3V" do."""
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
    return tuple((tuple(kind), size) for kind, size in quantities), tuple(words) or (
        not quantities and name
    )


def joined(parts: Sequence[Part], limits: Limits, notices: Notices) -> Comparison:
    names: dict[Hashable, str] = {}
    units, results = PointUnits(), list[Entry]()
    unit_from: dict[str | None, str] = {}
    _require_tables_alike(parts)
    for part in parts:
        own = _matched(part, names, notices)
        for result in part.comparison.results:
            entry, point = result.model_dump(exclude_unset=True), own.get(result.point)
            entry |= {"point": point} if point else {}
            unit = part.units.get(result.point) or part.comparison.unit
            first = unit_from.setdefault(point, part.file) if unit else None
            if unit and not units.convert(entry, unit, point):
                raise InputError(
                    f"The units conflict{at(point)}: {first} is in {units.by_point[point]}, and "
                    f"{part.file} in {unit}. Use one."
                )
            if unit and unit_of(unit) != unit_of(units.by_point[point]):
                message = f"{part.file} is converted from {unit} to {units.by_point[point]}."
                notices.warn("unit_converted", message)
            results.append(entry)
    unitless = [part.file for part in parts if not part.units and not part.comparison.unit]
    if unitless and units.by_point:
        notices.warn(
            "unit_assumed", f"There is no unit in {listed(unitless)}. The others' is assumed."
        )
    spell_labs_alike(results, notices)
    _warn_of_missing(results, notices)
    unit = units.common(notices)
    return validate_request(
        Comparison, {"results": results} | ({"unit": unit} if unit else {}), limits
    )


def _require_tables_alike(parts: Sequence[Part]) -> None:
    named = {part.comparison.results[0].point is not None: part.file for part in parts}
    if len(named) > 1:
        raise InputError(
            f"{named[True]} names its points, and {named[False]} does not. Add them there."
        )
    for part in parts:
        if more := sorted(
            part.comparison.model_dump(exclude={"results", "unit", "name"}, exclude_defaults=True)
        ):
            raise InputError(
                f"{part.file} also sets {listed(more)}, so it must be read on its own."
            )


def _matched(part: Part, names: dict[Hashable, str], notices: Notices) -> dict[str | None, str]:
    """The first file's spelling of each of this file's points."""
    own: dict[str | None, str] = {}
    seen: set[Hashable] = set()
    for point in dict.fromkeys(result.point for result in part.comparison.results if result.point):
        key = point_key(point)
        # Two points that one file tells apart are two.
        own[point] = point if key in seen else names.setdefault(key, point)
        seen.add(key)
        if own[point] != point:
            notices.warn(
                "points_matched",
                f'"{point}" in {part.file} is taken as "{own[point]}".',
                own[point],
            )
    return own


def _warn_of_missing(results: list[Entry], notices: Notices) -> None:
    labs = list(dict.fromkeys(result["lab"] for result in results))
    present: dict[str | None, set[str]] = {}
    for result in results:
        present.setdefault(result.get("point"), set()).add(result["lab"])
    for point, own in present.items():
        if len(own) < len(labs) and not notices.count_if_full("missing_results"):
            missing = listed([lab for lab in labs if lab not in own], 30)
            notices.warn("missing_results", f"There is no result{at(point)} from {missing}.", point)
