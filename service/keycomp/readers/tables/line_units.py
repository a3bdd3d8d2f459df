"""One unit for all the contributions of a budget."""

from collections import Counter

from keycomp.readers.grid import Grid
from keycomp.readers.tables.lines import SCALED_FIELDS, Line, unit_of_difference
from keycomp.text.units import Unit, is_ratio, name_for, scaled, shift, unit_of

_FAR_SMALLER = 0.02


def to_one_unit(grid: Grid, lines: list[Line]) -> str | None:
    """Convert prefixes to those of the commonest unit, and give its name.

    A line that does not convert gets a `problem`.
    """
    _mark_unequal_prefixes(grid, lines)
    _mark_pure_numbers(grid, lines)
    _adopt_units_of_inputs(grid, lines)
    known = _with_units(lines)
    if known:
        return _to_commonest_unit(grid, known, mostly_bare=_are_mostly_bare(lines, known))
    written = {line.written for line in lines if not line.problem}
    return written.pop() if len(written) == 1 else None


def _to_commonest_unit(grid: Grid, lines: list[Line], *, mostly_bare: bool) -> str | None:
    unit, name = _common_unit(lines)
    for line in lines:
        _bring_to(grid, line, unit, name, mostly_bare=mostly_bare)
    return name


def _common_unit(lines: list[Line]) -> tuple[Unit, str | None]:
    """A product such as mK × µΩ/K has no name, so it gives way to a like unit that has one."""
    units = [unit for unit, _ in Counter(line.unit for line in lines if line.unit).most_common()]
    written = {unit_of_difference(line.written): line.written for line in reversed(lines)}
    for unit in units:
        if unit in written and unit.powers == units[0].powers:
            return unit, written[unit]
    of_results = [line.unit_of_result for line in lines if line.unit_of_result]
    return _like_the_result(units[0], of_results)


def _like_the_result(unit: Unit, names: list[str]) -> tuple[Unit, str | None]:
    """With another prefix, or as it is if it takes none, as ppm does."""
    for name in names:
        if prefixed := name_for(unit, like=name):
            return unit, prefixed
    alike = (name for name in names if name != "1" and unit_of(name).powers == unit.powers)
    return next(((unit_of(name), name) for name in alike), (unit, None))


def _bring_to(grid: Grid, line: Line, unit: Unit, name: str | None, *, mostly_bare: bool) -> None:
    """Among bare numbers, a few percentages are relative to something that is not said."""
    exponent, words = (
        shift(line.unit or unit, unit),
        "does not convert to that of the other components",
    )
    if exponent is None:
        _refuse(grid, line, f"{words} ({name})" if name else words)
    elif mostly_bare and line.written and is_ratio(line.written):
        _refuse(grid, line, words)
    elif exponent:
        _convert(line, exponent)


def _are_mostly_bare(lines: list[Line], with_units: list[Line]) -> bool:
    return len(with_units) < len(lines) / 2 and any(map(_is_bare, lines))


def _is_bare(line: Line) -> bool:
    return line.written is None and bool(line.size) and "sensitivity" not in line.entry


def _is_taken_as_it_is(line: Line) -> bool:
    """Whether it has an uncertainty with a unit, and a bare sensitivity of ±1."""
    return bool(line.written) and line.unit is None and abs(line.entry.get("sensitivity", 0)) == 1


def _adopt_units_of_inputs(grid: Grid, lines: list[Line]) -> None:
    """Beside 0.4 K × 0.05 mm/K, a line of 12 µm × 1 is a length in µm."""
    products, plain = _with_units(lines), list(filter(_is_taken_as_it_is, lines))
    kinds = {line.unit.powers for line in products if line.unit}
    for line in plain:
        if (unit := unit_of_difference(line.written)) and unit.powers in kinds:
            line.unit = unit
    if plain and not any(line.unit for line in plain):
        for line in filter(_keeps_the_unit_of_its_input, products):
            _refuse(grid, line, "does not cancel against that of its sensitivity")


def _with_units(lines: list[Line]) -> list[Line]:
    return [line for line in lines if line.unit and line.size]


def _keeps_the_unit_of_its_input(line: Line) -> bool:
    """Whether a sensitivity is per something, and that is not the unit of its uncertainty."""
    of_input = unit_of_difference(line.written)
    if not (of_input and line.unit and "sensitivity" in line.entry):
        return False
    has_denominator = any(power < 0 for _, power in line.unit.powers - of_input.powers)
    return bool(of_input.powers) and of_input.powers <= line.unit.powers and has_denominator


def _refuse(grid: Grid, line: Line, words: str) -> None:
    message = (
        f"Its unit, {line.written}, {words}. Give it in theirs, or give a sensitivity that fits."
    )
    line.problem = grid.error(*line.place, message)


def _convert(line: Line, exponent: int) -> None:
    line.converted = True
    line.size, line.step = scaled(line.size, exponent), scaled(line.step, exponent)
    names = ["sensitivity"] if "sensitivity" in line.entry else [*SCALED_FIELDS, "value"]
    line.entry |= {name: scaled(line.entry[name], exponent) for name in names if name in line.entry}


def _mark_unequal_prefixes(grid: Grid, lines: list[Line]) -> None:
    """A bare sensitivity of 1 cannot be right for both mV and µV."""
    first: dict[object, tuple[Unit, str]] = {}
    for line in filter(_is_taken_as_it_is, lines):
        unit = unit_of(written := line.written or "")
        earlier, name = first.setdefault(unit.powers, (unit, written))
        if earlier != unit:
            message = f"Its unit is {written} and another's {name}, both with the sensitivity 1."
            line.problem = grid.error(*line.place, f"{message} Use one unit.")


def _mark_pure_numbers(grid: Grid, lines: list[Line]) -> None:
    """Among numbers in ppm, a bare 3e-6 is hardly in ppm too."""
    ratios = [line.size for line in _with_units(lines) if line.written and is_ratio(line.written)]
    least = _FAR_SMALLER * min(ratios, default=0)
    for line in lines:
        if line.size < least and _is_bare(line):
            message = "This number has no unit, and is far below those that have. Give it theirs."
            line.problem = grid.error(*line.place, message)
