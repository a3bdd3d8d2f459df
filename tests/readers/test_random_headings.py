"""Laboratories and points are told apart in any usual arrangement, whatever their headings say."""

import random
from itertools import product

import pytest

import keycomp
from tests.readers.expectations import readings, table

LABS = ["PTB", "NIST", "NRC", "LNE", "NPL", "VSL", "METAS", "KRISS"]
# Each series of points, with what may head it.
POINTS = [
    (["1 kHz", "20 kHz", "100 kHz"], ["Frequency", "f", ""]),
    (["50", "400", "1000"], ["Frequency (Hz)", "f / Hz", "Nominal (mm)"]),
    (["Lead", "Zinc", "Copper"], ["Analyte", "Measurand", ""]),
    (["-20 °C", "0 °C", "20 °C"], ["Temperature", "t90", "Set point"]),
    (["1 g", "50 g", "1 kg"], ["Nominal mass", "Weight"]),
    (["Sample A", "Sample B", "Sample C"], ["Sample", "Material", "Item", ""]),
]
LAB_HEADINGS = ["Lab", "NMI", "Participant", ""]
VALUE_HEADINGS = ["Value", "x", "δ", "Error", "Mass", "w", "R"]
FACTORS = {"u": 1, "U (k=2)": 2, "uc": 1, "Std. unc.": 1, "Expanded uncertainty (k=2)": 2}


def two_rows(corner, names, x, u):
    return [[corner, *(cell for name in names for cell in (name, ""))], ["", *[x, u] * len(names)]]


def corner_below(corner, names, x, u):
    above, below = two_rows("", names, x, u)
    return [above, [corner, *below[1:]]]


def unmerged(corner, names, x, u):
    return [[corner, *(name for name in names for _ in "xu")], [corner, *[x, u] * len(names)]]


def name_for_the_value(corner, names, x, u):
    return [[corner, *(cell for name in names for cell in (name, u))]]


def name_before(corner, names, x, u):
    return [[corner, *(f"{name} {each}" for name in names for each in (x, u))]]


def name_after(corner, names, x, u):
    return [[corner, *(f"{each} {name}" for name in names for each in (x, u))]]


def side_by_side(headings):
    def rows(corner, down, across, x, u, cells):
        body = [[row, *(cell for name in across for cell in cells(row, name))] for row in down]
        return headings(corner, across, x, u) + body

    return rows


def values_first(corner, down, across, x, u, cells):
    gap = [""] * (len(across) - 1)
    body = [[row, *(cells(row, name)[i] for i in (0, 1) for name in across)] for row in down]
    return [[corner, x, *gap, u, *gap], ["", *across, *across], *body]


def rows_in_turn(corner, down, across, x, u, cells):
    rows = [[corner, "", *across]]
    for row in down:
        rows.append([row, x, *(cells(row, name)[0] for name in across)])
        rows.append(["", u, *(cells(row, name)[1] for name in across)])
    return rows


HEADINGS = two_rows, corner_below, unmerged, name_for_the_value, name_before, name_after
WIDE = [*map(side_by_side, HEADINGS), values_first, rows_in_turn]


def long(corners, outer, inner, x, u, cells):
    """Each group is named in its first row only."""
    body = [[a if b == inner[0] else "", b, *cells(a, b)] for a, b in product(outer, inner)]
    return [[corners[0] or "Point", corners[1] or "Lab", x, u], *body]


def random_table(chance):
    """Its text, and for each point the laboratories' values and standard uncertainties."""
    labs, (points, point_headings) = chance.sample(LABS, 3), chance.choice(POINTS)
    over_labs, over_points = chance.choice(LAB_HEADINGS), chance.choice(point_headings)
    x, u = chance.choice(VALUE_HEADINGS), chance.choice(list(FACTORS))
    stated = {
        (point, lab): (
            f"{20 * level + chance.gauss(10, 0.3):.2f}",
            f"{chance.uniform(0.2, 0.6):.2f}",
        )
        for level, point in enumerate(points)
        for lab in labs
    }

    def cells(first, second):
        return stated.get((first, second)) or stated[second, first]

    rows = chance.choice(
        [
            long((over_points, over_labs), points, labs, x, u, cells),
            chance.choice(WIDE)(over_labs, labs, points, x, u, cells),
            chance.choice(WIDE)(over_points, points, labs, x, u, cells),
        ]
    )
    results = [(p, lab, float(a), float(b) / FACTORS[u]) for (p, lab), (a, b) in stated.items()]
    return " // ".join(map("|".join, rows)), by_point(results)


def by_point(results):
    groups = {}
    for point, lab, value, u in results:
        groups.setdefault(point, set()).add((lab, value, u))
    return set(map(frozenset, groups.values()))


def what_is_read(imported):
    results = imported.comparison.results if imported.comparison else []
    return by_point((each.point, each.lab, each.value, each.u) for each in results)


@pytest.mark.parametrize("seed", range(300))
def test_it_is_read_rightly_or_a_choice_leads_there(seed):
    text, expected = random_table(random.Random(seed))
    assert expected in map(what_is_read, readings(table(text), {})), text


def test_a_point_keeps_its_minus_sign():
    text = table("Lab|Value -20 °C|u -20 °C|Value - 20 °C|u - 20 °C // A|1|0.1|2|0.1")
    points = [each.point for each in keycomp.import_table(text).comparison.results]
    assert points == ["-20 °C", "20 °C"]


def test_countries_name_the_rows_if_nothing_else_does():
    text = table("Country|Value|u // France|1.0|0.1 // Chile|1.1|0.1 // Kenya|0.9|0.1")
    labs = [each.lab for each in keycomp.import_table(text).comparison.results]
    assert labs == ["France", "Chile", "Kenya"]


def test_numbered_rows_that_lie_far_apart_may_be_points():
    text = table("No.|PTB|u|NPL|u // 1|1.0|0.1|1.1|0.1 // 2|25.0|0.1|25.1|0.1")
    first = next(readings(text, {}))
    assert {each.point for each in first.comparison.results} == {"1", "2"}


def test_runs_that_agree_better_than_the_laboratories_stay_points():
    text = table("Lab|First|u|Second|u // PTB|1.0|0.01|1.0|0.01 // NPL|2.0|0.01|2.0|0.01")
    assert {each.lab for each in keycomp.import_table(text).comparison.results} == {"PTB", "NPL"}


def test_the_uncertainty_of_r_is_not_relative():
    [result] = keycomp.import_table(table("Lab|R (Ω)|u(R) // A|100.2|0.1")).comparison.results
    assert result.u == 0.1
