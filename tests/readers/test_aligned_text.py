"""Tables that are set out in columns with spaces, as programs print them."""

import pytest

import keycomp
from tests.readers.expectations import numbers, readings


def text(*lines):
    return "\n".join(lines).encode()


def rows(imported):
    return [(r.lab, r.point, r.value, r.u) for r in imported.comparison.results]


def test_a_gap_stays_where_it_is_seen():
    data = text(
        "Lab   1 kHz   u     1 MHz   u",
        "PTB   1.2     0.3   2.2     0.5",
        "NPL                 2.3     0.4",
    )
    assert rows(keycomp.import_table(data))[2:] == [("NPL", "1 MHz", 2.3, 0.4)]


def test_so_does_one_in_a_budget():
    data = text(
        "Source   Limit   Divisor   u",
        "======   =====   =======   ===",
        "Cell     0.6     2         0.3",
        "Noise                      0.4",
    )
    assert numbers(keycomp.import_table(data)) == pytest.approx([0.5])


def test_a_short_row_that_does_not_line_up_is_a_question():
    data = text("Lab  1 kHz  u  1 MHz  u", "KRISS  1.2  0.3  2.2  0.5", "NPL  2.3  0.4")
    assert [[row[1] for row in rows(each)[2:]] for each in readings(data, {})] == [
        ["1 kHz"],
        ["1 MHz"],
        [],
    ]


def test_a_row_that_lacks_only_its_remark_need_not_line_up():
    data = text("Laboratory  Value  u  Remark", "KRISS  1.2  0.3  late", "NPL  2.3  0.4")
    assert numbers(keycomp.import_table(data)) == [1.2, 0.3, 2.3, 0.4]


@pytest.mark.parametrize("space", ["\u00a0", "\u2009", "\u3000"])
@pytest.mark.parametrize("gap", [1, 3])
def test_other_spaces_part_cells_as_plain_ones_do(space, gap):
    data = text("Lab|Value|u", "PTB|1.2|0.3", "NPL|2.3|0.4").replace(b"|", gap * space.encode())
    assert numbers(keycomp.import_table(data)) == [1.2, 0.3, 2.3, 0.4]


@pytest.mark.parametrize("separator", [", ", " , ", " ,", " ; "])
def test_spaces_beside_a_separator_do_not_make_it_part_of_a_name(separator):
    data = text("Source|u", "Cell|0.3", "Noise|0.4").replace(b"|", separator.encode())
    assert [each.name for each in keycomp.import_table(data).budget.components] == ["Cell", "Noise"]


def test_decimal_commas_are_no_separators():
    data = text("Lab   Value   u", "PTB   1,2     0,3", "NPL   2,3     0,4")
    assert numbers(keycomp.import_table(data)) == [1.2, 0.3, 2.3, 0.4]


def test_nor_are_those_in_words():
    data = text("Point        Value     U, k=2", "3 V, 1 kHz   1,234.5   0.6")
    assert rows(keycomp.import_table(data, {"lab": "A"})) == [("A", "3 V, 1 kHz", 1234.5, 0.3)]


def test_padded_cells_are_still_parted_by_their_commas():
    data = text("Lab,        Value  ,u", "NPL India,  1.2    ,0.3")
    assert rows(keycomp.import_table(data)) == [("NPL India", None, 1.2, 0.3)]


def test_a_heading_alone_in_its_line_stands_over_its_column():
    data = text("        10³ u", "Source  1 kHz  10 kHz", "Noise   3      6", "Cell    4      8")
    points = keycomp.combine(keycomp.import_table(data).budget).points
    assert [each.combined.standard_uncertainty for each in points] == pytest.approx([0.005, 0.01])


def test_a_data_frame_as_r_prints_it():
    data = text("   lab value    u", "1  PTB   1.2 0.30", "2 NIST   1.3 0.40")
    assert rows(keycomp.import_table(data)) == [("PTB", None, 1.2, 0.3), ("NIST", None, 1.3, 0.4)]
