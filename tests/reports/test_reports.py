"""The report formats, read back by other parsers."""

import csv
import io
from html.parser import HTMLParser
from xml.etree import ElementTree

import openpyxl
import pytest

import keycomp
from keycomp import examples
from keycomp.reports.rounding import matched
from tests.support import comparison, component, result

NAMES = ["<script>", "=1+1", "R&D_$x$", "[a]*\\b{c}%#^~", "@SUM(A1)", "<r>x</r>", "a--b"]
RESULTS = [result(name, index, 1, point=NAMES[0]) for index, name in enumerate(NAMES)]
HOSTILE = {
    "/v1/report": {"results": RESULTS},
    "/v1/link/report": {"regional": RESULTS, "key": RESULTS[:2]},
    "/v1/network/report": {
        "key": RESULTS[:2],
        "comparisons": [{"name": NAMES[1], "regional": RESULTS}],
        "include": ["pairwise"],
    },
    "/v1/budget/report": {"components": [component(name, 1) for name in NAMES]},
}
ROUNDING = [
    (1.23456, 0.0123, "1.235"),
    (1.23456, 0.0996, "1.23"),
    (12345.6, 347, "12350"),
    (-0.004, 1.2, "0.0"),
    (0.125, 0.11, "0.13"),
    (10000000.000123, 2e-6, "10000000.0001230"),
    (1.60217e-19, 3.4e-22, "1.6022e-19"),
    (2.5, 0, "2.5"),
]
each_route = pytest.mark.parametrize("route", HOSTILE)


def report(http, route, request, form, **query):
    response = http.post(route, json=request, params={"format": form, **query})
    assert response.status_code == 200, response.text
    return response


def hostile(http, route, form):
    return report(
        http, route, HOSTILE[route] | {"name": '"><img src=x>\r\n\x00', "unit": "<b>"}, form
    )


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.texts, self.links = [], [], []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links += [value for name, value in attributes if name.endswith(("href", "src"))]

    def handle_data(self, data):
        self.texts.append(data.replace("\u00a0", " ").strip())


def svg_texts(svg):
    return [element.text for element in ElementTree.fromstring(svg).iterfind(".//{*}text")]


@pytest.mark.parametrize(("value", "uncertainty", "text"), ROUNDING)
def test_rounding_for_display(value, uncertainty, text):
    assert matched(value, uncertainty).text == text


@each_route
def test_names_stay_text_in_html(http, route):
    response = hostile(http, route, "html")
    page = Page(response.text)
    assert set(NAMES) <= set(page.texts)
    assert not {"script", "img", "b", "link"} & set(page.tags)
    assert all(link.startswith("#") for link in page.links)
    assert "default-src 'none'" in response.headers["content-security-policy"]


@each_route
def test_names_stay_text_in_svg(http, route):
    assert set(NAMES) <= set(svg_texts(hostile(http, route, "svg").content))


@each_route
def test_names_stay_text_in_xlsx(http, route):
    workbook = openpyxl.load_workbook(io.BytesIO(hostile(http, route, "xlsx").content))
    cells = [cell for sheet in workbook for row in sheet.iter_rows() for cell in row]
    assert set(NAMES) <= {cell.value for cell in cells if cell.data_type == "s"}
    assert not [cell for cell in cells if cell.data_type == "f" or cell.hyperlink]


@each_route
def test_names_stay_text_in_csv(http, route):
    rows = list(csv.reader(io.StringIO(hostile(http, route, "csv").content.decode("utf-8-sig"))))
    assert len({len(row) for row in rows}) == 1
    cells = {cell for row in rows for cell in row}
    assert {"'=1+1", "'@SUM(A1)", "<script>", "R&D_$x$"} <= cells
    assert not [cell for cell in cells if cell.startswith(("=", "@", "+"))]


@each_route
def test_names_are_escaped_in_latex(http, route):
    source = hostile(http, route, "latex").text
    assert r"R\&D\_\$x\$ &" in source
    assert r"{[}a{]}{*}\textbackslash{}b\{c\}\%\#\textasciicircum{}\textasciitilde{} &" in source


def test_spreadsheets_hold_unrounded_numbers(http):
    request = examples.request("sim-em-k6a")
    expected = [
        (point.point, d.lab, d.value, d.expanded_uncertainty)
        for point in keycomp.evaluate(request).points
        for d in point.degrees_of_equivalence
    ]
    lines = csv.DictReader(
        io.StringIO(report(http, "/v1/report", request, "csv").content.decode("utf-8-sig"))
    )
    found = [
        (r["Point"], r["Laboratory"], float(r["Value"]), float(r["U"]))
        for r in lines
        if r["Table"] == "Degrees of equivalence"
    ]
    assert found == expected
    sheet = openpyxl.load_workbook(io.BytesIO(report(http, "/v1/report", request, "xlsx").content))[
        "Degrees of equivalence"
    ]
    for row, (point, lab, *numbers) in zip(
        sheet.iter_rows(2, values_only=True), expected, strict=True
    ):
        assert row[:2] == (point, lab)
        assert [row[2], row[4]] == pytest.approx(numbers, rel=1e-15)
    assert sheet["C2"].number_format == "0.0"


def test_the_report_of_one_point(http):
    request = examples.request("ccem-k5-2017")
    page = Page(report(http, "/v1/report", request, "html", point="240 V, PF 0 lag").text)
    assert page.tags.count("svg") == 3
    assert "120 V" not in "".join(page.texts)
    words = " ".join(page.texts)
    for fact in (
        "correlation of 0.8",
        "2020-01-07",
        "not consistent",
        keycomp.evaluate(request).provenance.request_sha256,
    ):
        assert fact in words


@pytest.mark.parametrize("form", ["html", "xlsx", "docx"])
def test_the_same_request_gives_the_same_file(http, form):
    first, second = (
        report(http, "/v1/report", comparison([1, 2], [1, 1]), form).content for _ in range(2)
    )
    assert first == second


@pytest.mark.parametrize(
    ("query", "parameter"),
    [
        ("format=svg", "point"),
        ("point=nowhere", "point"),
        ("format=pdf", "format"),
        ("fromat=csv", "fromat"),
        ("graph=drift", "graph"),
    ],
)
def test_bad_options(http, query, parameter):
    response = http.post(f"/v1/report?{query}", json=examples.request("sim-em-k6a"))
    assert (response.status_code, response.json()["errors"][0]["parameter"]) == (422, parameter)
