"""What a report says of a budget, and its equations."""

from collections.abc import Iterator, Sequence

from keycomp.reports.content.budget.measurands import Measurand
from keycomp.reports.content.parts.listings import value_of
from keycomp.reports.content.parts.methods import GUM, WELCH_SATTERTHWAITE
from keycomp.reports.content.parts.statements import number, unit_in_words, with_unit
from keycomp.reports.rounding import two_digits
from keycomp.text.equations import Equation
from keycomp.text.phrases import clipped, listed
from keycomp_schemas import Budget, Component

_MOST_NAMED = 100

EQUATIONS = (
    Equation(
        "Component $i$ has the standard uncertainty $u_i$ and the sensitivity $c_i$. Its "
        "correlation with component $j$ is $r_{ij}$, which is 1 with itself. Its share $s_i$ is "
        "its own terms of the combined variance $u^2$, over the whole.",
        r"u^2 = \sum_i{\sum_j{c_i c_j u_i u_j r_{ij}}}, \quad "
        r"s_i = \frac{c_i u_i \sum_j{c_j u_j r_{ij}}}{u^2}",
    ),
    Equation(
        r"The effective degrees of freedom $\nu$ are those of Welch and Satterthwaite. Each "
        r"component gives the variance $q_i$, with $\nu_i$ degrees of freedom. Correlated "
        "components count as one, with their joint variance.",
        WELCH_SATTERTHWAITE,
    ),
)


def method(request: Budget) -> Iterator[str]:
    if request.model:
        yield f"The measurand is {request.model}."
    elif not request.outputs:
        yield "The measurand is the sum of the components, each times its sensitivity."
    if request.outputs:
        formulas = [f"{name} = {formula}" for name, formula in request.outputs.items()]
        verb = "output is" if len(formulas) == 1 else "outputs are"
        yield f"The {verb} {listed(formulas, _MOST_NAMED)}."
    if request.model or request.outputs:
        yield "The sensitivities are exact derivatives."
    yield "Uncertainties combine by the law of propagation of JCGM 100."
    for names in request.paired_observations or ():
        yield f"The observations of {listed(names, _MOST_NAMED)} were taken together."
    for entry in request.correlations or ():
        yield f"{listed(entry.components)} have a correlation of {number(entry.coefficient)}."
    if request.correlations or request.paired_observations:
        yield "The components are otherwise taken as independent."
    else:
        yield "The components are taken as independent."
    if draws := request.monte_carlo:
        yield (
            f"The Monte Carlo evaluation follows JCGM 101, with {draws.draws:,} draws and the "
            f"seed {draws.seed}."
        )


def has_one_unit(request: Budget) -> bool:
    """Whether the components are in the measurand's unit, as they are if they are simply added."""

    def are_added(components: Sequence[Component]) -> bool:
        return all(abs(c.sensitivity) == 1 and are_added(c.components or ()) for c in components)

    return not request.model and not request.outputs and are_added(request.components)


def units(request: Budget) -> list[str]:
    if not request.unit or has_one_unit(request):
        return unit_in_words(request.unit)
    return [
        f"Results and contributions are in {request.unit}. Each component's value and uncertainty "
        "are in its own unit."
    ]


def result(measurand: Measurand, unit: str | None, *, with_value: bool) -> str:
    combined = measurand.answer.combined
    u, expanded = (
        with_unit(two_digits(each), unit)
        for each in (combined.standard_uncertainty, combined.expanded_uncertainty)
    )
    where = clipped(measurand.where, 120)
    if with_value:
        value = with_unit(value_of(combined), unit)
        return f"The value{where} is {value}, with u = {u} and U = {expanded}."
    return f"The combined uncertainty{where} is u = {u}, and U = {expanded}."


def citations(request: Budget) -> Iterator[str]:
    yield GUM
    if request.paired_observations:
        yield "R. Willink, Metrologia 44 (2007) 340"
    if request.monte_carlo:
        yield "JCGM 101:2008, Propagation of distributions using a Monte Carlo method"
