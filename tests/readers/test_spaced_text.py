"""Tables as they come when copied from a PDF."""

import pytest

import keycomp
from tests.readers.expectations import numbers, readings
from tests.support import DATA, refusal


def rows(imported):
    return [(r.lab, r.point, r.value, r.u) for r in imported.comparison.results]


TABLES = [
    ("Laboratory Value u\nNIST (USA) 1.5 0.1\nPTB 1.2 0.2", ("NIST (USA)", None, 1.5, 0.1)),
    ("Laboratory Value u\nLab 1 1.5 0.1\nLab 2 1.2 0.2", ("Lab 1", None, 1.5, 0.1)),
    ("Lab Value U (k = 2)\nA −1,5 0,2\nB 1,2 0,4", ("A", None, -1.5, 0.1)),
    ("Table 3 Results\nNMI Frequency Value u\nPTB 1 kHz 1.5 0.1", ("PTB", "1 kHz", 1.5, 0.1)),
    ("Lab Result (k=2)\nNRC 1.5 ± 0.2\nPTB 1.2 ± 0.4", ("NRC", None, 1.5, 0.1)),
    ("NMI 1 kHz 1 MHz\nx u x u\nNRC - - 1.5 0.1\nPTB 1 2 3 4", ("NRC", "1 MHz", 1.5, 0.1)),
    (
        "Laboratory Mean date Reported Value Type A Uncertainty Type B Uncertainty\n"
        "NIST 25 Nov 2005 1.5 3 4\nINTI 18 Jan 2006 2.5 5 12",
        ("NIST", None, 1.5, 5),
    ),
]


@pytest.mark.parametrize(("text", "first"), TABLES)
def test_cells_are_told_by_what_their_words_are(text, first):
    assert rows(keycomp.import_table(text.encode()))[0] == first


def test_a_published_table_reads_as_it_does_with_tabs():
    text = (DATA / "pilot" / "apmp-em-k9-table-5.tsv").read_text("utf-8")
    spaced = "\n".join(" ".join(line.split()) for line in text.splitlines())
    with_tabs, with_spaces = (
        keycomp.import_table(each.encode(), {"coverage_factor": 2}) for each in (text, spaced)
    )
    assert with_spaces.comparison == with_tabs.comparison


def test_a_short_row_is_a_question():
    data = b"NMI 1 kHz 1 MHz\nx u x u\nPTB 1 2 3 4\nNRC 5 6"
    assert [rows(each)[2:] for each in readings(data, {})] == [
        [("NRC", "1 kHz", 5, 6)],
        [("NRC", "1 MHz", 5, 6)],
        [],
    ]


def test_a_budget_keeps_its_words_apart():
    text = (
        "Source Type Distribution Half-width\nLead resistance B Rectangular 3\nDrift B Triangular 6"
    )
    [point] = keycomp.combine(keycomp.import_table(text.encode()).budget).points
    assert point.combined.standard_uncertainty == pytest.approx((9 / 3 + 36 / 6) ** 0.5)


def lines(text):
    return text.replace(" // ", "\n").encode()


BUDGETS = {
    "a factor after its distribution": (
        "Source Limit Distribution // Cell 0.6 Normal (k=2) // Noise 0.4 Normal (k = 1)",
        [0.5],
    ),
    "numbers in names": (
        "Source u // 600 V standard 0.3 // Mean of 12 readings 0.4 // Noise 1.2 // Leads 0 // "
        "Drift since 2019 0",
        [1.3],
    ),
    "units in some rows only": (
        "Source u Sensitivity // Gauge 3 µm 1 // Temperature 0.4 K 10 µm/K // Reading 12 µm 1",
        [13],
    ),
    "a type that a row leaves out": ("Source Type u ci // Cell B 0.3 1 // Noise 0.2 2", [0.5]),
    "a formula": ("Source u ci // Cell 0.6 cos(θ)=0.5 // Noise 0.4 1", [0.5]),
    "a dash for a type": ("Source u Type ci // Cell 0.3 B 1 // Noise 0.2 – 2 // Lead 0 B 1", [0.5]),
    "a stroke in a name": ("Source u // Scaling / traceability 0.3 // Noise 0.4", [0.5]),
    "a title with numbers": (
        "Serials 12 and 13 // Source u ci // Cell 0.3 1 // Noise 0.2 2",
        [0.5],
    ),
    "a type and its distribution as one phrase": (
        "Source u Type ci // Cell 0.3 Type B pdf: normal 1 // Noise 0.2 Type A pdf: normal 2",
        [0.5],
    ),
    "one heading over all points": (
        "Standard uncertainty (ppm) // Source 1 kHz 10 kHz // Cell 3 6 // Noise 4 8",
        [5, 10],
    ),
    "points as bare numbers": (
        "Standard uncertainty // Frequency (kHz) 1 10 // Cell 0.3 0.6 // Noise 0.4 0.8 // Combined "
        "0.5 1.0",
        [0.5, 1.0],
    ),
    "a short total, which shows what u is": (
        "Source Sensitivity u // Cell 1 12 // Probe 8.5 4 // Angle 0.2 3 // Combined 13",
        [13],
    ),
}


@pytest.mark.parametrize(("text", "expected"), BUDGETS.values(), ids=BUDGETS)
def test_a_budgets_rows_are_lined_up_by_their_numbers(text, expected):
    points = keycomp.combine(keycomp.import_table(lines(text)).budget).points
    assert [each.combined.standard_uncertainty for each in points] == pytest.approx(expected)


RESULTS = {
    "units after a stroke": ("Lab x / g u / mg // A 1.5 20 // B 1.6 30", ("B", None, 1.6, 0.03)),
    "a column of units": (
        "Lab Value u Unit // A 1.5 0.2 kBq // B 2500 400 Bq",
        ("B", None, 2.5, 0.4),
    ),
    "an empty line": ("Lab Value u //  // A 1.1 g 0.1 g // B 1.2 g 0.3 g", ("B", None, 1.2, 0.3)),
    "measurands": (
        "Lab Compound Value u // NPL India lead 1.1 0.1 // PTB lead 1.2 0.1 // "
        "PTB zinc 9.1 0.2 // NPL India zinc 9.2 0.3",
        ("NPL India", "zinc", 9.2, 0.3),
    ),
    "a long remark": (
        "Lab Value u // A 1.1 0.1 // B 1.2 0.3 sent in after the deadline",
        ("B", None, 1.2, 0.3),
    ),
    "sections": ("Lab Value u // Lead // A 1.1 0.1 // Zinc // A 9.2 0.3", ("A", "Zinc", 9.2, 0.3)),
    "values and uncertainties in turn": (
        "Lab Quantity Result // A x 1.5 // u 0.4 // B x 2.5 // u 0.3",
        ("B", None, 2.5, 0.3),
    ),
    "a row that goes on with its laboratory": (
        "Lab Point Value u // A 1 kHz 1.1 0.1 // 10 kHz 1.2 0.3",
        ("A", "10 kHz", 1.2, 0.3),
    ),
    "a heading that ends in lower case": (
        "Lab Result Pilot result u // A 20.2 20.1 0.5 // B 20.4 20.3 0.6",
        ("B", None, 20.4, 0.6),
    ),
}


@pytest.mark.parametrize(("text", "last"), RESULTS.values(), ids=RESULTS)
def test_so_are_those_of_results(text, last):
    assert rows(keycomp.import_table(lines(text)))[-1] == last


@pytest.mark.parametrize("line", ["Measured in 2019", "Checked 3 times by the pilot"])
def test_a_line_that_may_be_a_note_is_a_question(line):
    text = lines(f"Source u // Cell 0.3 // Noise 0.4 // {line}")
    assert "a row of the table" in refusal(keycomp.import_table, text).message
    assert numbers(next(readings(text, {}))) == pytest.approx([0.5])


def test_laboratories_are_not_read_as_one_name_with_their_measurands():
    text = lines("Lab Compound Value u // NPL India vitamin C 1.1 0.1 // PTB folic acid 1.2 0.1")
    assert "Lab Compound" in refusal(keycomp.import_table, text).message


def test_a_short_row_is_no_summary_in_a_budget():
    text = lines("Source u ci // Cell 0.3 1 // Noise 0.2 2 // Reference 1.2")
    assert numbers(next(readings(text, {}))) == pytest.approx([1.3])


@pytest.mark.parametrize(
    ("text", "last"),
    [
        (
            "Point Lab x u // 1 V LNE 1.1 0.1 // NPL 1.2 0.2 // 2 V LNE 5.1 0.1 // NPL 5.2 0.2",
            "2 V",
        ),
        (
            "Lab Analyte w u // LNE Lead 1.1 0.1 // Tin 5.1 0.2 // NPL Lead 1.2 0.1 // Tin 5.2 0.2",
            "Tin",
        ),
        (
            "Lab Point x u // LNE Sample A 1.1 0.1 // LNE Sample B 5.1 0.1 // NPL Sample A 1.2 0.1 "
            "// NPL Sample B 5.2 0.2",
            "Sample B",
        ),
        ("Lab Sample A Sample B // x u x u // LNE 1.1 0.1 5.2 0.2", "Sample B"),
        (
            "Lab PF 1 PF 0.5 lead // x u x u // LNE 1.1 0.1 5.1 0.1 // NPL 1.2 0.1 5.2 0.2",
            "PF 0.5 lead",
        ),
    ],
)
def test_points_with_gaps_or_of_several_words_stay_whole(text, last):
    result = keycomp.import_table(lines(text)).comparison.results[-1]
    assert (result.point, result.value, result.u) == (last, 5.2, 0.2)


@pytest.mark.parametrize("corner", ["Source", "Contribution"])
def test_whole_numbers_over_fractions_head_a_budget(corner):
    imported = keycomp.import_table(lines(f"{corner} 50 400 // Cell 0.3 0.6 // Noise 0.4 0.8"))
    totals = [
        each.combined.standard_uncertainty for each in keycomp.combine(imported.budget).points
    ]
    assert totals == pytest.approx([0.5, 1.0])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Lab Value u Xyz // A 1.1 0.1 20.3 // B 1.2 0.2 21.7", "Spaces do not show"),
        ("Lab Value u // A 1.1 0.1 // B 1.2 0.1 // A 9.1 0.1 // B 9.2 0.1", "rows disagree"),
        ("Source u // Cell 0.3 // Noise 0.4 // Cell 0.6 // Noise 0.8", "come again"),
    ],
)
def test_what_spaces_may_have_hidden_is_a_question(text, words):
    assert words in refusal(keycomp.import_table, lines(text)).message
