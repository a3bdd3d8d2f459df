"""One file from each participant, as one comparison."""

import re
from collections.abc import Hashable, Sequence
from dataclasses import dataclass

from keycomp.errors import InputError
from keycomp.limits import Limits
from keycomp.readers.entries.lab_names import spell_labs_alike
from keycomp.readers.entries.point_units import PointUnits
from keycomp.readers.file_options import choice_for_files
from keycomp.readers.layouts.choice import MOST_CHOICES
from keycomp.readers.point_groups import FilePoints, as_one_group
from keycomp.readers.tables.table import Entry
from keycomp.requests.validation import validate_request
from keycomp.text.phrases import at, listed
from keycomp.text.points import point_key
from keycomp.text.units import unit_of
from keycomp.text.warnings import Notices
from keycomp_schemas import Comparison, ImportOptions

_CORRECTION = re.compile(r"correction|korrektion|correcci[oó]n", re.I)
_ERROR = re.compile(r"error|erreur|deviation|abweichung", re.I)


@dataclass(frozen=True)
class ParticipantFile:
    file: str
    comparison: Comparison
    units: dict[str | None, str]
    """By point, where the file states one."""
    level: str | None = None
    title: str = ""
    value_heading: str = ""
    artefact: str | None = None

    @property
    def points(self) -> FilePoints:
        results = self.comparison.results
        names = {result.point: result.point for result in results if result.point}
        labs = frozenset(result.lab for result in results)
        return FilePoints(self.file, names, labs, self.level, self.title)


def join_participants(
    participants: Sequence[ParticipantFile],
    options: ImportOptions,
    limits: Limits,
    notices: Notices,
) -> Comparison:
    """The files' results as one comparison, with one spelling and one unit for each point."""
    _require_results_alone(participants)
    files = [participant.points for participant in participants]
    if any(file.names for file in files):
        _require_units_that_can_meet(participants)
        _require_points_in_all(files, options)
        files = as_one_group(files, options, notices)
    units = _CommonUnits(notices)
    results = _joined_results(participants, files, units, notices)
    if units.of_points.by_point:
        _warn_of_files_with_no_unit(participants, notices)
    spell_labs_alike(results, notices)
    _warn_of_missing(results, notices)
    _warn_of_copies(participants, notices)
    _warn_of_opposite_signs(participants, notices)
    _warn_of_different_artefacts(participants, notices)
    fields: Entry = {"results": results}
    if common := units.of_points.common(notices):
        fields["unit"] = common
    return validate_request(Comparison, fields, limits)


def _joined_results(
    participants: Sequence[ParticipantFile],
    files: Sequence[FilePoints],
    units: "_CommonUnits",
    notices: Notices,
) -> list[Entry]:
    first_spelling: dict[Hashable, str] = {}
    results = []
    for participant, file in zip(participants, files, strict=True):
        spelling = _match_points(file, first_spelling, notices)
        for result in participant.comparison.results:
            entry = result.model_dump(exclude_unset=True)
            if result.point:
                entry["point"] = spelling[result.point]
            if unit := participant.units.get(result.point) or participant.comparison.unit:
                units.convert(entry, unit, participant.file)
            results.append(entry)
    return results


def _warn_of_files_with_no_unit(participants: Sequence[ParticipantFile], notices: Notices) -> None:
    unitless = [each.file for each in participants if not each.units and not each.comparison.unit]
    if unitless:
        message = f"There is no unit in {listed(unitless)}. The others' is assumed."
        notices.warn("unit_assumed", message)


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


def _require_units_that_can_meet(participants: Sequence[ParticipantFile]) -> None:
    """A file with no points can be at none of those whose units are of another kind."""
    at_points = {u: each.file for each in participants for p, u in each.units.items() if p}
    kinds = {unit_of(unit).powers for unit in at_points}
    for each in participants:
        if (unit := each.units.get(None)) and kinds and unit_of(unit).powers not in kinds:
            other, file = next(iter(at_points.items()))
            raise InputError(
                f"The units conflict: {each.file} is in {unit}, and {file} in {other}."
            )


def _require_points_in_all(files: Sequence[FilePoints], options: ImportOptions) -> None:
    without = [each.file for each in files if not each.names]
    if not without:
        return
    model = next(each for each in reversed(files) if each.names)
    choices = [
        choice_for_files(f"it is at {name}", {without[-1]: {"point": name}}, options)
        for name in list(model.names)[:MOST_CHOICES]
    ]
    raise InputError(f"{model.file} names its points, and {without[-1]} does not.").asking(choices)


def _require_results_alone(participants: Sequence[ParticipantFile]) -> None:
    for each in participants:
        options = each.comparison.model_dump(
            exclude={"results", "unit", "name"}, exclude_defaults=True
        )
        if options:
            raise InputError(
                f"{each.file} also sets {listed(sorted(options))}, so it must be read on its own."
            )


def _match_points(
    file: FilePoints, first_spelling: dict[Hashable, str], notices: Notices
) -> dict[str, str]:
    """The first file's spelling of each of this file's points."""
    spelling: dict[str, str] = {}
    seen: set[Hashable] = set()
    for own, point in file.names.items():
        key = point_key(point)
        # Two points that one file tells apart are two.
        spelling[own] = name = point if key in seen else first_spelling.setdefault(key, point)
        seen.add(key)
        if name != point:
            message = f'"{point}" in {file.file} is taken as "{name}".'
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


def _warn_of_copies(participants: Sequence[ParticipantFile], notices: Notices) -> None:
    """A second copy, such as "PTB (1).csv", would count as a laboratory of its own."""
    first_with: dict[Hashable, str] = {}
    for each in participants:
        numbers = tuple((r.point, r.value, r.u) for r in each.comparison.results)
        if (first := first_with.setdefault(numbers, each.file)) != each.file:
            notices.warn("same_file_twice", f"{each.file} has just the same numbers as {first}.")


def _warn_of_opposite_signs(participants: Sequence[ParticipantFile], notices: Notices) -> None:
    corrections = [each.file for each in participants if _CORRECTION.search(each.value_heading)]
    errors = [each.file for each in participants if _ERROR.search(each.value_heading)]
    if corrections and set(errors) - set(corrections):
        notices.warn(
            "opposite_signs",
            f"The values are headed as corrections in {listed(corrections)}, and as errors in "
            f"{listed(errors)}. Those have opposite signs, and all are read as they stand.",
        )


def _warn_of_different_artefacts(participants: Sequence[ParticipantFile], notices: Notices) -> None:
    """Their numbers tell, since the words of one name differ from file to file."""
    named = (each for each in participants if each.artefact)
    by_digits = {re.sub(r"\D", "", each.artefact or ""): each for each in named}
    by_digits.pop("", None)
    if len(by_digits) > 1:
        names = listed([f'{each.file} "{each.artefact}"' for each in by_digits.values()])
        notices.warn(
            "different_artefacts",
            f"The files name different artefacts, but are read as one's: {names}. "
            "If they do differ, add a column Artefact.",
        )
