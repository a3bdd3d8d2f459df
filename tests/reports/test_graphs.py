"""What the graphs show."""

import datetime
import itertools
import re
from xml.etree import ElementTree

import pytest

from keycomp import examples
from keycomp.reports.graphs.axes import date_axis, numbered_axis, year_of
from tests.reports.reading import Report, rendered
from tests.reports.test_reports import report, svg_texts
from tests.support import comparison, result

POWER = examples.request("ccem-k5-2017")


@pytest.mark.parametrize(
    ("low", "high"), [(-3, 7), (1e7 + 1e-6, 1e7 + 9e-6), (1.6e-19, 1.7e-19), (-5e40, -4e40), (2, 2)]
)
def test_each_tick_says_where_it_stands(low, high):
    axis = numbered_axis(low, high, 6)
    assert 2 <= len(axis.ticks) <= 7
    assert 0 < axis.share(axis.scaled(low)) <= axis.share(axis.scaled(high)) < 1
    for place, text in axis.ticks:
        assert len(text) < 8
        value = float(axis.offset) + float(text.replace("−", "-")) * 10.0**axis.exponent
        assert axis.share(axis.scaled(value)) == pytest.approx(axis.share(place), abs=1e-3)


def test_the_summary_picture_shows_every_en_or_says_what_it_leaves_out(http):
    texts = svg_texts(report(http, "/v1/report", POWER, "svg", graph="summary").content)
    assert sum(bool(re.fullmatch(r"−?\d\.\d\d", text)) for text in texts) == 100
    crowd = comparison([*[0] * 99, 9], [1] * 100)
    texts = svg_texts(report(http, "/v1/report", crowd, "svg", graph="summary").content)
    assert {"L99", "The largest 28 of 100 laboratories."} <= set(texts)


def test_a_graph_names_forty_laboratories_and_tells_contributors_apart(http):
    request = comparison(range(40), [9] * 40, reference={"labs": ["L0", "L1"]})
    texts = svg_texts(report(http, "/v1/report", request, "svg").content)
    assert {f"L{n}" for n in range(40)} | {
        "In the reference value",
        "Not in the reference value",
    } <= set(texts)


def test_a_graph_says_what_its_bars_are(http):
    svg = report(http, "/v1/report", comparison([1, 2], [1, 1], coverage={"factor": 3}), "svg")
    assert "Bars: expanded uncertainty U, with k = 3" in svg_texts(svg.content)


def test_the_drift_graph_of_a_trend(http):
    texts = svg_texts(
        report(http, "/v1/report", examples.request("sim-em-k1"), "svg", graph="drift").content
    )
    assert {"1 Ω, artefact 1779882", "1 Ω, artefact 1779885", "Applied drift"} <= set(texts)


def test_the_names_of_close_results_do_not_overlap(http):
    request = examples.request("ccem-k5-2017")
    svg = report(http, "/v1/report", request, "svg", graph="drift", point="120 V, PF 1").content
    labs = {entry["lab"] for entry in request["results"]}
    names = [each for each in ElementTree.fromstring(svg).iter() if each.text in labs]
    assert len(names) == 20
    for pair in itertools.combinations(names, 2):
        across, down = (abs(float(pair[0].get(axis)) - float(pair[1].get(axis))) for axis in "xy")
        assert down > 6.5 or across > 2 * sum(len(each.text) for each in pair)


def at_points(names):
    results = [
        result(lab, n % 3 - i, 1, point=name)
        for n, name in enumerate(names)
        for i, lab in enumerate("AB")
    ]
    return {"results": results}


def test_the_picture_of_14_points_has_room_for_its_numbers():
    request = at_points([f"10 mA, {n + 1} kHz" for n in range(14)])
    request["results"][0]["lab"] = "A laboratory with a long name"
    texts = svg_texts(rendered(request, "svg", graph="summary"))
    assert sum(bool(re.fullmatch(r"−?0\.35", text)) for text in texts) == 28


@pytest.mark.parametrize("days", [0, 3, 40, 400, 4000, 400_000])
def test_a_time_axis_shows_dates_where_they_are(days):
    first = datetime.date(2006, 2, 11)
    axis = date_axis(year_of(first), year_of(first + datetime.timedelta(days)), 200, 7)
    assert 2 <= len(axis.ticks) <= 8
    for place, text in axis.ticks:
        assert axis.low <= place <= axis.high
        assert place == year_of(datetime.date.fromisoformat(f"{text}-01-01"[:10]))


@pytest.mark.parametrize(
    ("names", "words", "middle"),
    [
        (["3 V, 10 Hz", "3 V, 1 kHz", "3 V, 100 kHz"], "the frequency, on a logarithmic axis", 0.5),
        (["20 °C", "23 °C", "30 °C"], "the temperature. ", 0.3),
        (["0 Hz", "100 Hz", "1 kHz"], "the frequency. ", 0.1),
    ],
)
def test_each_laboratory_along_a_quantity(names, words, middle):
    figures = Report(at_points(names)).markup.split("<figure")
    [figure] = [each for each in figures if f"d against {words}" in each]
    first, second, third = map(float, re.findall(r'<circle cx="([\d.]+)', figure)[:3])
    assert (second - first) / (third - first) == pytest.approx(middle, abs=0.002)


@pytest.mark.parametrize(
    "names",
    [
        ["1 V", "10 V"],
        ["P1", "P2", "P3"],
        ["1 V, 1 Hz", "2 V, 2 Hz", "3 V, 3 Hz"],
        ["5 Hz", "1,000 Hz", "50 Hz"],
    ],
)
def test_points_that_lie_along_nothing_for_sure(names):
    assert "d against" not in Report(at_points(names)).text


def test_the_graph_of_a_network_groups_its_laboratories():
    svg = rendered(examples.request("k9-network"), "svg", point="1 kV, 1 kHz")
    x = {
        each.text: float(each.get("x"))
        for each in ElementTree.fromstring(svg).iterfind(".//{*}text")
    }
    assert (
        x["NIST"] < x["CCEM-K9"] < x["PTB"] < x["UTE"] < x["SIM.EM-K9"] < x["CMS"] < x["APMP.EM-K9"]
    )
