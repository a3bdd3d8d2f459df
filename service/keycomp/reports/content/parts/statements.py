"""Sentences that several kinds of report make. Each follows from the answer alone."""

from collections.abc import Iterable, Mapping, Sequence

from keycomp.reports.content.parts.listings import LEAST_P, value_of
from keycomp.reports.rounding import Number, two_digits, with_true_minus
from keycomp.text.phrases import clipped, counted, listed
from keycomp_schemas import Coverage, Quantity
from keycomp_schemas.answer import Answer, Consistency

# The summary must stay on one page, however many laboratories and points there are.
_MOST_POINTS_NAMED, _MOST_LABS_NAMED, _MOST_LETTERS, _LONGEST_NAME = 8, 24, 520, 30
# It states up to so many values. More are left to their table.
MOST_VALUES_STATED = 4
_DEFAULT_PROBABILITY = 0.95

# For each laboratory, the points at which something holds of it.
Places = Mapping[str, Sequence[str | None]]


def number(value: float) -> str:
    """A number of the request, within a sentence."""
    return with_true_minus(f"{value:.15g}")


def labs_in_words(labs: Iterable[str], most: int = 12) -> str:
    return listed([clipped(lab, _LONGEST_NAME) for lab in dict.fromkeys(labs)], most)


def with_unit(value: Number, unit: str | None) -> str:
    text = with_true_minus(value.text)
    if not unit:
        return text
    # A unit such as 10⁻⁶ would run into the number.
    return f"{text}\u00a0×\u00a0{unit}" if unit[0].isdigit() else f"{text}\u00a0{unit}"


def value_with_u(quantity: Quantity, unit: str | None) -> str:
    """As in "4.3 µV/V, with U = 2.7 µV/V"."""
    expanded = two_digits(quantity.expanded_uncertainty)
    return f"{with_unit(value_of(quantity), unit)}, with U = {with_unit(expanded, unit)}"


def unit_in_words(unit: str | None) -> list[str]:
    return [f"Values and uncertainties are in {unit}."] if unit else []


def coverage_in_words(answer: Answer, by_draws: Sequence[Quantity] = ()) -> str:
    """What u and U are. `by_draws` are the quantities that have intervals of their own."""
    coverage = Coverage.model_validate(answer.provenance.method["coverage"])
    percent = f"{100 * (coverage.probability or _DEFAULT_PROBABILITY):g} %"
    if coverage.probability is None:
        expansion = f"the coverage factor k = {coverage.factor:g}."
    else:
        expansion = (
            f"a coverage probability of {percent}, with k from Student's t at the effective "
            "degrees of freedom (dof)."
        )
    words = f"u is a standard uncertainty, and U an expanded one for {expansion}"
    if any(each.coverage_factor != coverage.factor for each in by_draws):
        words += (
            " For a quantity that comes from draws or a posterior, U is instead the half-width of "
            f"the centred interval that holds {percent}."
        )
    return words


def consistency_in_words(tests: Mapping[str | None, Consistency | None], tested: str) -> str:
    """Where the χ² test fails. `tests` has every point."""
    made = {point: test for point, test in tests.items() if test}
    failing = [point for point, test in made.items() if not test.consistent]
    if not made:
        return f"There are too few {tested} for a χ² test."
    if len(tests) == 1:
        [test] = made.values()
        p = f"p < {LEAST_P}" if test.p_value < LEAST_P else f"p = {test.p_value:#.2g}"
        verdict = "not consistent" if failing else "consistent"
        dof = counted(test.dof, "degree")
        return f"The {tested} are {verdict}: χ² = {test.chi_squared:.2f} for {dof} of freedom, {p}."
    if not failing:
        where = "every point" if len(made) == len(tests) else "every point where it can be made"
        return f"The χ² test of the {tested} passes at {where}."
    if len(failing) == len(tests):
        return f"The χ² test of the {tested} fails{_where(failing, len(tests), 0)}."
    names = _points_in_words(failing, _MOST_POINTS_NAMED)
    return f"The χ² test of the {tested} fails at {len(failing)} of {len(tests)} points: {names}."


def discrepant_in_words(places: Places, labs: int, points: int) -> str:
    """Who has |En| above 1, of so many laboratories at so many points."""
    if not places:
        return "No laboratory is discrepant: every |En| is at most 1."
    of_all = counted(labs, "laboratory", "laboratories")
    return f"|En| is above 1 for {len(places)} of {of_all}: {places_in_words(places, points)}."


def places_in_words(places: Places, points: int) -> str:
    """As in 'NIST at "1 kHz"; PTB at all 5 points'. It names fewer points if it must be short."""
    if points == 1:
        return labs_in_words(places, _MOST_LABS_NAMED)
    for most in (6, 3, 0):
        named = [
            clipped(lab, _LONGEST_NAME) + _where(own, points, most) for lab, own in places.items()
        ]
        if len("; ".join(named)) <= _MOST_LETTERS:
            return "; ".join(named)
    kept: list[str] = []
    while len("; ".join(kept)) < _MOST_LETTERS:
        kept.append(named[len(kept)])
    if len(kept) < len(named):
        kept.append(f"and {counted(len(named) - len(kept), 'other')}")
    return "; ".join(kept)


def _where(names: Sequence[str | None], count: int, most: int) -> str:
    if len(names) == count:
        return " at both points" if count == 2 else f" at all {count} points"
    if len(names) > most:
        return f" at {len(names)} of {count} points"
    return f" at {_points_in_words(names, most)}"


def _points_in_words(names: Sequence[str | None], most: int) -> str:
    return listed([f'"{clipped(name or "", 40)}"' for name in names], most)
