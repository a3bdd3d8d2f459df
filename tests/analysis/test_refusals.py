"""Bad input gets a 422 that points at the place and names the cause."""

import json
import math

import pytest

import keycomp
from tests.support import comparison, component, refusal, result

TWO = comparison([1, 2], [1, 2])
FOUR = comparison([1, 2, 3, 9], [1, 2, 3, 4])
RATE = {"rate": 1, "rate_uncertainty": 0, "instability": 0}
DATED = [result("A", 1, 1, point="p", artefact="x", date=f"202{n}-01-01") for n in range(3)]
ON_TWO = [
    result(lab, 1, 1, artefact=artefact, point="p") for lab, artefact in ("Ax", "Ay", "Bx", "By")
]
TREND = {"method": "linear_trend", "pilot": "A"}
LINK = {"regional": [result("A", 1, 1)], "key": [result("A", 1, 1)]}


def one(**fields):
    return {"results": [{"lab": "NIST", "point": "1 kHz", "value": 1} | fields]}


def tied(*coefficients):
    pairs = (["L0", "L1"], ["L1", "L2"], ["L0", "L2"])
    return {
        "correlations": [
            {"labs": p, "coefficient": r} for p, r in zip(pairs, coefficients, strict=False)
        ]
    }


def traced(*links):
    return {"traceability": [{"lab": lab, "source": source} for lab, source in links]}


def drifting(results, **drift):
    return {
        "results": results,
        "same_lab_correlation": 0,
        "drift": {"reference_date": "2020-01-01"} | drift,
    }


COMPARISONS = [
    (one(value=math.nan, standard_uncertainty=1), "/results/0/value", ["NIST", "1 kHz", "finite"]),
    (one(standard_uncertainty=math.inf), "/results/0/standard_uncertainty", ["finite"]),
    (one(value=True, standard_uncertainty=1), "/results/0/value", ["number"]),
    (one(value="1", standard_uncertainty=1), "/results/0/value", ["quotes"]),
    (one(value=10**400, standard_uncertainty=1), "/results/0/value", ["too large"]),
    (one(standard_uncertainty=0), "/results/0", ["NIST", "greater than zero"]),
    (one(standard_uncertainty=-1), "/results/0/standard_uncertainty", ["at least 0"]),
    (one(standard_uncertainty=1e-200), "/results/0", ["between"]),
    (one(expanded_uncertainty=1), "/results/0", ["coverage_factor"]),
    (one(standard_uncertainty=1, type_a=1, type_b=1), "/results/0", ["exactly one"]),
    (one(standard_uncertanty=1), "/results/0/standard_uncertanty", ['mean "standard_uncertainty"']),
    (one(standard_uncertainty=1, date=43831), "/results/0/date", ["year-month-day"]),
    (
        one(standard_uncertainty=1, dof=1e-5) | {"coverage": {"probability": 0.95}},
        "",
        ["1 kHz", "range"],
    ),
    (TWO | {"reference": {"labs": ["L0", "l1"]}}, "/reference/labs/1", ['Did you mean "L1"']),
    (TWO | {"reference": {"pilot": "L0"}}, "/reference", ["belongs to linear_trend"]),
    (TWO | {"same_lab_correlation": 2}, "/same_lab_correlation", ["0 to 1"]),
    (TWO | {"coverage": {"probability": 95}}, "/coverage/probability", ["less than 1"]),
    (TWO | tied(0.1, 0.1), "/correlations/1/labs/1", ["L2"]),
    (TWO | traced(("L0", "PTB")), "/traceability/0/source", ["shared_uncertainty"]),
    (TWO | traced(("L0", "L1"), ("L1", "L0")), "/traceability/1", ["L0 → L1 → L0"]),
    (TWO | traced(("L0", "L1")), "/traceability", ["L0 and L1", "less than it inherits"]),
    (FOUR | tied(0.9, 0.9, -0.9), "/correlations", ["L0, L1 and L2", "impossible"]),
    (TWO | tied(1), "/reference", ["L0 and L1", "singular"]),
    ({"results": DATED}, "/same_lab_correlation", ['A has 3 results at "p"']),
    ({"results": DATED, "same_lab_correlation": "type_b"}, "/results/0/type_b", ["type_b"]),
    (
        {"results": [result("A", 1, 1, point="p"), result("B", 1, 1)]},
        "/results/1/point",
        ["no point"],
    ),
    (
        {"results": [*ON_TWO, result("C", 1, 1, point="p")]},
        "/results/4/artefact",
        ["C", "no artefact"],
    ),
    (
        {
            "results": [result("A", 1, 1, point="p"), result("B", 1, 1, point="q")],
            "reference": {"labs": ["A"]},
        },
        "/reference/labs",
        ['"q"', "No laboratory contributes"],
    ),
    (
        {"results": ON_TWO[:3], "same_lab_correlation": 0, "reference": {"labs": ["B"]}},
        "/reference/labs",
        ['artefact "y"', '"p"', "(A)"],
    ),
    (
        {"results": [*ON_TWO[:3], ON_TWO[3] | {"value": 2}], "same_lab_correlation": 1},
        "/same_lab_correlation",
        ['artefact "x"', '"p"', "contradict"],
    ),
    (
        TWO | {"reference": {"labs": ["L0"], "leave_one_out": True}},
        "/reference/leave_one_out",
        ["L0"],
    ),
    (
        {
            "results": ON_TWO[:3],
            "same_lab_correlation": 0,
            "bridges": [{"lab": "B", "from_artefact": "y", "to_artefact": "x"}],
        },
        "/bridges/0",
        ["B", '"y"', '"p"'],
    ),
    (drifting(ON_TWO, rates=[RATE]), "/results/0/date", ['A on artefact "x" at "p"']),
    (drifting(DATED, rates=[RATE | {"point": "q"}]), "/drift", ['artefact "x" at "p"']),
    (
        drifting(DATED, stability=[{"date": f"202{n % 2}-01-01", "value": n} for n in range(4)]),
        "/drift/stability/0",
        ['artefact "x" at "p"', "2 dates"],
    ),
    (
        {
            "results": ON_TWO[:1],
            "corrections": [{"condition": "t", "reference_value": 23, "coefficient": 1}],
        },
        "/results/0/conditions",
        ['A on artefact "x" at "p"', "conditions: t"],
    ),
    (
        {"results": DATED[:2], "reference": TREND},
        "/reference/pilot",
        ["A", 'artefact "x" at "p"', "three"],
    ),
    (
        {"results": DATED, "reference": TREND, "same_lab_correlation": 1},
        "/same_lab_correlation",
        ["independent"],
    ),
    (
        FOUR | tied(0.5) | {"reference": {"method": "dersimonian_laird"}},
        "/reference",
        ["L0 and L1", "correlated"],
    ),
    (
        FOUR | tied(0.5) | {"reference": {"exclusion": "largest_consistent_subset"}},
        "/reference",
        ["correlated"],
    ),
    (
        {"results": ON_TWO, "same_lab_correlation": 0, "reference": {"method": "median"}},
        "/reference",
        ["one artefact"],
    ),
    (TWO | {"reference": {"method": "hierarchical_bayes"}}, "/reference", ["3 or more"]),
    (
        TWO | {"reference": {"method": "median"}, "monte_carlo": {"draws": 1e9}},
        "/monte_carlo/draws",
        ["max_draws"],
    ),
    (TWO | {"reference": {"method": "median"}, "include": ["sensitivity"]}, "/include", ["median"]),
    (
        TWO | {"reference": {"method": "linear_pool", "weights": {"L0": 1}}},
        "/reference/weights",
        ["L1"],
    ),
    (
        comparison(
            [1, 2], [1, 1], [0.4, 9], reference={"method": "dersimonian_laird", "bootstrap": True}
        ),
        "/reference",
        ["L0", "more than 0.5"],
    ),
    (comparison([0, 1], [1e-90, 1]), "/results/1", ["L1", "exponents"]),
    (comparison([1.25, 1.25], [1, 1e-17]), "/results/1/value", ["L1", "2.2e-16", "nominal"]),
]
LINKS = [
    (LINK | {"key": [result("B", 1, 1)]}, "/key", ["no linking laboratory"]),
    (LINK | {"linking_labs": ["Z"]}, "/linking_labs/0", ["Z"]),
    (LINK | {"key": LINK["key"] * 2}, "/key/1", ["A has two"]),
    (LINK | {"method": "least_squares"}, "", ["regional_comparison"]),
    (LINK | {"method": "reproducibility"}, "", ["link_uncertainties"]),
    ({"regional": [result("A", 1, 0)], "key": [result("A", 1, 0)]}, "/key", ["no uncertainty"]),
    (
        {"key": LINK["key"], "regional_comparison": {"results": DATED}},
        "/regional_comparison/same_lab_correlation",
        ["A has 3"],
    ),
]
NESTED_READINGS = {"name": "h", "components": [{"name": "x", "observations": [1, 2]}]}
ABC = [component(name, 1, value=1) for name in "abc"]
BUDGETS = [
    ({"components": [{"name": "x", "half_width": 1}]}, "/components/0", ["(x)", "distribution"]),
    (
        {"components": [{"name": "x", "observations": [1]}]},
        "/components/0/observations",
        ["at least 2"],
    ),
    ({"components": ABC * 2}, "/components/3/name", ['"a"']),
    (
        {"components": ABC, "correlations": [{"components": ["a", "d"], "coefficient": 1}]},
        "/correlations/0/components/1",
        ['"d"'],
    ),
    (
        {
            "components": ABC,
            "correlations": [
                {"components": list(p), "coefficient": -0.9} for p in ("ab", "bc", "ac")
            ],
        },
        "/correlations",
        ['"a", "b" and "c"'],
    ),
    (
        {"components": [component("a", 1, sensitivity=2)], "model": "a"},
        "/components/0/sensitivity",
        ["model"],
    ),
    ({"components": ABC, "model": "sqrt(a)", "monte_carlo": {}}, "/model", ["sqrt", "draws"]),
    ({"components": ABC, "monte_carlo": {"draws": 1e12}}, "/monte_carlo/draws", ["max_draws"]),
    (
        {"components": [{"name": "g", "value": 1, "components": [NESTED_READINGS]}]},
        "/components/0/value",
        ['"g"', "observations"],
    ),
]
CASES = [
    pytest.param(route, *case, id=f"{route} {index} {case[1]}")
    for route, cases in (("evaluation", COMPARISONS), ("link", LINKS), ("budget", BUDGETS))
    for index, case in enumerate(cases)
]


@pytest.mark.parametrize(("route", "body", "pointer", "words"), CASES)
def test_refusal(http, route, body, pointer, words):
    response = http.post(f"/v1/{route}", content=json.dumps(body))
    assert (response.status_code, response.headers["content-type"]) == (
        422,
        "application/problem+json",
    )
    problem = response.json()
    assert problem.keys() == {"type", "title", "status", "detail", "errors"}
    assert problem["errors"][0]["pointer"] == pointer
    for word in words:
        assert word in problem["detail"]


@pytest.mark.parametrize(
    ("body", "words"),
    [
        (b"", "empty"),
        (b'{"results": [', "line 1"),
        (b'{"name": "a", "name": "b"}', "duplicate"),
        (b'{"name": "\xb5"}', "UTF-8"),
        (b'{"name": "\\ud800"}', "JSON"),
        (b"[" * 5000, "JSON"),
        (b"[1]", "object"),
    ],
    ids=lambda each: str(each)[:20],
)
def test_bodies_that_are_no_request(http, body, words):
    response = http.post("/v1/evaluation", content=body)
    assert response.status_code == 422
    assert words in response.json()["detail"]


def test_one_name_where_a_list_is_due_is_shown_as_a_list():
    fault = refusal(keycomp.evaluate, comparison([1, 2], [1, 1], reference={"labs": "L0"}))
    assert fault.pointer == "/reference/labs"
    assert '["L0"]. In R, wrap the name in I()' in fault.message
