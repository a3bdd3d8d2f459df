"""Results that state no uncertainty."""

import math
import statistics

import pytest

import keycomp
from keycomp import examples
from keycomp.reports.formats.request_workbook import request_workbook
from keycomp.reports.render import render
from keycomp_schemas import Comparison, ReportOptions
from tests.support import by_lab, codes, point, refusal, result

approx = pytest.approx
VALUES = [8.35, 10.25, 11.22, 9.7, 9.19, 10.75, 10.3, 15.9]
PLAIN = [{"lab": f"P{index}", "value": value} for index, value in enumerate(VALUES)]
MIXED = [result("P0", VALUES[0], 0.4), result("P1", VALUES[1], 0.3), *PLAIN[2:]]
BY_SCATTER = {"method": "mean", "uncertainty": "dispersion"}
ASSIGNED = {"method": "assigned", "values": [{"value": 10, "standard_uncertainty": 0.3}]}


@pytest.mark.parametrize(("shift", "factor"), [(0, 1), (1e7, 1), (0, 1e-40), (0, 1e40)])
def test_the_mean_scores_by_the_standard_deviation(shift, factor):
    results = [each | {"value": factor * (each["value"] + shift)} for each in PLAIN]
    answer = keycomp.evaluate({"results": results, "reference": BY_SCATTER})
    mean, s, [found] = statistics.mean(VALUES), statistics.stdev(VALUES), answer.points
    [reference] = found.reference_values
    assert reference.standard_deviation / factor == approx(s)
    assert (reference.standard_uncertainty / factor, reference.dof) == approx((s / 8**0.5, 7))
    assert [each.z for each in found.scores] == approx([(x - mean) / s for x in VALUES])
    assert found.scores[0].z_prime == approx((VALUES[0] - mean) / s / math.sqrt(9 / 8))
    assert (found.consistency, found.degrees_of_equivalence, answer.warnings) == (None, [], [])


def test_those_with_an_uncertainty_keep_their_equivalence_pairs_and_test():
    answer = keycomp.evaluate({"results": MIXED, "reference": BY_SCATTER})
    [found] = answer.points
    variance = statistics.variance(VALUES) / 8
    assert [lab.standard_uncertainty**2 for lab in found.degrees_of_equivalence] == approx(
        [(1 - 2 / 8) * u**2 + variance for u in (0.4, 0.3)]
    )
    assert found.pairwise.labs == [each.lab for each in found.corrected_results] == ["P0", "P1"]
    assert found.pairwise.standard_uncertainty[0][1] == approx(0.5)
    assert (found.consistency.chi_squared, found.consistency.dof) == approx(((1.9 / 0.5) ** 2, 1))
    assert len(found.scores) == 8
    assert "no_uncertainty" in codes(answer)


def test_leaving_one_out_takes_the_others_scale():
    reference = BY_SCATTER | {"leave_one_out": True}
    *others, last = VALUES
    z = point({"results": PLAIN, "reference": reference}).scores[-1].z
    assert z == approx((last - statistics.mean(others)) / statistics.stdev(others))


def test_a_stated_standard_deviation_comes_first_and_only_scored_points_have_scores():
    results = [each | {"point": name} for name in "pq" for each in PLAIN]
    results += [result(f"P{index}", VALUES[index], 1, point="r") for index in range(4)]
    request = {"results": results, "reference": {"method": "sample_median"}}
    p, q, r = keycomp.evaluate(
        request | {"proficiency": [{"point": "p", "standard_deviation": 2}]}
    ).points
    assert p.scores[0].z == approx((8.35 - 10.275) / 2)
    assert q.scores[0].z == approx((8.35 - 10.275) / q.reference_values[0].standard_deviation)
    assert r.scores is None


def test_with_no_scale_at_all_there_are_only_differences():
    answer = keycomp.evaluate({"results": PLAIN, "reference": ASSIGNED})
    first = answer.points[0].scores[0]
    assert (first.difference, first.z, first.z_prime) == (approx(-1.65), None, None)
    assert codes(answer) == {"no_proficiency"}


@pytest.mark.parametrize("method", ["weighted_mean", "reml", "laboratory_effects"])
def test_an_outsider_on_two_artefacts_has_the_plain_mean_of_its_corrected_differences(method):
    results = [
        result(lab, 10 * index, 1, artefact=name, conditions={"t": 20})
        for index, name in enumerate("xy")
        for lab in "AB"
    ]
    results += [
        {"lab": "C", "artefact": name, "value": value, "conditions": {"t": 22}}
        for name, value in (("x", 2), ("y", 16))
    ]
    request = {
        "results": results,
        "same_lab_correlation": 0,
        "reference": {"method": method, "labs": ["A", "B"]},
        "corrections": [{"condition": "t", "reference_value": 20, "coefficient": 0.5}],
        "proficiency": [{"standard_deviation": 2}],
    }
    found = point(request)
    score = by_lab(found.scores)["C"]
    assert (score.difference, score.z_prime) == approx((3, 3 / math.sqrt(4 + 1 / 4)))
    assert [each.value for each in found.reference_values] == approx([0, 10], abs=1e-12)


BRIDGED = [
    {"lab": "P", "artefact": "x", "value": 1},
    result("P", 1, 1, artefact="y"),
    result("A", 1, 1, artefact="y"),
]


@pytest.mark.parametrize(
    ("fields", "pointer", "words"),
    [
        ({"results": MIXED}, "/results/2", "none for P2, P3"),
        ({"results": PLAIN, "reference": {"method": "mean"}}, "/results/0", "algorithm_a"),
        ({"results": [PLAIN[0] | {"dof": 3}], "reference": ASSIGNED}, "/results/0", "dof belongs"),
        (
            {"results": [MIXED[0], PLAIN[0]], "reference": ASSIGNED},
            "/results/1/standard_uncertainty",
            "only some have an uncertainty",
        ),
        (
            {
                "results": BRIDGED,
                "reference": ASSIGNED,
                "bridges": [{"lab": "P", "from_artefact": "y", "to_artefact": "x"}],
            },
            "/results/0",
            "carries others over",
        ),
    ],
)
def test_an_uncertainty_that_is_needed_is_asked_for(fields, pointer, words):
    fault = refusal(keycomp.evaluate, fields)
    assert fault.pointer == pointer
    assert words in fault.message


def test_every_route_takes_them(http):
    request = examples.request("iso-13528-e3")
    answers = {
        route: http.post(f"/v1/{route}", json=request).raise_for_status().json()
        for route in (
            "reference-value",
            "degrees-of-equivalence",
            "pairwise-equivalence",
            "method-comparison",
        )
    }
    reference, scored, pairs, methods = (each["points"][0] for each in answers.values())
    # ISO 13528 prints s* = 0.0395.
    assert reference["reference_values"][0]["standard_deviation"] == approx(0.0395, abs=5e-5)
    assert len(scored["scores"]) == len(request["results"])
    assert pairs["pairwise"]["labs"] == []
    assert answers["pairwise-equivalence"]["warnings"][0]["code"] == "no_uncertainty"
    assert methods["recommended"]["reference"] == {"method": "algorithm_a"}


@pytest.mark.parametrize("method", ["weighted_difference", "least_squares"])
def test_a_link_says_whom_it_leaves_out(method):
    regional = {"results": MIXED, "reference": ASSIGNED}
    link = {"method": method, "link_correlation": 0, "key": [result("P0", 0, 1)]}
    answer = keycomp.link(link | {"regional_comparison": regional})
    assert [lab.lab for lab in answer.points[0].degrees_of_equivalence] == ["P0", "P1"]
    assert "no_uncertainty" in codes(answer)


def test_a_score_can_be_audited():
    request = {"results": PLAIN, "reference": ASSIGNED, "proficiency": [{"standard_deviation": 2}]}
    printed = [
        {"quantity": "score", "lab": "P0", "field": "z", "printed": text}
        for text in ("-0.82", "0.82")
    ]
    findings = keycomp.audit({"comparison": request, "printed": printed}).findings
    assert [(each.verdict, each.explanation) for each in findings] == [
        ("agrees", None),
        ("differs", "sign"),
    ]


def test_a_table_and_the_workbook_hold_them():
    table = "Laboratory,Value\n" + "".join(f"{each['lab']},{each['value']}\n" for each in PLAIN)
    imported = keycomp.import_table(table.encode())
    assert imported.comparison == Comparison(results=PLAIN)
    assert codes(imported) == {"no_uncertainty"}
    request = Comparison(results=MIXED, reference=BY_SCATTER)
    assert keycomp.import_table(request_workbook(request)).comparison == request


@pytest.mark.parametrize("results", [PLAIN, MIXED])
def test_each_format_of_report_has_the_scores(results):
    request = Comparison(
        results=results, reference=ASSIGNED, proficiency=[{"standard_deviation": 2}]
    )
    answer = keycomp.evaluate(request)

    def report(**options):
        return render(request, answer, ReportOptions(**options), keycomp.Limits())

    for form in ("html", "latex", "csv"):
        assert "2.95" in report(format=form).decode()
    assert "|z| is above 2 for 1 of 8 laboratories: P7." in report(format="html").decode()
    assert all(report(format=form).startswith(b"PK") for form in ("docx", "xlsx"))
    assert all(b"P0" in report(format="svg", graph=graph) for graph in ("summary", "equivalence"))
