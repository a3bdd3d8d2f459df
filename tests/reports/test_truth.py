"""What a report states, held against the answer: for every example, and for random requests."""

import re
from decimal import Decimal
from functools import cache

import pytest

import keycomp
from keycomp import examples
from tests.analysis.random_requests import random_request
from tests.reports.reading import Report, number, plain
from tests.support import WITH_PRINTED_NUMBERS, comparison, component, printed_rows

MARKS = "*†‡§¶"


def evaluates(request):
    try:
        return bool(keycomp.evaluate(request))
    except keycomp.InputError:
        return False


def of_route(route):
    return [name for name, each in examples.catalogue().items() if each.route == route]


def request_of(case):
    return random_request(case) if isinstance(case, int) else examples.request(case)


@cache
def report_of(case):
    return Report(request_of(case))


COMPARISONS = [*of_route("/v1/evaluation"), *(n for n in range(30) if evaluates(random_request(n)))]
each_comparison = pytest.mark.parametrize("case", COMPARISONS)
each_case = pytest.mark.parametrize("case", dict.fromkeys([*examples.catalogue(), *COMPARISONS]))


def names_in(case):
    """One of CCT-K7's has a star of its own."""
    return {result["lab"] for result in request_of(case).get("results", ())}


def shows(text, value):
    """Whether this is the value, rounded to the last digit that is shown."""
    digits = Decimal(text.replace("−", "-").rstrip(MARKS))
    place = digits.as_tuple().exponent
    if "." not in text and "e" not in text:
        # 1200 may be rounded to hundreds.
        place = digits.normalize().as_tuple().exponent if digits else 2
    return abs(float(digits) - value) <= 0.5000001 * 10.0**place


def named_in(words, labs):
    words = re.sub(r'"[^"]*"', "", words or "")
    return {lab for lab in labs if re.search(rf"(?<![\w-]){re.escape(lab)}(?![\w-])", words)}


def assert_lists(entries, expected):
    """`expected` has a quantity for each point and laboratory."""
    assert len(entries) == len(expected)
    for entry in entries:
        point, name = entry["Point"], entry["Laboratory"]
        quantity = expected.get((point, name)) or expected[point, name.rstrip(MARKS)]
        assert shows(entry["d"], quantity.value), entry
        assert shows(entry["U"], quantity.expanded_uncertainty), entry


def assert_names_the_discrepant(report, deviations):
    labs = {lab for _, lab in deviations}
    discrepant = {
        lab for (_, lab), d in deviations.items() if abs(d.value) > d.expanded_uncertainty > 0
    }
    if not discrepant:
        assert "No laboratory is discrepant" in report.summary
        return
    words = report.sentence(f"|En| is above 1 for {len(discrepant)} of {len(labs)} laboratories:")
    assert named_in(words, labs) == discrepant


@each_case
def test_a_note_explains_just_the_marks_that_its_table_holds(case):
    for parts in report_of(case).tables:
        cells = [cell for part in parts for row in part.rows for cell in row]
        cells = "".join(cell for cell in cells if cell not in names_in(case))
        note = parts[-1].note
        assert set(MARKS) & set(cells) == set(MARKS) & set(note), parts[0].caption
        assert any(part.has_bold for part in parts) == ("Bold:" in note)


@each_case
def test_so_does_the_summarys_picture(case):
    picture = re.search(r"<svg.*?</svg>", report_of(case).markup, re.DOTALL)[0]
    texts = set(re.findall(r">([^<]*)</text>", picture)) - names_in(case)
    assert any(t.startswith("* ") for t in texts) == any(t.endswith("*") for t in texts)


@each_case
def test_words_lead_to_each_table_and_each_reference_to_its_target(case):
    markup = report_of(case).markup
    leads = re.findall(
        r'>Table (\d+)</a> \w[^<]*\.</p>\n<div class="table[^>]*id="table-(\d+)', markup
    )
    assert leads == [(str(n), str(n)) for n in range(1, len(report_of(case).tables) + 1)]
    assert set(re.findall(r'href="#([^"]+)"', markup)) <= set(re.findall(r'id="([^"]+)"', markup))


@each_case
def test_numbers_are_set_as_in_print(case):
    report = report_of(case)
    cells = re.findall(r'<td class="number[^>]*>([^<]*)', report.markup)
    assert [cell for cell in cells if re.match(rf"[-{MARKS}]|.*e-", cell)] == []
    assert not re.search(r"\d k?Hz", re.sub(r"<svg.*?</svg>", "", report.markup, flags=re.DOTALL))
    assert not re.search(
        r" 1 (are|results|laboratories|points|numbers|warnings|degrees)\b", report.text
    )


@each_comparison
def test_the_reference_values(case):
    report, answer = report_of(case), keycomp.evaluate(request_of(case))
    values = [each for point in answer.points for each in point.reference_values]
    stated = re.findall(r"is ([−\d.e]+)[^,]*, with U = ([\d.e−]*\d)", report.summary)
    listed = [(entry["Value"], entry["U"]) for entry in report.entries("The reference value")]
    assert stated == (listed if len(values) <= 4 else [])
    for (value, expanded), each in zip(listed, values, strict=True):
        assert shows(value, each.value)
        assert shows(expanded, each.expanded_uncertainty)
    if not stated:
        table = int(re.search(r"Table (\d+) gives the reference values", report.summary)[1])
        assert report.tables[table - 1][0].caption.startswith("The reference values")


@each_comparison
def test_the_degrees_of_equivalence_and_the_findings(case):
    report, points = report_of(case), keycomp.evaluate(request_of(case)).points
    labs = {(p.point, d.lab): d for p in points for d in p.degrees_of_equivalence}
    if not labs:
        assert "En" not in report.summary
        return
    assert_lists([e for e in report.entries("Degrees of equivalence") if "Artefact" not in e], labs)
    assert_names_the_discrepant(report, labs)
    disagreeing = {lab for (_, lab), d in labs.items() if abs(d.fn or 0) > 1}
    words = report.sentence("The artefacts disagree (|Fn| > 1) for")
    assert named_in(words, {lab for _, lab in labs}) == disagreeing
    failing = [p.point for p in points if p.consistency and not p.consistency.consistent]
    assert bool(re.search("fails|not consistent", report.summary)) == bool(failing)
    if 0 < len(failing) < len(points):
        words = report.sentence(f"fails at {len(failing)} of {len(points)} points:")
        assert re.findall('"(.*?)"', words) == failing


@each_comparison
def test_the_corrected_results_are_shown_where_they_differ(case):
    request = request_of(case)
    points = keycomp.evaluate(request).points
    expected = [(p.point, r) for p in points for r in p.corrected_results]
    entries = report_of(case).entries("The corrected results")
    if not entries:
        reported = {(r.get("point"), r["lab"], r["value"]) for r in request["results"]}
        for point, r in expected:
            assert any(
                (point, r.lab) == each[:2] and r.value == pytest.approx(each[2])
                for each in reported
            )
        return
    assert len(entries) == len(expected)
    for entry in entries:
        place = entry["Point"], entry["Laboratory"].rstrip(MARKS), entry.get("Artefact")
        assert any(
            shows(entry["Value"], r.value) and shows(entry["U"], r.expanded_uncertainty)
            for point, r in expected
            if (point, r.lab, r.artefact) == place
        )


@each_comparison
def test_who_is_said_to_contribute_does(case):
    request, report = request_of(case), report_of(case)
    reference, results = request.get("reference", {}), request["results"]
    if reference.get("method") == "assigned":
        assert "contribut" not in report.summary
        return
    excluded = {
        (p.point, e.lab, e.artefact) for p in keycomp.evaluate(request).points for e in p.excluded
    }
    labs = {r["lab"] for r in results}
    contributing = {
        r["lab"]
        for r in results
        if r.get("in_reference") is not False
        and r["lab"] in reference.get("labs", labs)
        and (r.get("point"), r["lab"], r.get("artefact")) not in excluded
    }
    if contributing == labs:
        assert "Every laboratory contributes to it." in report.summary
    elif but := report.sentence("It rests on results of all laboratories but"):
        assert named_in(but, labs) == labs - contributing
    else:
        assert named_in(report.sentence("It rests on results of"), labs) == contributing


def test_a_laboratory_whose_older_result_contributes_is_not_called_an_outsider():
    report = report_of("bipm-sr-85")
    assert "Not in the reference value" not in report.markup.partition("<nav")[0]
    names = [entry["Laboratory"] for entry in report.entries("Degrees of equivalence")]
    assert [name for name in names if name[-1] in MARKS] == ["NIST¶", "NMIJ¶"]


@pytest.mark.parametrize("name", of_route("/v1/link"))
def test_a_linking_laboratory_shows_its_key_result(name):
    report, points = report_of(name), keycomp.link(examples.request(name)).points
    labs = {(p.point, d.lab): d.key or d for p in points for d in p.degrees_of_equivalence}
    assert_lists(report.entries("Linked degrees of equivalence"), labs)
    assert_names_the_discrepant(report, labs)
    for entry, point in zip(report.entries("The offset"), points, strict=True):
        assert shows(entry["Value"], point.offset.value)


def test_inti_keeps_the_result_that_ccem_k12_gave_it():
    entry = report_of("sim-em-k12-link").entries("Linked degrees")[0]
    assert (entry["Laboratory"], entry["d"]) == ("INTI*", "−1.4")


def test_a_link_holds_its_whole_regional_comparison():
    whole = examples.request("sim-em-k12")
    link = examples.request("sim-em-k12-link") | {"regional": None, "regional_comparison": whole}
    both, alone = Report(link), report_of("sim-em-k12")
    assert both.headings[:6] == [*alone.headings[:5], "The results that are linked"]
    for parts in alone.tables:
        assert both.entries(parts[0].caption) == alone.entries(parts[0].caption)
    assert len(Report(link, point="5 A, 1 kHz").entries("The reference value")) == 1


def test_a_regional_option_that_cannot_be_shown_does_not_block_its_link():
    whole = comparison([-1, 1, 0.1], [1, 1, 1], include=["relative"])
    report = Report({"regional_comparison": whole, "key": whole["results"][:1]})
    assert "shown without its pairs and further options" in report.text
    assert len(report.entries("Linked degrees")) == 3


def test_the_network_is_one_table():
    report, answer = report_of("k9-network"), keycomp.network(examples.request("k9-network"))
    labs = {(p.point, d.lab): d for p in answer.points for d in p.degrees_of_equivalence}
    entries = report.entries("Degrees of equivalence")
    assert_lists(entries, labs)
    assert all(e["Comparison"] == labs[e["Point"], e["Laboratory"]].comparison for e in entries)
    assert_names_the_discrepant(report, labs)


@pytest.mark.parametrize("name", of_route("/v1/budget"))
def test_a_budget(name):
    request = examples.request(name)
    points = keycomp.combine(request).points
    expected = [each.combined for point in points for each in point.outputs or [point]]
    for entry, each in zip(report_of(name).entries("The combined"), expected, strict=True):
        assert shows(entry["u"], each.standard_uncertainty)
        assert shows(entry["U"], each.expanded_uncertainty)


@pytest.mark.parametrize(
    ("budget", "all_in_one_unit"),
    [
        (examples.request("budget-gum-h2"), False),
        ({"unit": "Ω", "components": [component("t", 0.1, sensitivity=4)]}, False),
        ({"unit": "Ω", "components": [component("noise", 0.1)]}, True),
    ],
)
def test_a_budget_gives_its_unit_only_to_what_has_it(budget, all_in_one_unit):
    report = Report(budget)
    assert ("Values and uncertainties are in Ω" in report.text) == all_in_one_unit
    assert report.tables[0][0].caption.startswith("The components, in Ω") == all_in_one_unit


@pytest.mark.parametrize("name", WITH_PRINTED_NUMBERS)
def test_an_audit(name):
    kind = WITH_PRINTED_NUMBERS[name].kind
    request = {kind: examples.request(name), "printed": printed_rows(name)[:150]}
    report, answer = Report(request), keycomp.audit(request)
    stated = re.search(
        r", (\w+) differs? .*, (\w+) (?:is|are) within .* and (\w+) agree", report.summary
    )
    counts = answer.summary.differs, answer.summary.rounding, answer.summary.agrees
    assert stated.groups() == tuple(str(count or "none") for count in counts)
    rows = [
        e for parts in report.tables for part in parts for e in part.entries() if "Printed" in e
    ]
    assert len(rows) == counts[0] + counts[1]
    for row in rows:
        own = [f for f in answer.findings if float(f.printed) == number(row["Printed"])]
        assert any(shows(row["Recomputed"], finding.recomputed) for finding in own)


def test_an_audit_prints_no_residue_of_rounding_and_counts_one_as_one():
    row = {"quantity": "degree_of_equivalence", "lab": "L1", "field": "value", "printed": "0.5"}
    report = Report({"comparison": comparison([0.1, 0.2, 0.3], [0.01] * 3), "printed": [row]})
    assert (
        "Of 1 printed number, 1 differs from what the inputs give, none is within" in report.summary
    )
    assert report.entries("No known slip")[0]["Recomputed"] == "0.000"


@pytest.mark.parametrize(
    ("options", "centred"),
    [
        ({"reference": {"method": "dersimonian_laird", "bootstrap": True}}, True),
        ({"reference": {"method": "median"}, "coverage": {"probability": 0.9}}, True),
        ({"reference": {"method": "median"}}, False),
    ],
)
def test_u_is_called_an_interval_where_it_is_one(options, centred):
    request = comparison([1, 2, 4], [1, 1, 1], monte_carlo={"draws": 500}, **options)
    assert ("half-width of the centred interval" in Report(request).summary) == centred


def test_advice_stands_only_in_a_last_appendix_that_can_go():
    report = report_of("apmp-em-k9")
    before, _, last = report.markup.rpartition("<h2")
    assert "remove before publishing" in report.headings[-1]
    assert "Ask how it is traceable" in last
    assert not re.search(
        "Ask how|[Ww]arning", plain(re.sub("<nav.*</nav>", "", before, flags=re.DOTALL))
    )
