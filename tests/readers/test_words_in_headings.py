"""Words beside an uncertainty's symbol are applied or asked about, and never just dropped."""

import pytest

import keycomp
from tests.readers.expectations import numbers, readings, table
from tests.support import refusal


def results(words):
    return table(f"Lab|Value (g)|u {words} // PTB|10.12|0.3")


@pytest.mark.parametrize(
    ("words", "size"),
    [
        ("(k≈2)", 0.15),
        ("(kp=2)", 0.15),
        ("(coverage factor 2)", 0.15),
        ("(+/- mg)", 3e-4),
        ("(мг)", 3e-4),
        ("(68 %)", 0.3),
        ("(reported)", 0.3),
        ("(cal)", 0.3),
    ],
)
def test_what_is_understood_is_applied(words, size):
    assert numbers(keycomp.import_table(results(words))) == pytest.approx([10.12, size])


@pytest.mark.parametrize(
    ("words", "size"),
    [
        ("(2 s.d.)", 0.15),
        ("(2s)", 0.15),
        ("(p=0.95)", 0.15),
        ("(max)", 0.15),
        ("/ 1000", 3e-4),
        ("(last digits)", 3e-3),
        ("(% rdg)", 0.003 * 10.12),
        ("(per mille)", 0.0003 * 10.12),
        ("(fractional)", 0.3 * 10.12),
    ],
)
def test_the_rest_is_asked_and_a_choice_is_right(words, size):
    assert "Choose one" in refusal(keycomp.import_table, results(words)).message
    assert pytest.approx([10.12, size]) in list(map(numbers, readings(results(words), {})))


def test_a_budgets_u_is_asked_about_too():
    text = table("Source|u (half-width) // Noise|0.3 // Drift|0.4")
    assert '"half-width" may say otherwise' in refusal(keycomp.import_table, text).message


def test_a_point_is_no_such_word():
    text = table("Lab|Value 2 s|u 2 s|Value 5 s|u 5 s // PTB|1|0.1|2|0.2")
    assert numbers(keycomp.import_table(text)) == [1, 0.1, 2, 0.2]


@pytest.mark.parametrize("place", ["{note} // {table}", "{table} //  // {note}"])
@pytest.mark.parametrize(
    ("note", "size"),
    [
        ("Errors are two standard deviations", 0.15),
        ("Coverage factor: 2", 0.15),
        ("Messunsicherheit für k = 2", 0.15),
        ("Unsicherheiten in %", 0.003 * 10.12),
        ("u is relative", 0.3 * 10.12),
        ("Uncertainties × 1000", 3e-4),
        ("Values in g; u in mg", 3e-4),
        ("Uncertainty [mg]", 3e-4),
    ],
)
def test_a_note_on_the_uncertainties_is_never_just_dropped(note, size, place):
    data = table(place.format(note=note, table="Lab|Value (g)|u // PTB|10.12|0.3"))
    assert pytest.approx([10.12, size]) in list(map(numbers, readings(data, {})))


@pytest.mark.parametrize(
    "note",
    [
        "The expanded uncertainty of the KCRV is 0.1 g",
        "Uncertainty of the KCRV: 0.2 %",
        "Uncertainties (K = 1)",
        "Measured at 45 % humidity",
    ],
)
def test_other_notes_change_nothing(note):
    data = table(f"Lab|Value (mK)|u // PTB|10.12|0.3 //  // {note}")
    assert numbers(keycomp.import_table(data)) == [10.12, 0.3]


def test_a_budget_asks_about_all_its_uncertainties_but_not_about_a_bare_k():
    rows = "Source|u // Noise|0.3 // Drift|0.4"
    fault = refusal(keycomp.import_table, table(f"Errors are 2σ // {rows}"))
    assert "says otherwise" in fault.message
    assert numbers(keycomp.import_table(table(f"k = 2 // {rows}"))) == [0.5]


@pytest.mark.parametrize("row", ["PTB|1|0.3|k=2", "PTB|1|0.3|value in kg", "PTB (k=2)|1|0.3|"])
def test_a_remark_on_one_rows_numbers_is_named(row):
    imported = keycomp.import_table(table(f"Lab|Value|u|Remark // {row} // NPL|2|0.2|new setup"))
    [warning] = [each for each in imported.warnings if each.code == "remark_not_used"]
    assert warning.message.startswith("Row 2 is read")


@pytest.mark.parametrize("row", ["Leads (not included)|1.2|", "Leads|1.2|included in Noise"])
def test_a_component_may_be_said_to_count_elsewhere(row):
    text = table(f"Source|u|Comment // {row} // Noise|0.3|ok // Drift|0.4|ok")
    assert numbers(next(readings(text, {}))) == [0.5]
