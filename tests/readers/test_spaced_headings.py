"""Wide tables copied from a PDF, whose headings repeat for each laboratory or point."""

import random

import pytest

import keycomp
from tests.readers.expectations import readings

LABS = ["PTB", "NIST", "NMIJ"]
POINTS = {
    "Frequency": ["1 kHz", "20 kHz"],
    "f": ["1 kHz", "20 kHz", "1 MHz"],
    "Test point": ["3 V, 1 kHz", "3 V, 1 MHz"],
    "Analyte": ["Lead", "Zinc"],
}
FACTORS = {"u": 1, "uc": 1, "Std. unc.": 1, "U (k=2)": 2, "Expanded uncertainty (k=2)": 2}


def names_above(corner, names, rows, x, u):
    return [[corner, *names], [x, u] * len(names), *flat(rows)]


def corner_below(corner, names, rows, x, u):
    return [names, [corner, *[x, u] * len(names)], *flat(rows)]


def name_before_each(corner, names, rows, x, u):
    return [[corner, *(f"{name} {x} {name} {u}" for name in names)], *flat(rows)]


def name_after_each(corner, names, rows, x, u):
    return [[corner, *(f"{x} {name} {u} {name}" for name in names)], *flat(rows)]


def name_over_the_value(corner, names, rows, x, u):
    return [[corner, *(f"{name} {u}" for name in names)], *flat(rows)]


def values_first(corner, names, rows, x, u):
    body = [[name, *(a for a, _ in pairs), *(b for _, b in pairs)] for name, pairs in rows]
    return [[corner, x, u], names * 2, *body]


def in_one_cell(corner, names, rows, x, u):
    body = [[name, *(f"{a} ± {b}" for a, b in pairs)] for name, pairs in rows]
    return [[corner, *names], *body]


def rows_in_turn(corner, names, rows, x, u):
    table = [[corner, *names]]
    for name, pairs in rows:
        table += [[name, x, *(a for a, _ in pairs)], [u, *(b for _, b in pairs)]]
    return table


def flat(rows):
    return [[name, *(number for pair in pairs for number in pair)] for name, pairs in rows]


def results_of(table, options):
    """One set for each way to answer any questions."""
    text = "\n".join(" ".join(map(str, row)) for row in table).encode()
    for imported in readings(text, {"kind": "comparison"} | options, questions_left=1):
        yield {(each.lab, each.point): (each.value, each.u) for each in imported.comparison.results}


@pytest.mark.parametrize("labs_across", [True, False])
@pytest.mark.parametrize("corner", POINTS)
@pytest.mark.parametrize(
    "arrange",
    [
        names_above,
        corner_below,
        name_before_each,
        name_after_each,
        name_over_the_value,
        values_first,
        in_one_cell,
        rows_in_turn,
    ],
)
def test_each_number_keeps_its_laboratory_and_point(arrange, corner, labs_across):
    chance = random.Random(f"{arrange.__name__} {corner}")
    points, u = POINTS[corner], chance.choice(list(FACTORS))
    pairs = {
        (lab, point): (round(40 * place + chance.uniform(1, 2), 3), chance.randrange(31, 60) / 100)
        for lab in LABS
        for place, point in enumerate(points)
    }
    if labs_across:
        rows = [(point, [pairs[lab, point] for lab in LABS]) for point in points]
        table = arrange(corner, LABS, rows, "Value", u)
    else:
        rows = [(lab, [pairs[lab, point] for point in points]) for lab in LABS]
        table = arrange("Laboratory", points, rows, "Value", u)
    options, factor = ({"coverage_factor": 2}, 2) if arrange is in_one_cell else ({}, FACTORS[u])
    assert {key: (x, U / factor) for key, (x, U) in pairs.items()} in results_of(table, options)


def test_a_point_of_two_levels_may_follow_its_laboratory():
    table = [["Lab Point Value u"], ["NPL 3 V, 1 kHz 1.1 0.1"], ["NPL 3 V, 1 MHz 5.2 0.2"]]
    assert next(results_of(table, {}))["NPL", "3 V, 1 MHz"] == (5.2, 0.2)


def test_names_that_cross_are_two_columns_whatever_heads_the_other():
    body = [[sample, lab, 1.5, 0.2] for sample in ("Fish oil", "Dried milk") for lab in LABS]
    results = next(results_of([["Material NMI Value u"], *body], {}))
    assert set(results) == {(lab, sample) for sample, lab, _, _ in body}


def test_a_heading_of_two_words_is_not_cut_to_make_a_rhythm():
    text = b"Lab Value dof Std. unc. Std. unc.\nNPL 1.1 9 0.1 0.3\nPTB 1.2 9 0.2 0.4"
    with pytest.raises(keycomp.InputError, match=r"Std\. unc\."):
        keycomp.import_table(text)


@pytest.mark.parametrize(
    "text",
    [
        "Quantity Standard uncertainty (%) // 1 kHz 20 kHz // Cell 0.3 0.6 // Noise 0.4 0.8",
        "Component Standard uncertainty // Ga In // Cell 0.3 0.6 // Noise 0.4 0.8",
        "Source Type dof Std. unc. // 1 g 50 g // Cell B 9 0.3 0.6 // Noise A 4 0.4 0.8",
        "Source dof 1 g 50 g // u / mg u / mg // Cell 9 0.3 0.6 // Noise 4 0.4 0.8",
        "Source dof Ga In // u(xi) ci u(xi) ci // Cell 9 0.3 1 0.3 2 // Noise 4 0.2 2 0.8 1",
        "1 g 50 g // Source dof u(xi) ci u(xi) ci // Cell 9 0.3 1 0.3 2 // Noise 4 0.2 2 0.8 1",
        "Source Distribution Standard uncertainty at 20 °C / mK Standard uncertainty at 0 °C / mK "
        "// Cell Normal 0.3 0.6 // Noise Normal 0.4 0.8",
        "Source u // 1 kHz // Cell 0.3 // Noise 0.4 // 20 kHz // Cell 0.6 // Noise 0.8",
    ],
)
def test_each_point_of_a_budget_has_its_total(text):
    imported = keycomp.import_table(text.replace(" // ", "\n").encode())
    points = keycomp.combine(imported.budget).points
    assert [each.combined.standard_uncertainty for each in points] == pytest.approx([0.5, 1.0])


def test_rows_with_their_own_total_are_no_remarks_below_a_budget():
    first = "A Purity 2.29 // A Buoyancy 1.01 // A Stray light 0.70 // A uc 2.60 // A U 5.20"
    second = "B Purity 0.33 // B Buoyancy 1.89 // B Stray light 1.17 // B uc 2.25 // B U 4.49"
    text = f"Source u // {first} // {second}".replace(" // ", "\nSample ").encode()
    with pytest.raises(keycomp.InputError, match="follows the totals"):
        keycomp.import_table(text)


def test_components_that_cross_with_points_are_not_added_into_one():
    text = b"Fixed point Source u\nGa Cell 0.3\nGa Noise 0.4\nIn Cell 0.6\nIn Noise 0.8"
    points = keycomp.combine(next(readings(text, {})).budget).points
    totals = {each.point: each.combined.standard_uncertainty for each in points}
    assert totals == pytest.approx({"Ga": 0.5, "In": 1.0})


def test_the_unit_after_a_point_is_no_part_of_it():
    text = "Lab;Value at 20 °C / mK;u at 20 °C / mK\nPTB;1.5;0.2\nNPL;1.6;0.3".encode()
    comparison = keycomp.import_table(text).comparison
    assert (comparison.unit, comparison.results[0].point) == ("mK", "20 °C")
