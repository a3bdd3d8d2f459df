"""The rules on whether a table's uncertainties are in the unit of its values."""

import math
import re
import statistics
from collections.abc import Iterator
from dataclasses import replace

from keycomp.readers.cells.headings.units import without_outer_brackets
from keycomp.readers.cells.numbers import Reading
from keycomp.readers.cells.roles import TYPES, Role
from keycomp.readers.cells.vocabulary import UNCERTAINTY
from keycomp.readers.cells.words import unit_at_start, units_in_words
from keycomp.readers.layouts.agreement import results_in
from keycomp.readers.layouts.common.scaling import with_chosen_power
from keycomp.readers.layouts.common.unread_words import has_a_note_on_a_scale, words_of_a_scale
from keycomp.readers.layouts.evidence import Evidence, Finding, Proposal, Support, asking, settled
from keycomp.readers.tables.layout import Column, Layout
from keycomp.text.units import (
    Unit,
    is_a_content,
    is_ratio,
    is_spelled_as_a_unit,
    is_unit,
    may_be_relative,
    shift,
    unit_of,
)

_STATED = (Role.STANDARD, Role.EXPANDED)
_SAYS_RELATIVE = re.compile(r"\brelative (?:\w+ ){0,2}uncertaint", re.I)
_UNIT_OF_UNCERTAINTIES = re.compile(
    rf"\b(?:(?i:{UNCERTAINTY})|u)(?:(?: \w+){{0,2}} (?:in|en|units?:) |: | [(\[])(?!\w ?=)"
)
# A value is seldom written to more than three digits of its uncertainty, and results seldom agree
# to a thirtieth of it. Both together mean that the uncertainty is in a smaller unit.
_MOST_STEPS, _CLOSEST_AGREEMENT = 1000, 30
_FEWEST_WITH_A_SCATTER, _FARTHEST_FROM_SCATTER = 3, 100
_POWERS = (-3, -6, -9, -12)


def symbol_over_a_unit(layout: Layout, evidence: Evidence) -> Finding | None:
    """Beside "u/µg", the heading "m/g" is a mass in grams."""
    stated = layout.first(*_STATED)
    if stated is None or not stated.unit:
        return None
    changed = []
    for column in layout.with_role(Role.VALUE):
        symbol, _, unit = (part.strip() for part in column.title.partition("/"))
        converts = is_unit(unit) and shift(unit_of(unit), unit_of(stated.unit)) is not None
        if converts and (len(symbol) == 1 or not is_spelled_as_a_unit(symbol)):
            changed.append(replace(column, unit=without_outer_brackets(unit)))
    return settled(changed)


def unit_of_values_in_title(layout: Layout, evidence: Evidence) -> Finding | None:
    """Where the uncertainties have a unit of their own, that of the title is the values'."""
    stated, unit = layout.first(*_STATED), evidence.table.unit_in_title()
    if not (stated and stated.unit and unit) or is_ratio(unit) or layout.first(Role.UNIT):
        return None
    bare = layout.in_order(Role.VALUE, that=lambda each: not each.unit)
    differs = shift(unit_of(unit), unit_of(stated.unit))
    return settled([replace(each, unit=unit) for each in bare]) if differs else None


def units_of_both_in_title(layout: Layout, evidence: Evidence) -> Finding | None:
    """As in "Values in mg, uncertainties in µg"."""
    values = layout.with_role(Role.VALUE)
    units = _two_units(". ".join(layout.notes), values[0]) if values else None
    if units is None:
        return None
    bare = layout.in_order(*_STATED, *TYPES, that=lambda each: not (each.unit or each.power))
    with_units = [replace(each, unit=each.unit or units[0]) for each in values]
    return settled([*with_units, *(replace(each, unit=units[1]) for each in bare)])


def _two_units(words: str, values: Column) -> tuple[str, str] | None:
    """That of the values and that of the uncertainties, if they differ by a prefix."""
    clause = _UNIT_OF_UNCERTAINTIES.search(words)
    of_u = clause and unit_at_start(re.split(r"[)\]]", words[clause.end() :])[0])
    if not (clause and of_u) or may_be_relative(of_u):
        return None
    unit = values.unit or next(units_in_words(words.replace(clause[0], ", ")), None)
    return (unit, of_u) if unit and shift(unit_of(of_u), unit_of(unit)) else None


def relative_to_a_ratio(layout: Layout, evidence: Evidence) -> Finding | None:
    """Beside mg/kg, "urel (%)" could also be converted. Each choice has to say that it is not."""
    value = layout.first(Role.VALUE)
    of_values = _first_ratio(value, evidence) if value and not value.relative else None
    if of_values is None:
        return None
    headed = layout.in_order(*_STATED, *TYPES, that=lambda each: each.relative)
    other = (each for each in headed if _first_ratio(each, evidence) not in (None, of_values))
    return settled([replace(each, of_value=True) for each in other])


def _first_ratio(column: Column, evidence: Evidence) -> Unit | None:
    """The unit of its first number, if that is a ratio."""
    table = evidence.table
    for row in evidence.headed.sample:
        if number := table.peek(row, column):
            beside = table.unit_beside(row, column, or_the_only=column.role is Role.VALUE)
            unit = number.unit or column.unit or beside
            return unit_of(unit) if unit and is_ratio(unit) else None
    return None


def far_from_the_scatter(layout: Layout, evidence: Evidence) -> Finding | None:
    """Results of one quantity scatter by about their uncertainties. This only ranks candidates."""
    value, stated = layout.first(Role.VALUE), layout.first(*_STATED)
    if not (value and stated) or layout.first(Role.POINT, Role.QUANTITY):
        return None
    rows = results_in(evidence, value, stated)
    if len(rows) < _FEWEST_WITH_A_SCATTER:
        return None
    middle = statistics.median(x.value for x, _ in rows)
    scatter = statistics.median(max(abs(x.value - middle), x.step) for x, _ in rows)
    u = statistics.median(u for _, u in rows)
    is_usual = scatter / _FARTHEST_FROM_SCATTER <= u <= scatter * _FARTHEST_FROM_SCATTER
    return None if is_usual else Finding([Proposal([], Support.UNUSUAL)])


def in_doubt(layout: Layout, evidence: Evidence) -> Finding | None:
    """Words that are not understood may give the uncertainties a scale of their own."""
    value, stated = layout.first(Role.VALUE), layout.with_role(*_STATED)
    if value is None or not stated or _is_scaled_already(value, stated[0]):
        return None
    if not (others := _other_scales(layout, evidence, value, stated)):
        return None
    question = f"Is {layout.describe(stated[0])} in the unit of the values?"
    return asking(question, stated[0], *others, Proposal([], Support.POSSIBLE, "it is as written"))


def _other_scales(
    layout: Layout, evidence: Evidence, value: Column, stated: list[Column]
) -> list[Proposal]:
    rows = evidence.rows_with(value, stated[0])
    if factor := _factor_in_heading(stated[0], value):
        return [_smaller(stated, 1 - len(factor))]
    if rows and (words_of_a_scale(layout, stated[0]) or _is_noted(layout, value, stated[0])):
        return _usual_scales(stated, min(x.step for x, _ in rows))
    has_words = layout.notes or stated[0].title not in ("u", "U")
    return list(_smaller_scales(stated, rows)) if has_words and _are_far_too_large(rows) else []


def _usual_scales(stated: list[Column], step: float) -> list[Proposal]:
    """Parts of the value, smaller units, and the `step` of the values' last digit."""
    powers = dict.fromkeys((-3, -6, round(math.log10(step or 1))))
    relative = [_relative(stated, power) for power in (-2, -6, -3, 0)]
    return [*relative, *(_smaller(stated, power) for power in powers if power)]


def _is_noted(layout: Layout, value: Column, u: Column) -> bool:
    """The relative uncertainty of a measurand is the absolute one of its relative deviations."""
    are_deviations = value.unit and is_ratio(value.unit) and not is_a_content(value.unit)
    is_said = any(map(_SAYS_RELATIVE.search, layout.notes)) or has_a_note_on_a_scale(layout)
    return is_said and not (u.unit or are_deviations or value.unit == "dB")


def _factor_in_heading(u: Column, value: Column) -> str | None:
    """The 100 of "100 u" names no point, unless the values have it too."""
    own = (text for text in u.labels.values() if text not in value.labels.values())
    return next((text for text in own if re.fullmatch("10{2,9}", text)), None)


def _is_scaled_already(value: Column, u: Column) -> bool:
    """Whether the headings say how the two compare, or another question is about that."""
    has_own_units = u.contents.has_units or bool(u.unit and value.unit)
    return has_own_units or bool(u.power or u.relative or u.of_value or may_be_relative(u.unit))


def _are_far_too_large(rows: list[tuple[Reading, ...]]) -> bool:
    """Whether the uncertainties are so, for both the digits and the scatter of the values."""
    if not rows:
        return False
    values, step = [x.value for x, _ in rows], min(x.step for x, _ in rows)
    least = max(_MOST_STEPS * step, _CLOSEST_AGREEMENT * (max(values) - min(values)))
    return step > 0 and all(u.value > least and u.step > _MOST_STEPS * step / 10 for _, u in rows)


def _smaller_scales(stated: list[Column], rows: list[tuple[Reading, ...]]) -> Iterator[Proposal]:
    """Those that would fit the digits of the values."""
    size, step = min(u.value for _, u in rows), min(x.step for x, _ in rows)
    for power in dict.fromkeys((*_POWERS, round(math.log10(step)))):
        if _fits(size * 10.0**power, step):
            yield _smaller(stated, power)
    middle = abs(statistics.median(x.value for x, _ in rows))
    yield from (_relative(stated, p) for p in (-2, -6, -9) if _fits(size * middle * 10.0**p, step))


def _fits(u: float, step: float) -> bool:
    return step / 10 <= u <= _MOST_STEPS * step


def _smaller(stated: list[Column], power: int) -> Proposal:
    columns = [with_chosen_power(each, power) for each in stated]
    return Proposal(columns, Support.LIKELY, f"1 stands for 1e{power}")


def _relative(stated: list[Column], power: int) -> Proposal:
    columns = [replace(with_chosen_power(each, power), of_value=True) for each in stated]
    part = {-2: "1 %", 0: "all"}.get(power, f"1e{power}")
    return Proposal(columns, Support.LIKELY, f"1 stands for {part} of the value")
