"""Networks, and the links that they are made of."""

import random

import numpy as np
import pytest
from scipy import stats

import keycomp
from keycomp import examples
from keycomp.reports.formats.request_workbook import request_workbook
from keycomp.reports.render import render
from keycomp_schemas import Link, Network, ReportOptions
from tests.support import codes, printed_rows, refusal, result

approx = pytest.approx
LINKS = [name for name, each in examples.catalogue().items() if each.route == "/v1/link"]


def table(*labs, **more):
    return [result(lab, index, 1, **more) for index, lab in enumerate(labs)]


def as_network(link):
    shared = {name: link[name] for name in ("unit", "coverage", "key") if name in link}
    own = {name: value for name, value in link.items() if name not in shared}
    return shared | {"comparisons": [own | {"name": "Regional"}]}


@pytest.mark.parametrize("name", LINKS)
def test_a_network_of_one_comparison_is_its_link(name):
    link = examples.request(name)
    points = {each.point: each for each in keycomp.network(as_network(link)).points}
    for linked in keycomp.link(link).points:
        point = points.get(linked.point) or points[None]
        assert dict(linked.offset).items() <= dict(point.offsets[0]).items()
        own = [each for each in point.degrees_of_equivalence if each.comparison == "Regional"]
        assert [(d.lab, d.value, d.expanded_uncertainty) for d in own] == [
            (d.lab, d.value, d.expanded_uncertainty)
            for d in linked.degrees_of_equivalence
            if not d.linking
        ]


class ErrorModel:
    """A quantity is its value, then its sensitivity to each independent error of variance 1."""

    def __init__(self):
        self.count = 0

    def new(self, value, u):
        self.count += 1
        quantity = np.zeros(200)
        quantity[0], quantity[self.count] = value, u
        return quantity

    def offset(self, parent, own):
        """From errors of its own, since the reports take it as independent of all results."""
        differences = [
            self.new(parent[lab][0], size(parent[lab])) - self.new(own[lab][0], size(own[lab]))
            for lab in own
            if lab in parent
        ]
        return np.average(differences, axis=0, weights=[size(each) ** -2 for each in differences])


def size(quantity):
    return np.linalg.norm(quantity[1:])


def random_tree(chance):
    """A request, and each entry of its table by comparison and laboratory."""
    model = ErrorModel()

    def measured(labs):
        return {lab: model.new(chance.uniform(-5, 5), chance.uniform(0.3, 3)) for lab in labs}

    def stated(own):
        return [result(lab, each[0], size(each)) for lab, each in own.items()]

    tables, offsets, comparisons = {"Key": measured("ABC")}, {"Key": 0}, []
    expected = {("Key", lab): each for lab, each in tables["Key"].items()}
    for name in map(str, range(chance.randint(1, 6))):
        parent = chance.choice(list(tables))
        linking = chance.sample(list(tables[parent]), chance.randint(1, 2))
        tables[name] = own = measured([*linking, f"P{name}", f"Q{name}"])
        offsets[name] = offsets[parent] + model.offset(tables[parent], own)
        expected |= {(name, lab): own[lab] + offsets[name] for lab in own if lab not in linking}
        comparisons.append({"name": name, "linked_to": parent, "regional": stated(own)})
    chance.shuffle(comparisons)
    request = {"key_name": "Key", "key": stated(tables["Key"]), "comparisons": comparisons}
    return request | {"include": ["pairwise"]}, expected


@pytest.mark.parametrize("seed", range(25))
def test_a_random_tree_against_one_variable_for_each_error(seed):
    request, expected = random_tree(random.Random(seed))
    [point] = keycomp.network(request).points
    found = {(d.comparison, d.lab): d for d in point.degrees_of_equivalence}
    assert found.keys() == expected.keys()
    for key, each in found.items():
        assert (each.value, each.standard_uncertainty) == approx(
            (expected[key][0], size(expected[key]))
        )
    pairs = [[size(expected[first] - expected[second]) for second in found] for first in found]
    assert np.array(point.pairwise.standard_uncertainty) == approx(np.array(pairs))


def test_each_offset_is_a_term_of_welch_satterthwaite():
    later = {"name": "Later", "linked_to": "West", "regional": table("W", "N", dof=4)}
    west = {"name": "West", "regional": table("A", "W", dof=4)}
    request = {"key": table("A", dof=4), "comparisons": [west, later], "include": ["pairwise"]}
    [point] = keycomp.network(request | {"coverage": {"probability": 0.95}}).points
    # N holds five variances of 1, each with 4 degrees of freedom. N − W holds four.
    assert point.degrees_of_equivalence[2].dof == approx(20)
    assert point.pairwise.expanded_uncertainty[2][1] == approx(2 * stats.t.ppf(0.975, 16))


@pytest.mark.parametrize("method", [{}, {"method": "least_squares", "link_correlation": 0.5}])
def test_a_whole_comparison_keeps_its_own_pairs(method):
    whole = {"name": "West", "regional_comparison": {"results": table("A", "V", "W", dof=5)}}
    request = {"key": table("A"), "comparisons": [whole | method], "include": ["pairwise"]}
    [point] = keycomp.network(request | {"coverage": {"probability": 0.95}}).points
    assert point.pairwise.expanded_uncertainty[1][2] == approx(2**0.5 * stats.t.ppf(0.975, 10))


@pytest.mark.parametrize(
    ("parents", "words", "pointer"),
    [
        ([("X", "Y"), ("Y", "Z"), ("Z", "Y")], '"Y" and "Z" go in a circle', "1/linked_to"),
        ([("X", "Wets"), ("West", None)], 'Did you mean "West"', "0/linked_to"),
        ([("X", None), ("X", None)], 'Two comparisons are named "X"', "1/name"),
    ],
)
def test_what_is_no_tree_is_refused(parents, words, pointer):
    comparisons = [{"name": n, "linked_to": to, "regional": table("A")} for n, to in parents]
    fault = refusal(keycomp.network, {"key": table("A"), "comparisons": comparisons})
    assert words in fault.message
    assert fault.pointer == f"/comparisons/{pointer}"


RENAMED = {
    "key": table("A", point="1 kV") + table("A", point="2 kV"),
    "comparisons": [
        {
            "name": "West",
            "regional": table("A", "W", point="1000 V"),
            "point_names": {"1000 V": "1 kV"},
        },
        {
            "name": "Later",
            "linked_to": "West",
            "regional_comparison": {
                "results": table("W", "N", point="1000 V"),
                "reference": {"method": "mean", "labs": ["W"]},
            },
            "linking_labs": ["W"],
        },
    ],
    "include": ["pairwise"],
}


def test_a_point_takes_the_keys_name_through_its_parent():
    points = keycomp.network(RENAMED).points
    assert [(each.point, each.pairwise.labs) for each in points] == [
        ("1 kV", ["A", "W", "N"]),
        ("2 kV", ["A"]),
    ]


@pytest.mark.parametrize("name", ["SIM.EM-K9", "APMP.EM-K9"])
def test_each_comparison_of_the_example_keeps_the_numbers_of_its_own_link(name):
    link = keycomp.link(examples.request(f"{name.lower().replace('.', '-')}-link"))
    expected = {
        (point.point.replace("1000 V", "1 kV"), each.lab): [each.value, each.expanded_uncertainty]
        for point in link.points
        for each in point.degrees_of_equivalence
        if not each.linking
    }
    for point in keycomp.network(examples.request("k9-network")).points:
        for each in point.degrees_of_equivalence:
            if each.comparison == name:
                in_link = expected.pop((point.point, each.lab))
                assert [each.value, each.expanded_uncertainty] == pytest.approx(in_link)
    assert not expected


def test_a_network_opens_from_its_workbook():
    request = Network.model_validate(RENAMED)
    assert keycomp.import_table(request_workbook(request)).network == request


@pytest.mark.parametrize("method", [{}, {"method": "least_squares", "link_correlation": 0.5}])
def test_a_point_that_the_key_lacks_does_not_block_the_others(method):
    low, high = table("A", "B", point="low"), table("A", "B", point="high")
    link = {"key": table("A", point="low")} | method
    with_both = link | {"regional_comparison": {"results": high + low}}
    answer = keycomp.link(with_both)
    assert answer.points == keycomp.link(link | {"regional_comparison": {"results": low}}).points
    assert "unlinked_point" in codes(answer)
    assert b"left out" in render(Link(**with_both), answer, ReportOptions(), keycomp.Limits())


def test_point_names_change_no_number_of_a_link_or_its_audit():
    link, printed = examples.request("sim-em-k6a-link"), printed_rows("sim-em-k6a-link")
    renamed = link | {
        "regional": [each | {"point": f"at {each['point']}"} for each in link["regional"]],
        "point_names": {f"at {each['point']}": each["point"] for each in link["regional"]},
    }
    assert keycomp.link(renamed).points == keycomp.link(link).points
    first, second = (keycomp.audit({"link": each, "printed": printed}) for each in (link, renamed))
    assert first.findings == second.findings


def test_two_points_cannot_take_one_name():
    regional = table("A", point="a") + table("A", point="b")
    link = {"key": table("A", point="b"), "regional": regional, "point_names": {"a": "b"}}
    assert "would both be" in refusal(keycomp.link, link).message


def test_an_answers_degrees_of_equivalence_can_be_linked():
    comparison = {"results": table("A", "B", "C"), "include": ["cmc"]}
    [point] = keycomp.evaluate(comparison).model_dump(mode="json")["points"]
    link = {"key": table("A"), "regional": point["degrees_of_equivalence"]}
    whole = {"key": table("A"), "regional_comparison": comparison}
    assert keycomp.link(link).points == keycomp.link(whole).points
    link["regional"][0]["expanded_uncertainty"] *= 1.5
    assert "is not coverage_factor times u" in refusal(keycomp.link, link).message
