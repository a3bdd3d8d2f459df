"""Tables as they come when copied from a PDF."""

import pytest

import keycomp
from tests.readers.expectations import readings
from tests.support import DATA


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
