"""Correlated cases and degrees of freedom, against MSL's GUM Tree Calculator."""

import itertools
import math

import GTC
import numpy as np
import pytest

import keycomp
from tests.support import by_lab, comparison, component, point, result


def assert_same(quantity, expected, *, dof=False):
    assert quantity.value == pytest.approx(expected.x, rel=1e-9, abs=1e-11)
    assert quantity.standard_uncertainty == pytest.approx(expected.u, rel=1e-9)
    if dof:
        assert (quantity.dof or math.inf) == pytest.approx(expected.df, rel=1e-9)


def best_mean(results):
    covariance = [[GTC.get_covariance(a, b) for a in results] for b in results]
    weights = np.linalg.inv(covariance).sum(axis=0)
    return sum(float(w) * x for w, x in zip(weights / weights.sum(), results, strict=True))


def assert_point(found, results, contributors, *, dof=False):
    reference = best_mean([results[index] for index in contributors])
    assert_same(found.reference_values[0], reference, dof=dof)
    for entry, own in zip(found.degrees_of_equivalence, results, strict=True):
        assert_same(entry, own - reference, dof=dof)
    for i, j in itertools.combinations(range(len(results)), 2):
        pair = results[i] - results[j]
        assert found.pairwise.value[i][j] == pytest.approx(pair.x)
        assert found.pairwise.standard_uncertainty[i][j] == pytest.approx(pair.u, rel=1e-9)
        if dof:
            k = GTC.reporting.k_factor(pair.df, 95)
            assert found.pairwise.expanded_uncertainty[i][j] == pytest.approx(k * pair.u, rel=1e-8)


@pytest.mark.parametrize("seed", range(5))
def test_listed_correlations(seed):
    generator = np.random.default_rng(seed)
    values, u = generator.normal(size=6), generator.uniform(0.3, 2, 6)
    results = [GTC.ureal(x, s, independent=False) for x, s in zip(values, u, strict=True)]
    correlations = []
    for i, j in ((0, 1), (1, 2), (2, 5), (3, 4)):
        GTC.set_correlation(r := generator.uniform(-0.45, 0.45), results[i], results[j])
        correlations.append({"labs": [f"L{i}", f"L{j}"], "coefficient": r})
    reference = {"labs": ["L0", "L1", "L2", "L3"]}
    found = point(comparison(values, u, correlations=correlations, reference=reference))
    assert_point(found, results, range(4))


@pytest.mark.parametrize("seed", range(5))
def test_welch_satterthwaite(seed):
    generator = np.random.default_rng(seed)
    values, u = generator.normal(size=5), generator.uniform(0.3, 2, 5)
    dof = [*generator.uniform(2, 30, 4), math.inf]
    options = {"reference": {"labs": ["L0", "L1", "L4"]}, "coverage": {"probability": 0.95}}
    results = [GTC.ureal(*row) for row in zip(values, u, dof, strict=True)]
    assert_point(point(comparison(values, u, dof, **options)), results, (0, 1, 4), dof=True)


def test_traceability_is_an_inherited_error():
    """L0 is the source of L1 and L2, and L2 that of L3. L4 and L5 share a source outside."""

    def error(u):
        return GTC.ureal(0, u)

    root, outside = error(1.0), error(1.0)
    second = root + error(1.5)
    errors = [root, root + error(0.8), second, second + error(0.6)]
    errors += [0.5 * outside + error(1.0), 0.9 * outside + error(0.4)]
    results = [x + e for x, e in zip([0.1, 0.9, -1.2, 0.4, 1.5, -0.3], errors, strict=True)]
    links = [{"lab": f"L{a}", "source": f"L{b}"} for a, b in ((3, 2), (1, 0), (2, 0))]
    links += [
        {"lab": f"L{a}", "source": "BIPM", "shared_uncertainty": s} for a, s in ((4, 0.5), (5, 0.9))
    ]
    request = comparison([r.x for r in results], [r.u for r in results], traceability=links)
    assert_point(
        point(request | {"reference": {"labs": ["L1", "L3", "L4", "L5"]}}), results, (1, 3, 4, 5)
    )


def test_a_shared_uncertainty_is_the_part_of_the_source_that_is_passed_on():
    part = GTC.ureal(0, 0.6)
    source = part + GTC.ureal(1, 0.8)
    results = [source, part + GTC.ureal(2, 1.0), source + GTC.ureal(-1, 0.5)]
    links = [
        {"lab": "L1", "source": "L0", "shared_uncertainty": 0.6},
        {"lab": "L2", "source": "L0"},
    ]
    request = comparison([r.x for r in results], [r.u for r in results], traceability=links)
    assert_point(point(request | {"reference": {"labs": ["L0", "L1"]}}), results, (0, 1))


def test_corrections_drift_and_repeats_that_share_type_b():
    linear, square, rate = GTC.ureal(2.0, 0.1), GTC.ureal(-0.5, 0.05), GTC.ureal(0.3, 0.2)
    type_b = {"A": GTC.ureal(0, 0.4), "B": GTC.ureal(0, 0.7), "C": GTC.ureal(0, 0.2)}
    # Laboratory, value, type A, temperature, date, and its days from the reference date.
    rows = [
        ("A", 1.0, 0.1, 24.0, "2019-01-01", -365),
        ("B", -0.5, 0.3, 22.5, "2020-07-01", 182),
        ("A", 2.5, 0.2, 23.5, "2021-01-01", 366),
        ("C", 0.2, 0.5, 23.0, "2019-10-01", -92),
    ]
    corrected = {lab: [] for lab in type_b}
    for lab, x, a, t, _, days in rows:
        effects = linear * (t - 23) + square * (t - 23) ** 2 + rate * days / 365.25
        corrected[lab].append(GTC.ureal(x, a) + type_b[lab] + GTC.ureal(0, 0.15) - effects)
    thermal = {"condition": "t", "reference_value": 23}
    request = {
        "results": [
            {"lab": lab, "value": x, "type_a": a, "type_b": type_b[lab].u, "date": date}
            | {"conditions": {"t": t}}
            for lab, x, a, t, date, _ in rows
        ],
        "same_lab_correlation": "type_b",
        "corrections": [
            thermal | {"coefficient": 2.0, "coefficient_uncertainty": 0.1},
            thermal | {"coefficient": -0.5, "coefficient_uncertainty": 0.05, "power": 2},
        ],
        "drift": {
            "reference_date": "2020-01-01",
            "rates": [{"rate": 0.3, "rate_uncertainty": 0.2, "instability": 0.15}],
        },
    }
    means = [sum(own) / len(own) for own in corrected.values()]
    found = point(request)
    for entry, expected in zip(found.corrected_results, means, strict=True):
        assert_same(entry, expected)
    assert_point(found, means, range(3))


@pytest.mark.parametrize("order", [1, -1])
def test_a_chain_of_bridges_in_either_order(order):
    rows = [("P", "first", 1.0), ("P", "second", 4.0), ("Q", "second", 4.6), ("Q", "third", -2.0)]
    rows += [("R", "third", -2.3)]
    p1, p2, q2, q3, r3 = (GTC.ureal(value, 0.2 + 0.1 * n) for n, (*_, value) in enumerate(rows))
    bridges = [
        {"lab": "P", "from_artefact": "second", "to_artefact": "first"},
        {"lab": "Q", "from_artefact": "third", "to_artefact": "second"},
    ]
    results = [result(lab, x, 0.2 + 0.1 * n, artefact=a) for n, (lab, a, x) in enumerate(rows)]
    found = point({"results": results, "bridges": bridges[::order], "same_lab_correlation": 0})
    assert found.reference_values[0].artefact == "first"
    assert_point(found, [p1, q2 + p1 - p2, r3 + q2 - q3 + p1 - p2], range(3))


def test_link_with_degrees_of_freedom():
    regional = [result("A", 1, 0.5, dof=5), result("B", 2, 0.8, dof=9), result("C", -1, 1, dof=4)]
    key = [result("A", 0.4, 0.6, dof=7), result("B", 1.1, 0.3), result("K", 3, 0.9, dof=6)]

    def fresh(entry):
        return GTC.ureal(entry["value"], entry["standard_uncertainty"], entry.get("dof", math.inf))

    offset = best_mean([fresh(key[i]) - fresh(regional[i]) for i in (0, 1)])
    [found] = keycomp.link({"regional": regional, "key": key}).points
    assert_same(found.offset, offset, dof=True)
    assert_same(by_lab(found.degrees_of_equivalence)["C"], fresh(regional[2]) + offset, dof=True)
    [pair] = found.cross_pairs
    assert (pair.lab, pair.other) == ("C", "K")
    assert_same(pair, fresh(regional[2]) + offset - fresh(key[2]), dof=True)


FORMULAS = [
    "a * b / c - 3",
    "sqrt(a) * exp(-b) + log(c) - log10(a)",
    "sin(a) * cos(b) + tan(c) ** 2",
    "asin(b) + acos(c / 4) * atan(a)",
    "sinh(b) / cosh(c) - tanh(a)",
    "a ** b - 2 ** -c + (-a) ** 2",
    "atan2(a, -b) * abs(b - c) * pi",
    "-a ** 2 / b / c - b - -c",
]


@pytest.mark.parametrize("formula", FORMULAS)
@pytest.mark.parametrize("correlation", [0, -0.6])
def test_models(formula, correlation):
    stated = {"a": (2.5, 0.1, 4.0), "b": (0.4, 0.02, 11.0), "c": (1.3, 0.05, math.inf)}
    inputs = {
        name: GTC.ureal(x, u, independent=False) if correlation else GTC.ureal(x, u, dof)
        for name, (x, u, dof) in stated.items()
    }
    if correlation:
        GTC.set_correlation(correlation, inputs["a"], inputs["c"])
    expected = eval(formula, vars(GTC) | {"abs": GTC.magnitude, "pi": math.pi} | inputs)
    components = [
        component(name, x.u, value=x.x, dof=None if math.isinf(x.df) else x.df)
        for name, x in inputs.items()
    ]
    correlations = [{"components": ["a", "c"], "coefficient": correlation}]
    [found] = keycomp.combine(
        {"components": components, "model": formula, "correlations": correlations}
    ).points
    assert_same(found.combined, expected, dof=True)
    for line in found.components:
        assert line.sensitivity == pytest.approx(
            GTC.reporting.sensitivity(expected, inputs[line.name]), rel=1e-12
        )
