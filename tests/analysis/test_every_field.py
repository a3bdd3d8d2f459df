"""Whole answers to small requests, with every field worked out by hand.

The last test holds that each field of each answer's model is in one of them.
"""

import hashlib
import math
from datetime import date
from typing import get_args

import pytest
from pydantic import BaseModel
from scipy import stats

import keycomp
import keycomp_schemas as schemas
from keycomp_schemas.base import Output
from tests.support import component, result

approx, sqrt = pytest.approx, math.sqrt


def quantity(value, variance, dof=None, **more):
    u = sqrt(variance)
    fields = {"value": value, "standard_uncertainty": u, "expanded_uncertainty": 2 * u}
    return fields | {"coverage_factor": 2, "dof": dof} | more


def deviation(value, variance, **more):
    return quantity(value, variance, en=value / (2 * sqrt(variance)), **more)


def chi_squared(value, dof):
    p = stats.chi2.sf(value, dof)
    fields = {"chi_squared": value, "dof": dof, "p_value": p, "birge_ratio": sqrt(value / dof)}
    return fields | {"consistent": bool(p >= 0.05)}


def matrix(rows, values, columns=None):
    return {"rows": rows, "columns": columns or rows, "values": values}


def at_one_point(**fields):
    return {"points": [fields]}


def one_artefact():
    """The weights are 4/5 and 1/5, so x_ref = 11 with the variance 4/5."""
    request = {
        "name": "Two",
        "unit": "mV",
        "results": [result("A", 10, 1, point="P"), result("B", 15, 2, point="P")],
        "include": ["relative", "cmc"],
        "proficiency": [{"standard_deviation": 2}],
    }

    def lab(name, d, variance, u, weight):
        return deviation(
            d,
            variance,
            lab=name,
            in_reference=True,
            relative=quantity(d / 11, variance / 11**2),
            cmc={
                "consistent": sqrt(u**2 + (d**2 / 4 - variance) / (1 - weight) ** 2),
                "quadrature": math.hypot(u, d),
            },
            z=d / 2,
            z_prime=d / sqrt(4.8),
            zeta=d / sqrt(variance),
        )

    u, en = sqrt(5), sqrt(5) / 2
    point = at_one_point(
        point="P",
        reference_values=[quantity(11, 0.8, artefact=None)],
        consistency=chi_squared(5, 1),
        excluded=[],
        degrees_of_equivalence=[lab("A", -1, 0.2, 1, 0.8), lab("B", 4, 3.2, 2, 0.2)],
        corrected_results=[quantity(10, 1, lab="A"), quantity(15, 4, lab="B")],
        pairwise={
            "labs": ["A", "B"],
            "value": [[0, -5], [5, 0]],
            "standard_uncertainty": [[0, u], [u, 0]],
            "expanded_uncertainty": [[0, 2 * u], [2 * u, 0]],
            "en": [[None, -en], [en, None]],
        },
    )
    message = (
        'The results at "P" are not consistent (χ² = 5, dof = 1, p = 0.025). '
        "Look for a cause, or consider an exclusion rule or another method."
    )
    warning = {"code": "inconsistent", "message": message, "point": "P", "lab": None}
    return keycomp.evaluate(request), {"name": "Two", "unit": "mV", "warnings": [warning]} | point


def no_uncertainties():
    """The median is 11, and the absolute deviations 1, 0 and 4 have the median 1."""
    values = {"A": 10, "B": 11, "C": 15}
    results = [{"lab": lab, "value": value} for lab, value in values.items()]
    sigma = 1.4826
    variance = sigma**2 * math.pi / 6
    scores = [
        {"lab": lab, "difference": d, "z": d / sigma, "z_prime": d / sqrt(sigma**2 + variance)}
        for lab, d in zip(values, (-1, 0, 4), strict=True)
    ]
    answer = keycomp.evaluate({"results": results, "reference": {"method": "sample_median"}})
    return answer, at_one_point(
        reference_values=[quantity(11, variance, standard_deviation=sigma)],
        scores=scores,
        consistency=None,
        degrees_of_equivalence=[],
        corrected_results=[],
        pairwise={"labs": [], "value": []},
    )


def provenance():
    canonical = b'{"results":[{"standard_uncertainty":1.0,"lab":"A","value":1.0}]}'
    reference = {"method": "weighted_mean", "labs": ["A"], "significance": 0.05}
    expected = {
        "version": keycomp.__version__,
        "request_sha256": hashlib.sha256(canonical).hexdigest(),
        "method": {"reference": reference, "traceability_scope": "full", "coverage": {"factor": 2}},
    }
    return keycomp.evaluate({"results": [result("A", 1, 1)]}), {"provenance": expected}


def two_artefacts():
    """Four independent results of variance 2. A is 1 below the mean on X, and 3 below on Y."""
    cells = [("A", "X", 0), ("A", "Y", 10), ("B", "X", 2), ("B", "Y", 16)]
    request = {
        "results": [result(lab, x, sqrt(2), artefact=artefact) for lab, artefact, x in cells],
        "same_lab_correlation": 0,
        "include": ["covariance", "sensitivity"],
    }
    labs, artefacts = [{"lab": "A"}, {"lab": "B"}], [{"artefact": "X"}, {"artefact": "Y"}]
    both = [{"lab": lab, "artefact": artefact} for lab, artefact, _ in cells]
    columns = [each | {"result": index} for index, each in enumerate(both)]
    opposed = [[1, 0, -1, 0], [0, 1, 0, -1], [-1, 0, 1, 0], [0, -1, 0, 1]]

    def lab(name, sign):
        parts = [
            deviation(sign * d, 1, artefact=a, in_reference=True) for a, d in (("X", 1), ("Y", 3))
        ]
        return deviation(sign * 2, 0.5, lab=name, fn=-sign / sqrt(2), by_artefact=parts)

    return keycomp.evaluate(request), at_one_point(
        reference_values=[quantity(1, 1, artefact="X"), quantity(13, 1, artefact="Y")],
        consistency=chi_squared(10, 2),
        degrees_of_equivalence=[lab("A", -1), lab("B", 1)],
        corrected_results=[quantity(x, 2, lab=lab, artefact=a) for lab, a, x in cells],
        covariance={
            "corrected_results": matrix(both, [[2 * (i == j) for j in range(4)] for i in range(4)]),
            "reference_values": matrix(artefacts, [[1, 0], [0, 1]]),
            "degrees_of_equivalence": matrix(labs, [[0.5, -0.5], [-0.5, 0.5]]),
            "by_artefact": matrix(both, opposed),
        },
        sensitivity={
            "reference_values": matrix(artefacts, [[0.5, 0, 0.5, 0], [0, 0.5, 0, 0.5]], columns),
            "degrees_of_equivalence": matrix(
                labs, [[0.25, 0.25, -0.25, -0.25], [-0.25, -0.25, 0.25, 0.25]], columns
            ),
            "by_artefact": matrix(both, [[each / 2 for each in row] for row in opposed], columns),
        },
    )


def results_left_out():
    unused = {"in_reference": False, "in_doe": False, "date": "2001-02-03"}
    results = [
        result("A", 0, 1),
        result("B", 0, 1),
        result("C", 9, 1),
        result("D", 0, 1, in_doe=False),
    ]
    results = [each | {"artefact": "X"} for each in [*results, result("A", 7, 3, **unused)]]
    request = {"results": results, "reference": {"exclusion": "stepwise"}}
    superseded = {"lab": "A", "artefact": "X", "date": date(2001, 2, 3), "value": 7}
    return keycomp.evaluate(request), at_one_point(
        excluded=[{"lab": "C", "artefact": "X"}],
        superseded=[superseded | {"standard_uncertainty": 3}],
        corrected_results=[{"in_doe": in_doe} for in_doe in (True, True, True, False)],
    )


def dark_uncertainty():
    """With equal uncertainties, τ² is the sample variance, 4, less u²."""
    request = {"results": [result(lab, 2 * n, 1) for n, lab in enumerate("ABC")]}
    answer = keycomp.evaluate(request | {"reference": {"method": "mandel_paule"}})
    return answer, at_one_point(reference_values=[quantity(2, 4 / 3, dark_uncertainty=sqrt(3))])


def intervals():
    """The median of two is their mean, so all is normal with the variance 2."""
    request = {"results": [result("A", 0, 2), result("B", 6, 2)], "reference": {"method": "median"}}

    def about(centre):
        half_width = 1.96 * sqrt(2)
        return {"interval": [approx(centre + side * half_width, abs=0.04) for side in (-1, 1)]}

    expected = at_one_point(
        reference_values=[about(3)], degrees_of_equivalence=[about(-3), about(3)]
    )
    return keycomp.evaluate(request), expected


# Four years of 365.25 days apart. With the values 0, 4.5 and 6, the line has the slope 3/4 and
# the residuals −1/2, 1 and −1/2.
DATES = ("2000-01-01", "2004-01-01", "2008-01-01")
SERIES = dict(zip(DATES, (0, 4.5, 6), strict=True))


def stability():
    series = [{"artefact": "X", "point": "P", "date": d, "value": x} for d, x in SERIES.items()]
    request = {"reference_date": DATES[0], "stability": series, "significance": 0.5}
    u = sqrt(1.5 / 32)
    fit = {"artefact": "X", "point": "P", "rate": 0.75, "rate_uncertainty": u}
    fit |= {"instability": sqrt(1.5), "fitted_rate": 0.75, "fitted_rate_uncertainty": u}
    fit |= {"t_statistic": 0.75 / u, "dof": 1, "critical_value": 1, "significant": True}
    method = {"reference_date": DATES[0], "significance": 0.5}
    expected = {"fits": [fit], "warnings": [], "provenance": {"method": method}}
    return keycomp.stability(request), expected


def trend():
    """On Y the pilot scatters twice as much, so X has four times its weight."""
    results = [
        result("A", factor * x, 1, artefact=artefact, date=day)
        for artefact, factor in (("X", 1), ("Y", 2))
        for day, x in SERIES.items()
    ]
    answer = keycomp.evaluate(
        {"results": results, "reference": {"method": "linear_trend", "pilot": "A"}}
    )
    fits = [
        {"rate": 0.75 * factor, "rate_uncertainty": sqrt(1 / 32), "instability": factor * sqrt(1.5)}
        | {"reference_date": date(2004, 1, 1), "weight": weight}
        for factor, weight in ((1, 0.8), (2, 0.2))
    ]
    reference = quantity(0.8 * 3.5 + 0.2 * 7, (0.8**2 + 0.2**2) / 3)
    return answer, at_one_point(drift=fits, reference_values=[reference])


def link():
    """The differences are 1 and 6, with the variances 2 and 8."""
    key = [result("A", 1, 1), result("B", 8, 2), result("K", 1, 3)]
    regional = [result("A", 0, 1), result("B", 2, 2), result("R", 5, 1)]
    return keycomp.link({"key": key, "regional": regional}), at_one_point(
        offset=quantity(2, 1.6),
        linking_labs=[
            {"lab": "A", "difference": quantity(1, 2), "weight": 0.8},
            {"lab": "B", "difference": quantity(6, 8), "weight": 0.2},
        ],
        consistency=chi_squared(2.5, 1),
        degrees_of_equivalence=[
            deviation(2, 2.6, lab="A", linking=True, key=quantity(1, 1)),
            deviation(4, 5.6, lab="B", linking=True, key=quantity(8, 4)),
            deviation(7, 2.6, lab="R", linking=False),
        ],
        cross_pairs=[deviation(6, 11.6, lab="R", other="K")],
    )


def budget():
    """s = a + b has the variance 9 + 16, and d = 2a − b has 36 + 16. Their covariance is 2."""
    inner = component("c", 2, value=1, sensitivity=2, type="B")
    components = [
        component("a", 3, value=5, dof=1e6, type="A"),
        {"name": "b", "components": [inner]},
    ]
    request = {
        "components": components,
        "outputs": {"s": "a + b", "d": "2*a - b"},
        "monte_carlo": {},
    }

    def measurand(of_a, of_b):
        value, variance = 5 * of_a + 2 * of_b, 9 * of_a**2 + 16 * of_b**2
        share, half_width = 9 * of_a**2 / variance, 1.96 * sqrt(variance)
        a = {"name": "a", "value": 5, "standard_uncertainty": 3, "sensitivity": of_a, "dof": 1e6}
        c = {"name": "c", "value": 1, "standard_uncertainty": 2, "sensitivity": 2 * of_b}
        b = {"name": "b", "value": 2, "standard_uncertainty": 4, "sensitivity": of_b, "dof": None}
        rest = {"contribution": 4, "share": 1 - share}
        ends = [value - half_width, value + half_width]
        return {
            "combined": quantity(value, variance, dof=1e6 / share**2),
            "type_a": {"standard_uncertainty": 3 * of_a, "dof": 1e6},
            "type_b": {"standard_uncertainty": 4, "dof": None},
            "components": [
                a | {"contribution": 3 * of_a, "share": share},
                b | rest | {"components": [c | rest]},
            ],
            "monte_carlo": {
                "value": approx(value, abs=0.02),
                "standard_uncertainty": approx(sqrt(variance), rel=0.003),
                "probability": 0.95,
                "interval": [approx(end, abs=0.05) for end in ends],
                "shortest_interval": [approx(end, abs=0.3) for end in ends],
                "gum_validated": True,
                "tolerance": 0.05,
            },
        }

    r = 2 / sqrt(25 * 52)
    drawn = approx(r, abs=0.003)
    return keycomp.combine(request), at_one_point(
        **measurand(1, 1),
        outputs=[{"name": "s"} | measurand(1, 1), {"name": "d"} | measurand(2, -1)],
        output_correlation={
            "names": ["s", "d"],
            "matrix": [[1, r], [r, 1]],
            "monte_carlo": [[1, drawn], [drawn, 1]],
        },
    )


def audit():
    """Half a step of 0.2 in each of two values moves their difference by 0.2."""
    row = {"table": "3", "quantity": "pairwise", "point": "P", "lab": "A", "other": "B"}
    rows = [row | {"field": "value", "printed": text} for text in ("-3.00", "-3.10", "3.00")]
    request = {
        "comparison": {"results": [result("A", 1, 2, point="P"), result("B", 4, 2, point="P")]},
        "printed": rows,
        "input_resolution": {"value": 0.2, "uncertainty": 0},
    }
    verdicts = [("agrees", None, 0), ("rounding", None, 0.1), ("differs", "sign", 6)]
    message = "The number was printed with the opposite sign; it should be reversed."
    return keycomp.audit(request), {
        "summary": {"agrees": 1, "rounding": 1, "differs": 1},
        "causes": [{"explanation": "sign", "message": message, "findings": [2]}],
        "findings": [
            each
            | {"recomputed": -3, "allowance": 0.205, "verdict": verdict, "explanation": slip}
            | {"severity": miss / 0.205}
            for each, (verdict, slip, miss) in zip(rows, verdicts, strict=True)
        ],
    }


def methods():
    """χ² about the mean 3 is 50. The median is 2, and the mean distance from it 12/5."""
    values = [0, 1, 2, 3, 9]
    answer = keycomp.compare_methods({"results": [result(f"L{x}", x, 1) for x in values]})
    [point] = answer.points
    wanted = {("weighted_mean", "stepwise"), ("mandel_paule", None), ("assigned", None)}
    point.methods = [m for m in point.methods if (m.method, m.options.get("exclusion")) in wanted]
    shapiro, skew = stats.shapiro(values), sqrt(5 / (math.pi / 2 - 1)) / (sqrt(math.pi / 2) * 2.2)
    needs_values = "It needs values. Make it the request's own method to include it."
    return answer, at_one_point(
        homogeneity=chi_squared(50, 4),
        normality={"name": "Shapiro-Wilk", "statistic": shapiro.statistic, "reason": None}
        | {"p_value": shapiro.pvalue, "passed": True},
        symmetry={"name": "Miao-Gel-Gastwirth", "statistic": skew, "passed": True},
        methods=[
            {"method": "weighted_mean", "options": {"exclusion": "stepwise"}, "applicable": True}
            | {"reference_values": [quantity(1.5, 0.25)], "excluded": [{"lab": "L9"}]}
            | {"discrepant_labs": ["L9"]},
            {"method": "mandel_paule", "dark_uncertainty": sqrt(11.5), "discrepant_labs": []},
            {"method": "assigned", "applicable": False, "reason": needs_values},
        ],
        recommended={
            "reference": {"method": "hierarchical_bayes", "effects": "gaussian"},
            "reason": Containing("scatter more than their uncertainties (χ², p = 3.6e-10)"),
        },
    )


class Containing(str):
    __hash__ = str.__hash__

    def __eq__(self, other):
        return str(self) in other


CASES = [
    *(one_artefact, provenance, two_artefacts, results_left_out, dark_uncertainty, intervals),
    *(no_uncertainties, stability, trend, link, budget, audit, methods),
]


def declaring_model(model, name):
    return next(
        each for each in reversed(model.__mro__) if name in getattr(each, "model_fields", ())
    )


def compare(actual, expected, checked, path=""):
    """Assert all that is expected, and add to `checked` the fields that this covers."""
    if isinstance(expected, dict):
        for name, each in expected.items():
            if isinstance(actual, BaseModel):
                checked.add((declaring_model(type(actual), name).__name__, name))
            compare(dict(actual)[name], each, checked, f"{path}/{name}")
    elif isinstance(expected, list):
        assert len(actual) == len(expected), path
        for index, each in enumerate(expected):
            compare(actual[index], each, checked, f"{path}/{index}")
    elif isinstance(expected, int | float) and not isinstance(expected, bool):
        assert actual == approx(expected, rel=1e-9, abs=1e-12), path
    else:
        assert expected == actual, path


@pytest.mark.parametrize("case", CASES)
def test_an_answer_is_what_is_worked_out_by_hand(case):
    compare(*case(), checked=set())


def fields_within(annotation, seen):
    if isinstance(annotation, type) and issubclass(annotation, Output) and annotation not in seen:
        seen.add(annotation)
        for name, field in annotation.model_fields.items():
            yield declaring_model(annotation, name).__name__, name
            yield from fields_within(field.annotation, seen)
    for argument in get_args(annotation):
        yield from fields_within(argument, seen)


def test_no_field_of_an_answer_goes_unchecked():
    checked = set()
    for case in CASES:
        compare(*case(), checked)
    answers = schemas.Evaluation | schemas.Stability | schemas.LinkedComparison
    answers |= schemas.CombinedBudget | schemas.AuditResult | schemas.MethodComparison
    assert set(fields_within(answers, set())) - checked == set()
