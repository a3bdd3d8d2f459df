"""A budget of several points gives each its own total, in any usual arrangement."""

import math
import random

import pytest

import keycomp
from tests.readers.expectations import readings, table

NAMES = [
    ["Reference standard", "Drift", "Repeatability", "Temperature"],
    ["δV_ref", "δT", "V_ind", "R_s"],
    ["Mismatch", "Stray light", "Purity", "Self-heating"],
]
POINTS = {
    "Frequency": ["1 kHz", "20 kHz", "1 MHz"],
    "Frequency (Hz)": ["50", "400", "1000"],
    "Fixed point": ["Ga", "In", "Zn"],
    "Temperature": ["-20 °C", "0 °C", "20 °C"],
    "Sample": ["Sample A", "Sample B", "Sample C"],
    "Power factor": ["PF 1", "PF 0.5 lead", "PF 0.5 lag"],
}
NAME_HEADINGS = ["Source", "Component", "Contribution", "Quantity", "Effect"]
U_HEADINGS = ["u", "Standard uncertainty (µV/V)", "u(xi) / mK", "ui(y)"]
TOTALS = [[], ["Combined"], ["uc"], ["RSS"]]


def bare_points(headings, points, rows):
    return [[headings[0], *points], *rows]


def under_one_heading(headings, points, rows):
    return [[*headings[:2], "", ""], ["", *points], *rows]


def under_repeated_headings(headings, points, rows):
    return [["", *[headings[1]] * len(points)], [headings[0], *points], *rows]


def within_the_headings(headings, points, rows):
    return [[headings[0], *(f"u at {point} (µV/V)" for point in points)], *rows]


def with_sensitivities(headings, points, rows):
    above = [headings[0], *(cell for point in points for cell in (point, "", ""))]
    body = []
    for name, *sizes in rows:
        is_total = [name] in TOTALS
        products = (("", "", u) if is_total else (f"{float(u) / 2:.3f}", "2", u) for u in sizes)
        body.append([name, *(cell for product in products for cell in product)])
    return [above, ["", *["u(xi)", "ci", "ui(y)"] * len(points)], *body]


def in_a_column(headings, points, rows):
    """Each point is named in its first row only."""
    body = [
        [point if row is rows[0] else "", row[0], row[index]]
        for index, point in enumerate(points, start=1)
        for row in rows
    ]
    return [[headings[2], *headings[:2]], *body]


SHAPES = [
    bare_points,
    under_one_heading,
    under_repeated_headings,
    within_the_headings,
    with_sensitivities,
    in_a_column,
]


def totals_of(imported):
    points = keycomp.combine(imported.budget).points if imported.budget else []
    return [each.combined.standard_uncertainty for each in points]


@pytest.mark.parametrize("seed", range(200))
def test_it_is_read_rightly_or_a_choice_leads_there(seed):
    chance = random.Random(seed)
    over_points, points = chance.choice(list(POINTS.items()))
    sizes = {name: [chance.randint(10, 250) / 100 for _ in points] for name in chance.choice(NAMES)}
    totals = [math.hypot(*column) for column in zip(*sizes.values(), strict=True)]
    sizes |= dict.fromkeys(chance.choice(TOTALS), totals)
    rows = [[name, *(f"{u:.2f}" for u in row)] for name, row in sizes.items()]
    headings = chance.choice(NAME_HEADINGS), chance.choice(U_HEADINGS), over_points
    text = " // ".join(map("|".join, chance.choice(SHAPES)(headings, points, rows)))
    assert pytest.approx(totals) in map(totals_of, readings(table(text), {})), text


def test_the_same_components_under_two_lines_are_a_question():
    text = table("Source|u // First // Noise|0.3 // Cell|0.4 // Second // Noise|0.72 // Cell|0.96")
    answers = list(map(totals_of, readings(text, {})))
    assert answers == [pytest.approx([total]) for total in (0.5, 1.2, 1.3)]


def test_a_total_of_both_parts_settles_that():
    text = "Source|u // First // Noise|0.3 // Cell|0.4 // Second // Noise|0.72 // Cell|0.96"
    imported = keycomp.import_table(table(f"{text} // Combined|1.30"))
    assert totals_of(imported) == pytest.approx([1.3])


def test_each_laboratory_may_have_a_budget():
    text = table("Lab|Source|u // PTB|Noise|0.3 // PTB|Cell|0.4 // NPL|Noise|0.6 // NPL|Cell|0.8")
    assert totals_of(next(readings(text, {}))) == pytest.approx([0.5, 1.0])


def test_groups_of_different_components_are_one_budget():
    text = table("Group|Source|u // Meter|Noise|0.3 // |Cell|0.4 // Bath|Drift|0.72 // |Lead|0.96")
    assert totals_of(keycomp.import_table(text)) == pytest.approx([1.3])


def test_points_may_run_down_with_their_unit_in_the_corner():
    text = table("Frequency (Hz)|Noise|Cell|uc // 50|0.3|0.4|0.5 // 400|0.6|0.8|1.0")
    assert totals_of(keycomp.import_table(text)) == pytest.approx([0.5, 1.0])
