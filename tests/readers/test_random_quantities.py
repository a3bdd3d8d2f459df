"""Each field heads its results by its own quantity, whose name or symbol may spell a role."""

import random
from typing import NamedTuple

import pytest

import keycomp
from keycomp.text.units import shift, unit_of
from tests.readers.expectations import numbers, readings, table
from tests.support import refusal

LABS = ["PTB", "NIST", "NRC", "LNE", "NPL", "VSL", "METAS", "KRISS"]


class Quantity(NamedTuple):
    name: str
    symbol: str
    unit: str
    size: float
    decimals: int
    thousandth: str = ""
    """The unit that is a thousand times smaller."""


QUANTITIES = [
    Quantity("Capacitance", "C", "pF", 10, 6, "fF"),
    Quantity("Voltage", "U", "V", 10, 6, "mV"),
    Quantity("Current", "I", "mA", 5, 5, "µA"),
    Quantity("Resistance", "R", "Ω", 100, 5, "mΩ"),
    Quantity("Frequency", "f", "Hz", 1000, 3, "mHz"),
    Quantity("Frequency", "ν", "MHz", 10, 5, "kHz"),
    Quantity("Temperature", "T", "K", 273.16, 4, "mK"),
    Quantity("Pressure", "p", "kPa", 100, 4, "Pa"),
    Quantity("Volume", "V", "mL", 100, 4, "µL"),
    Quantity("Mass", "m", "g", 200, 5, "mg"),
    Quantity("Activity", "A", "kBq", 5980, 0, "Bq"),
    Quantity("Activity", "A", "Ci", 1.2, 4, "mCi"),
    Quantity("Sensitivity", "S", "mV/Pa", 12.5, 3, "µV/Pa"),
    Quantity("Concentration", "c", "mol/L", 0.1, 5, "mmol/L"),
    Quantity("Conductivity", "κ", "S/m", 0.5, 5, "mS/m"),
    Quantity("Amount fraction", "x", "µmol/mol", 400, 2, "nmol/mol"),
    Quantity("Diameter", "d", "mm", 50, 5, "µm"),
    Quantity("Half-life", "T", "d", 8.02, 4),
    Quantity("Hardness", "H", "HV", 600, 1),
    Quantity("Refractive index", "n", "", 1.5168, 5),
    Quantity("Calibration factor", "K", "", 0.98, 4),
    Quantity("Correction factor", "k", "", 1.002, 4),
    Quantity("Seebeck coefficient", "S", "µV/K", 41, 2),
    Quantity("Calibration coefficient", "N", "Gy/µC", 45.3, 3, "mGy/µC"),
]
SETTINGS = [("f / kHz", "1", "10"), ("U (V)", "10", "100"), ("Nominal", "Low", "High")]
CONDITIONS = [("t / °C", 23), ("Temperature (°C)", 23), ("RH (%)", 45)]


def with_unit(chance):
    form = chance.choice(["{} / {}", "{} ({})", "{} [{}]"])
    return lambda words, unit: form.format(words, unit) if unit else words


def uncertainty_columns(chance, quantity, headed):
    """Each heading, with what gives its cell from a value and its u."""
    symbol, unit, decimals = quantity.symbol, quantity.unit, quantity.decimals
    small, large = chance.choice(
        [("u", "U (k=2)"), (f"u({symbol})", f"U({symbol}) (k=2)"), ("Std. unc.", "Exp. unc. (k=2)")]
    )
    standard = headed(small, unit), lambda x, u: f"{u:.{decimals}f}"
    expanded = headed(large, unit), lambda x, u: f"{2 * u:.{decimals}f}"
    relative = "urel (%)", lambda x, u: f"{100 * u / x:.4g}"
    ways = [[standard], [expanded], [standard, expanded], [standard, relative]]
    ways.append([(headed("U", unit), expanded[1]), ("k", lambda x, u: "2")])
    ways.append([expanded, ("Urel (%)", lambda x, u: f"{200 * u / x:.4g}")])
    if quantity.thousandth:
        ways.append([(headed(small, quantity.thousandth), lambda x, u: f"{1000 * u:.6g}")])
    return chance.choice(ways + [[relative]] * bool(unit))


def difference_columns(chance, quantity, headed, reference):
    decimals = quantity.decimals
    if chance.random() < 0.5:
        unit, scale = quantity.unit, 1
    else:
        unit, scale, decimals = "%", 100 / reference, 6
    return [
        (headed("Di", unit), lambda x, u: f"{scale * (x - reference):.{decimals}f}"),
        (headed("U(Di)", unit), lambda x, u: f"{scale * 2.3 * u:.{decimals}f}"),
    ]


def random_table(chance):
    """Its text, its unit, and each row's laboratory, point, value and u."""
    quantity, headed = chance.choice(QUANTITIES), with_unit(chance)
    name, symbol, step = quantity.name, quantity.symbol, 10**-quantity.decimals
    words = chance.choice([name, symbol, symbol, f"{name} {symbol}"])
    columns = [(headed(words, quantity.unit), lambda x, u: f"{x:.{quantity.decimals}f}")]
    columns += uncertainty_columns(chance, quantity, headed)
    extra = chance.choice(["", "", "setting", "condition", "differences"])
    setting, *points = chance.choice(SETTINGS) if extra == "setting" else ("", "")
    if extra == "differences":
        columns += difference_columns(chance, quantity, headed, quantity.size)
    if extra == "condition":
        heading, level = chance.choice(CONDITIONS)
        condition = heading, lambda x, u: f"{chance.gauss(level, 0.3):.1f}"
        columns.insert(chance.choice([0, len(columns)]), condition)
    rows, results = [["Lab", *[setting] * bool(setting), *(each for each, _ in columns)]], []
    for lab in chance.sample(LABS, 5):
        for index, point in enumerate(points):
            x = quantity.size * (1 + index / 5) + step * chance.randint(-40, 40)
            u = step * chance.randint(12, 40)
            rows.append([lab, *[point] * bool(setting), *(cell(x, u) for _, cell in columns)])
            results.append((lab, index, x, u))
    return " // ".join(map("|".join, rows)), (quantity.unit, results)


def is_right(imported, expected):
    unit, wanted = expected
    results = imported.comparison.results if imported.comparison else []
    points = list(dict.fromkeys(each.point for each in results))
    found = [(each.lab, points.index(each.point)) for each in results]
    if not results or found != [each[:2] for each in wanted]:
        return False
    own_unit = imported.comparison.unit
    return (
        (own_unit is None or shift(unit_of(own_unit), unit_of(unit)) == 0)
        and [each.value for each in results] == pytest.approx([x for *_, x, _ in wanted], 1e-12)
        and [each.u for each in results] == pytest.approx([u for *_, u in wanted], rel=1e-3)
    )


@pytest.mark.parametrize("seed", range(300))
def test_it_is_read_rightly_or_a_choice_leads_there(seed):
    text, expected = random_table(random.Random(seed))
    assert any(is_right(each, expected) for each in readings(table(text), {})), text


@pytest.mark.parametrize(
    ("text", "first"),
    [
        (
            "Lab Calibration factor K Std. unc. // A 0.9837 0.0033 // B 0.9781 0.003",
            [0.9837, 0.0033],
        ),
        (
            "Lab Concentration c (mol/L) u (mmol/L) // A 0.0998 0.17 // B 0.1003 0.2",
            [0.0998, 17e-5],
        ),
        ("Lab Frequency f / Hz u / mHz // A 1000.0050 39 // B 1000.0200 22", [1000.005, 0.039]),
        ("Lab Diameter d (mm) urel (%) // A 50.00 0.02 // B 50.01 0.03", [50, 0.01]),
        ("Lab Correction factor u Di U(Di) // A 1.5 0.1 0.3 0.3 // B 0.9 0.1 -0.3 0.3", [1.5, 0.1]),
    ],
)
def test_a_name_and_its_symbol_are_one_heading_in_text_from_a_pdf(text, first):
    assert numbers(next(readings(table(text), {})))[:2] == pytest.approx(first)


def test_a_heading_with_no_column_of_its_own_is_not_given_to_the_names():
    text = table("Source Estimate Type A Type B // Noise 1.2 0.3 // Drift 10.5 0.4")
    assert [0.5] in map(numbers, readings(text, {"kind": "budget"}))
    assert "Choose one" in refusal(keycomp.import_table, text).message
