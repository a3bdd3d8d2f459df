"""One file from each participant becomes one comparison."""

import pytest

import keycomp
from keycomp.text.points import point_key
from tests.readers.expectations import readings, table
from tests.support import refusal

FILES = [
    ("NRC.csv", "Point,Value (µV),u (µV)\n1 kHz,1,1\n20 kHz,2,1".encode()),
    ("PTB.tsv", b"Frequency (Hz)\tError / mV\tU (k=2) / mV\n1000\t0.003\t0.004"),
]


def test_points_are_matched_and_gaps_are_told(http):
    answer = http.post("/v1/import", files=[("file", each) for each in FILES]).json()
    comparison = keycomp.evaluate(answer["comparison"])
    assert comparison.unit == "µV"
    assert [
        (r.lab, r.value, r.standard_uncertainty) for r in comparison.points[0].corrected_results
    ] == [("NRC", 1, 1), ("PTB", 3, 2)]
    messages = {warning["code"]: warning["message"] for warning in answer["warnings"]}
    assert '"1000 Hz" in PTB.tsv is taken as "1 kHz"' in messages["points_matched"]
    assert '"20 kHz" from PTB' in messages["missing_results"]
    assert [layout["file"] for layout in answer["layouts"]] == ["NRC.csv", "PTB.tsv"]


def test_the_laboratories_can_be_named():
    results = keycomp.import_files(FILES, {"lab": "A, B"}).comparison.results
    assert [result.lab for result in results] == ["A", "A", "B"]
    assert refusal(keycomp.import_files, FILES, {"lab": "A"}).parameter == "lab"
    assert refusal(keycomp.import_table, FILES[0][1]).parameter == "lab"


def test_a_refusal_names_its_file():
    fault = refusal(
        keycomp.import_files, [FILES[0], ("X.csv", b"Point,Value (mA),u (mA)\n1 kHz,1,1")]
    )
    assert all(word in fault.message for word in ("conflict", "NRC.csv", "X.csv", "mA"))
    fault = refusal(keycomp.import_files, [FILES[0], ("X.csv", b"Point,Value,u\n1 kHz,1,one")])
    assert fault.file == "X.csv"


@pytest.mark.parametrize(
    ("first", "second", "same"),
    [
        ("1 kHz", "1000Hz", True),
        ("3 V / 20 k Hz", "20000 Hz, 3 V", True),
        ("0,5 A", "500 mA", True),
        ("120 V PF 0.5 Lead", "120V, PF 0,50 lead", True),
        ("1 mHz", "1 MHz", False),
        ("0.5 lead", "0.5 lag", False),
        ("60 °", "-60 °", False),
        ("1 V to 10 V", "10 V to 1 V", False),
        ("P1", "P10", False),
        ("α", "β", False),
    ],
)
def test_points_that_differ_only_in_form(first, second, same):
    assert (point_key(first) == point_key(second)) == same


@pytest.mark.parametrize("cut", [0, 30, -10])
def test_a_form_that_breaks_off_is_refused(http, cut):
    request = http.build_request("POST", "/v1/import", files=[("file", FILES[0])])
    headers = {"Content-Type": request.headers["Content-Type"]}
    assert http.post("/v1/import", content=request.read()[:cut], headers=headers).status_code == 422


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "Gauge block (mm)|Serial no.|Deviation|u // 0.5|88210|12|10 // 100|88311|-45|22",
            [("0.5 mm", 12, 10), ("100 mm", -45, 22)],
        ),
        ("Parameter|Value|u // Ra|0.5|0.02 // Rz|3.0|0.1", [("Ra", 0.5, 0.02), ("Rz", 3, 0.1)]),
        (
            "Component|Amount fraction|U|k // Nitrogen|4.01|0.08|2 // Ethane|3.0|0.06|2",
            [("Nitrogen", 4.01, 0.04), ("Ethane", 3, 0.03)],
        ),
        (
            "Component|Result|Standard deviation (% relative)|n // Ethane|4.0|3|9",
            [("Ethane", 4, 0.04)],
        ),
        (
            "Step (dB)|1 GHz||5 GHz| // |x|u|x|u // 20|20.01|0.2|20.1|0.4 // 40|40.0|0.4|40.2|0.8",
            [
                ("20 dB, 1 GHz", 20.01, 0.2),
                ("20 dB, 5 GHz", 20.1, 0.4),
                ("40 dB, 1 GHz", 40, 0.4),
                ("40 dB, 5 GHz", 40.2, 0.8),
            ],
        ),
        ("Lab|C|u|H|u // PTB|74.0|0.1|5.3|0.04", [("C", 74, 0.1), ("H", 5.3, 0.04)]),
    ],
)
def test_the_forms_of_other_fields(text, expected):
    results = next(readings(table(f"Laboratory: PTB // {text}"), {})).comparison.results
    assert {each.lab for each in results} == {"PTB"}
    assert [(each.point, each.value, round(each.u, 12)) for each in results] == expected
