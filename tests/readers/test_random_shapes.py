"""Random budgets and results in random shapes are read rightly, at once or after questions."""

import math
import random

import pytest

import keycomp
from tests.readers.expectations import readings
from tests.support import DATA

NAMES = ["Reference", "Drift", "Kaapeli", "Lämpö", "Noise", "Vastus", "Bridge", "Resolution"]
HEADINGS = {
    "name": ["Source", "Uncertainty component", "Источник", "来源", "input_quantity"],
    "u": ["u", "Standard uncertainty", "StdUnc", "u(xi)", "标准不确定度"],
    "limit": ["Half-width", "Limit", "Value (±)"],
    "divisor": ["Divisor"],
    "c": ["ci", "Sensitivity coefficient", "sens_coeff", "感度係数"],
    "contribution": ["Contribution", "ui(y)", "Uncertainty contribution"],
    "lab": ["Laboratory", "NMI", "participant_id", "Лаборатория"],
    "value": ["Value", "x", "MeasuredValue", "测量值"],
    "U": ["U (k=2)", "Expanded uncertainty (k = 2)", "扩展不确定度 (k=2)"],
}
TOTALS = [
    ("Combined standard uncertainty", "Expanded uncertainty"),
    ("uc", "U"),
    ("Yhteensä", "Laajennettu"),
    ("合成", "扩展"),
]


def heading(chance, role):
    unknown = chance.random() < 0.12
    return "".join(chance.choices("bdfgjqwz", k=5)) if unknown else chance.choice(HEADINGS[role])


def as_file(chance, rows, is_spaced=False):
    comma = chance.random() < 0.4
    separator = chance.choice("\t;" if comma else "\t;,")
    if is_spaced:
        separator = " "
    elif chance.random() < 0.25:
        rows = list(zip(*rows, strict=True))
    if chance.random() < 0.3:
        rows = [["Draft A"], [], *rows]

    def text(cell):
        number = f"{cell:.4g}" if isinstance(cell, float) else cell
        return number.replace(".", ",") if comma and isinstance(cell, float) else number

    return "\n".join(separator.join(map(text, row)) for row in rows).encode()


def budget(chance):
    roles = chance.choice(
        [
            ["u"],
            ["u", "c"],
            ["u", "c", "contribution"],
            ["limit", "divisor", "c", "contribution"],
            ["limit", "divisor", "u"],
        ]
    )
    lines = []
    for index, name in enumerate(chance.sample(NAMES, chance.randint(3, 7))):
        divisor, limit = (
            [1.732, chance.choice([1.0, 2.0, 2.449])][index > 0],
            round(chance.uniform(0.2, 3), 2),
        )
        c = (
            [1.0, chance.choice([0.5, -2.0, 4.6]), chance.choice([1.0, 0.3])][min(index, 2)]
            if "c" in roles
            else 1.0
        )
        u = limit / divisor
        lines.append(
            {
                "name": name,
                "limit": limit,
                "divisor": divisor,
                "u": u,
                "c": c,
                "contribution": abs(c) * u,
            }
        )
    total = math.hypot(*(line["contribution"] for line in lines))
    column = "contribution" if "contribution" in roles else "u"
    for name, factor in zip(chance.choice(TOTALS)[: chance.randint(0, 2)], (1, 2), strict=False):
        lines.append({"name": name, column: factor * total})
    order = ["name", *chance.sample(roles, len(roles))]
    rows = [
        [heading(chance, role) for role in order],
        *([line.get(role, "") for role in order] for line in lines),
    ]
    return as_file(chance, rows), total


def results(chance):
    roles = ["value", *chance.choice([["u"], ["U"], ["u", "U"]])]
    lines = []
    for lab in chance.sample(["NIST", "PTB", "NIM", "KRISS", "NRC", "LNE"], chance.randint(2, 6)):
        u = round(chance.uniform(0.1, 2), 2)
        lines.append({"lab": lab, "value": round(chance.uniform(-9, 9), 2), "u": u, "U": 2 * u})
    expected = [(line["lab"], line["value"], line["u"]) for line in lines]
    if chance.random() < 0.3:
        lines.append({"lab": "KCRV", "value": 0.5, "u": 0.05, "U": 0.1})
    order = ["lab", *(chance.sample(roles, len(roles)) if chance.random() < 0.3 else roles)]
    rows = [
        [heading(chance, role) for role in order],
        *([line[role] for role in order] for line in lines),
    ]
    return as_file(chance, rows), expected


def untidy_results(chance):
    """With decoy columns, units, flags, and perhaps spaces between the cells."""
    labs = chance.sample(["NIST (USA)", "PTB", "NIM", "KRISS", "NRC", "LNE"], chance.randint(3, 6))
    values = [round(chance.uniform(20, 29), 2) for _ in labs]
    sizes = [round(chance.uniform(0.11, 0.9), 2) for _ in labs]
    counted = [True] * len(labs)
    columns = [
        ["Value", *values],
        chance.choice([["u", *sizes], ["U (k=2)", *(2 * u for u in sizes)]]),
    ]
    if chance.random() < 0.3:
        columns[1][0] = heading(chance, "u" if columns[1][0] == "u" else "U")
    is_spaced = chance.random() < 0.4
    if not is_spaced and chance.random() < 0.5:
        in_micro = [index > 0 and chance.random() < 0.4 for index in range(len(labs))]
        for column in columns:
            column[1:] = [
                1000 * x if micro else x for x, micro in zip(column[1:], in_micro, strict=True)
            ]
        units = ["µg/L" if micro else "mg/L" for micro in in_micro]
        columns.append([chance.choice(["Unit", "Unit of measurement", "Yksikkö"]), *units])
    if chance.random() < 0.4:
        counted[-1] = False
        name, yes, no = chance.choice(
            [("Exclude", "0", "1"), ("Included", "1", "0"), ("Qwz", "0", "1")]
        )
        columns.append([name, *(yes if each else no for each in counted)])
    decoys = [
        ["Year", *(str(chance.randint(1995, 2024)) for _ in labs)],
        ["Zdjb", *(str(chance.randint(1995, 2024)) for _ in labs)],
        ["Temperature", *(round(chance.uniform(19, 24), 1) for _ in labs)],
        ["Run", *(str(n + 1) for n in range(len(labs)))],
    ]
    for decoy in chance.sample(decoys, chance.randint(0, 2)):
        columns.insert(chance.choice([0, len(columns)]), decoy)
    data = as_file(chance, list(zip(["Laboratory", *labs], *columns, strict=True)), is_spaced)
    return data, [approx_row(*row) for row in zip(labs, values, sizes, counted, strict=True)]


def approx_row(lab, value, u, in_reference=True):
    return lab, pytest.approx(value), pytest.approx(u), in_reference


def found_in(imported):
    if imported.budget:
        return [p.combined.standard_uncertainty for p in keycomp.combine(imported.budget).points]
    return [(r.lab, r.value, r.u, r.in_reference is not False) for r in imported.comparison.results]


def outcome(data, expected):
    try:
        found = found_in(keycomp.import_table(data))
    except keycomp.InputError as error:
        answered = map(found_in, readings(data, {}, questions_left=4))
        return "asked" if expected in answered else f"{data.decode()}\nis a dead end: {error}"
    return "right" if found == expected else f"{data.decode()}\ngave {found}, not {expected}"


def tidy_outcome(seed):
    data, expected = (budget if seed % 2 else results)(random.Random(seed))
    if seed % 2:
        return outcome(data, [pytest.approx(expected, rel=0.005)])
    return outcome(data, [(*row, True) for row in expected])


def test_none_is_misread_or_a_dead_end_and_all_that_release_0_2_read_are_read():
    refused = set(map(int, (DATA / "shapes-that-0.2.0-refused.txt").read_text().split()))
    outcomes = [tidy_outcome(seed) for seed in range(1200)]
    assert [each for each in outcomes if each not in ("right", "asked")] == []
    assert {seed for seed, each in enumerate(outcomes) if each == "asked"} <= refused


def test_nor_is_one_with_decoys_units_flags_or_spaces():
    outcomes = [outcome(*untidy_results(random.Random(seed))) for seed in range(600)]
    assert [each for each in outcomes if each not in ("right", "asked")] == []
    assert outcomes.count("right") > outcomes.count("asked")
