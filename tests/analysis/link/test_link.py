"""Links against closed forms."""

import numpy as np
import pytest

import keycomp
from keycomp import examples
from tests.support import by_lab, codes, comparison, result

approx = pytest.approx


def test_reproducibility_weights_and_consistency():
    request = {
        "method": "reproducibility",
        "regional": [result("A", 1, 9), result("B", 2, 9), result("C", 0, 2)],
        "key": [result("A", 2, 9), result("B", 12, 9)],
        "link_uncertainties": [
            {"reproducibility": 1},
            {"lab": "B", "reproducibility": 1, "key_transfer": 2, "regional_transfer": 2**0.5},
        ],
    }
    answer = keycomp.link(request)
    [found] = answer.points
    assert [lab.weight for lab in found.linking_labs] == approx([0.8, 0.2])
    assert (found.offset.value, found.offset.standard_uncertainty**2) == approx((2.8, 1.6))
    assert found.consistency.chi_squared == approx(81 / 10)
    assert codes(answer) == {"inconsistent"}
    labs = by_lab(found.degrees_of_equivalence)
    assert (labs["C"].value, labs["C"].standard_uncertainty ** 2) == approx((2.8, 5.6))
    assert (labs["B"].linking, labs["B"].key.value, labs["C"].key) == (True, 12, None)


def test_linking_labs_can_be_chosen():
    regional, key = [result("A", 1, 1), result("B", 2, 1)], [result("A", 2, 1), result("B", 9, 1)]
    [found] = keycomp.link({"regional": regional, "key": key, "linking_labs": ["A"]}).points
    assert (found.offset.value, found.cross_pairs) == (1, [])


def test_a_whole_comparison_links_as_its_table_does():
    regional, key = examples.request("sim-em-k6a"), examples.request("sim-em-k6a-link")["key"]
    table = [
        result(d.lab, d.value, d.standard_uncertainty, dof=d.dof, point=point.point)
        for point in keycomp.evaluate(regional).points
        for d in point.degrees_of_equivalence
    ]
    whole = keycomp.link({"regional_comparison": regional, "key": key})
    assert whole.points == keycomp.link({"regional": table, "key": key}).points


def test_least_squares_matches_its_closed_form():
    x, u = np.array([1.0, 2.5, -0.5, 4.0]), np.array([0.5, 0.9, 0.4, 1.2])
    key, key_u, rho = np.array([0.2, 1.9]), np.array([0.6, 0.3]), 0.7
    request = {
        "method": "least_squares",
        "link_correlation": rho,
        "regional_comparison": comparison(x, u),
        "key": [result(f"L{i}", key[i], key_u[i]) for i in (0, 1)],
    }
    [found] = keycomp.link(request).points
    precision = 1 / (key_u**2 + u[:2] ** 2 - 2 * rho * key_u * u[:2])
    weights = precision / precision.sum()
    assert [lab.weight for lab in found.linking_labs] == approx(weights)
    assert found.consistency.chi_squared == approx(
        np.diff(key - x[:2])[0] ** 2 / (1 / precision).sum()
    )
    for i in (2, 3):
        linked = found.degrees_of_equivalence[i]
        assert linked.value == approx(x[i] + weights @ (key - x[:2]))
        assert linked.standard_uncertainty**2 == approx(u[i] ** 2 + 1 / precision.sum())
    assert found.offset.value == approx(weights @ (key - x[:2]) + np.average(x, weights=u**-2))


@pytest.mark.parametrize(
    ("name", "linking"),
    [
        ("sim-em-k12", ["NRC", "NIST"]),
        ("ccem-k5-2017", ["PTB", "VSL"]),
        ("sim-em-k1", ["NIST", "NRC"]),
    ],
)
def test_least_squares_does_not_depend_on_who_sets_the_regional_reference(name, linking):
    regional = examples.request(name)
    points = dict.fromkeys(entry["point"] for entry in regional["results"])
    key = [result(lab, n, 2 + n, point=p) for p in points for n, lab in enumerate([*linking, "K"])]
    own = regional.get("reference", {})
    choices = [own, own | {"labs": linking[:1]}, own | {"labs": [*linking, "INMETRO"]}]
    if "pilot" not in own:
        assigned = {"method": "assigned", "values": [{"value": 3, "standard_uncertainty": 1}]}
        choices += [{"method": "mean"}, assigned]

    def linked(reference):
        request = {"method": "least_squares", "link_correlation": 0.5, "key": key}
        answer = keycomp.link(
            request | {"regional_comparison": regional | {"reference": reference}}
        )
        entries = [e for p in answer.points for e in (*p.degrees_of_equivalence, *p.cross_pairs)]
        return np.array([(entry.value, entry.standard_uncertainty) for entry in entries])

    first, *others = map(linked, choices)
    for other in others:
        assert other == approx(first, rel=1e-9, abs=1e-9)
