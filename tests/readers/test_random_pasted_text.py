"""Random tables as they come from a PDF are read rightly, at once or after questions."""

import math
import random

import pytest

import keycomp
from tests.readers.expectations import numbers, readings

LABS = ["PTB", "NIST (USA)", "NPL India", "NMIJ/AIST", "A*STAR", "KRISS", "LNE", "INRIM*", "VSL"]
COMPONENTS = [
    "Reference standard",
    "10 V divider",
    "Mean of 12 readings",
    "Temperature (23 °C)",
    "Drift since 2019",
    "Stability of voltmeter 2 in use",
    "Noise",
    "Lead resistance",
]
POINTS = [
    ["1 kHz", "20 kHz", "1 MHz"],
    ["100 g", "500 g", "1 kg"],
    ["3 V, 1 kHz", "3 V, 20 kHz", "10 V, 1 kHz"],
    ["120 V 5 A lead", "120 V 5 A lag", "240 V 5 A lead"],
]
BEFORE = {
    "Date": ["12/03/2018", "25 Nov 2005", "2020-01-17"],
    "Country": ["Germany", "Japan", "Italy"],
    "Method": ["IDMS", "ICP-OES", "Titration"],
}
TITLES = ["Table 3 Results as reported", "Annex B", "Table 12. Data of loop 2"]
FOOTNOTES = ["Page 14 of 31", "* measured again after the return of the standard"]


def pasted(chance, rows):
    mark = chance.choice("..,")
    lines = [
        " ".join(f"{c:.2f}".replace(".", mark) if isinstance(c, float) else c for c in row if c)
        for row in rows
    ]
    above = [chance.choice(TITLES)] if chance.random() < 0.4 else []
    below = [chance.choice(FOOTNOTES)] if chance.random() < 0.3 else []
    return "\n".join([*above, *lines, *below]).encode()


def result(chance):
    return round(chance.uniform(5, 9), 2), 2 * round(chance.uniform(0.1, 0.9), 2)


def long_results(chance):
    before = chance.sample(sorted(BEFORE), chance.randint(0, 1))
    value, expanded = chance.choice(
        [
            ("Value", "U (k=2)"),
            ("x / mg", "U (k = 2) / mg"),
            ("Reported value (µV/V)", "Expanded uncertainty (k=2) (µV/V)"),
        ]
    )
    after = chance.choice([[], [], ["Unit"], ["Remarks"]] if value == "Value" else [[]])
    rows, expected = [[chance.choice(["Laboratory", "NMI"]), *before, value, expanded, *after]], []
    for lab in chance.sample(LABS, chance.randint(3, 7)):
        x, twice = result(chance)
        last = {"Unit": "mg/kg", "Remarks": chance.choice(["", "", "sent in after the deadline"])}
        words = [chance.choice(BEFORE[each]) for each in before]
        rows.append([lab, *words, x, twice, *map(last.get, after)])
        expected += [x, twice / 2]
    if chance.random() < 0.3:
        rows.append(["KCRV", 7.0, *chance.choice([[0.1], []])])
    return pasted(chance, rows), expected


def wide_results(chance):
    points, expected = chance.choice(POINTS), []
    corner = chance.choice([("Laboratory", ""), ("", "Laboratory")])
    rows = [[corner[0], *points], [corner[1], *["D", "U (k=2)"] * len(points)]]
    for index, lab in enumerate(chance.sample(LABS, chance.randint(3, 7))):
        rows.append([lab])
        for point in points:
            x, twice = result(chance)
            is_missing = index == 1 and point == points[1] and chance.random() < 0.5
            rows[-1] += ["–", "–"] if is_missing else [x, twice]
            expected += [] if is_missing else [x, twice / 2]
    return pasted(chance, rows), expected


def budget(chance):
    words = chance.sample(["Type", "Distribution"], chance.randint(0, 2))
    has_factors, unit = chance.random() < 0.5, chance.choice(["", "", "µV"])
    products = ["Sensitivity coefficient", "Contribution"] if has_factors else []
    rows = [["Source of uncertainty", *words, "Standard uncertainty", *products]]
    contributions = []
    for name in ["Repeatability", "Resolution", *chance.sample(COMPONENTS, chance.randint(1, 4))]:
        u, c = round(chance.uniform(0.2, 3), 2), chance.choice([1, 2, 3]) if has_factors else 1
        described = {"Type": chance.choice("AB"), "Distribution": "Normal"}
        product = [str(c), c * u, unit] if has_factors else []
        rows.append([name, *map(described.get, words), u, unit, *product])
        contributions.append(c * u)
    total = math.hypot(*contributions)
    totals = [["Combined standard uncertainty", total], ["Expanded uncertainty (k = 2)", 2 * total]]
    rows += [[*each, unit] for each in totals[: chance.randint(0, 2)]]
    return pasted(chance, rows), [total]


def outcome(data, expected):
    expected = pytest.approx(expected, rel=1e-3)
    try:
        found = numbers(keycomp.import_table(data))
    except keycomp.InputError as error:
        is_reached = expected in map(numbers, readings(data, {}))
        return "asked" if is_reached else f"{data.decode()}\nis a dead end: {error}"
    return "right" if found == expected else f"{data.decode()}\ngave {found}"


@pytest.mark.parametrize("shape", [long_results, wide_results, budget])
def test_none_is_misread_or_a_dead_end_and_most_are_read(shape):
    outcomes = [outcome(*shape(random.Random(seed))) for seed in range(150)]
    assert [each for each in outcomes if each not in ("right", "asked")] == []
    assert outcomes.count("right") > outcomes.count("asked")
