"""What one cell says. The expected values are those of the SI, of Excel and of the calendar."""

from datetime import date

import pytest

import keycomp
from keycomp.readers.cells.amounts import amount
from keycomp.readers.cells.headings import read_heading
from keycomp.text.units import shift, unit_of


def results(text, **options):
    return keycomp.import_table(text.replace("|", "\t").encode(), options).comparison.results


PREFIXES = {"f": -15, "p": -12, "n": -9, "u": -6, "µ": -6, "m": -3, "c": -2, "h": 2, "k": 3}
PREFIXES |= {"M": 6, "G": 9, "T": 12}


@pytest.mark.parametrize(("prefix", "exponent"), PREFIXES.items())
def test_each_prefix_converts_by_its_power_of_ten(prefix, exponent):
    _, second = results(f"Laboratory|Value|u\nA|1 V|1 V\nB|3 {prefix}V|2 {prefix}V")
    assert (second.value, second.u) == (float(f"3e{exponent}"), float(f"2e{exponent}"))


@pytest.mark.parametrize(
    ("unit", "exponent"),
    [("%", -2), ("‰", -3), ("ppm", -6), ("ppb", -9), ("µV/V", -6), ("nΩ/Ω", -9), ("10^-7", -7)],
)
def test_a_relative_uncertainty_is_that_part_of_its_value(unit, exponent):
    [only] = results(f"Laboratory|Value (Ω)|Relative standard uncertainty ({unit})\nA|-200|3")
    assert only.u == pytest.approx(600 * 10.0**exponent, rel=1e-12, abs=0)


@pytest.mark.parametrize(
    ("given", "wanted", "exponent"),
    [
        ("mm²", "m²", -6),
        ("mg/kg", "ppm", 0),
        ("mV/kHz", "V/Hz", -6),
        ("kOhm", "Ω", 3),
        ("ml", "L", -3),
        ("parts in 10^6", "%", -4),
        ("µW/VA", "W/VA", -6),
        ("V", "A", None),
        ("m²", "m", None),
    ],
)
def test_units_convert_by_a_power_of_ten_or_not_at_all(given, wanted, exponent):
    assert shift(unit_of(given), unit_of(wanted)) == exponent


@pytest.mark.parametrize(
    ("heading", "factor"),
    [
        ("U (k=3)", 3),
        ("U (k = 1,96)", 1.96),
        ("Uncertainty (3σ)", 3),
        ("U_k1", 1),
        ("U, k=2.5", 2.5),
    ],
)
def test_a_headings_coverage_factor_divides_its_column(heading, factor):
    assert read_heading(heading).factor == factor
    [only] = results(f"Laboratory|Value|{heading}\nA|1|6", coverage_factor=2)
    assert only.u == pytest.approx(6 / factor)


def test_a_headings_coverage_factor_divides_types_a_and_b():
    [only] = results("Laboratory|Value|Type A (k=2)|Type B (k=2)\nA|1|6|8")
    assert (only.type_a, only.type_b) == (3, 4)


@pytest.mark.parametrize(
    ("text", "day"),
    [
        ("43831", date(2020, 1, 1)),
        ("36585.75", date(2000, 2, 29)),
        ("20200331", date(2020, 3, 31)),
        ("31 Dec 68", date(2068, 12, 31)),
        ("March 4th, 69", date(1969, 3, 4)),
        ("2020年3月4日", date(2020, 3, 4)),
    ],
)
def test_a_date_is_its_day(text, day):
    options = {"date_order": "dmy"} if text.endswith("68") else {}
    [only] = results(f"Laboratory|Date|Value|u\nA|{text}|1|1", **options)
    assert only.date == day


MONTHS = [
    "January February March April May June July August September October November December",
    "janvier février mars avril mai juin juillet août septembre octobre novembre décembre",
    "Januar Februar März April Mai Juni Juli August September Oktober November Dezember",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
]


@pytest.mark.parametrize("names", MONTHS, ids=["en", "fr", "de", "es"])
def test_each_month_by_its_name(names):
    rows = "".join(f"L{n}|5 {name} 2021|1|1\n" for n, name in enumerate(names.split()))
    days = [each.date for each in results(f"Laboratory|Date|Value|u\n{rows}")]
    assert days == [date(2021, month, 5) for month in range(1, 13)]


@pytest.mark.parametrize(
    ("text", "value", "u"),
    [
        ("5980.8(64)", 5980.8, 6.4),
        ("1.23(5)e-3", 1.23e-3, 5e-5),
        ("(4.3 ± 0.2) × 10³", 4300, 200),
        ("−4.3 +/- 2.7", -4.3, 2.7),
    ],
)
def test_a_value_with_its_uncertainty_in_one_cell(text, value, u):
    [only] = results(f"Laboratory|Value\nA|{text}", coverage_factor=1)
    assert (only.value, only.u) == pytest.approx((value, u), rel=1e-12, abs=0)


@pytest.mark.parametrize(
    ("text", "value"), [("√3", 3**0.5), ("2√3", 12**0.5), ("6^0.5", 6**0.5), ("10⁻³", 0.001)]
)
def test_roots_and_powers(text, value):
    assert float(amount(text).numeral.readings["point"]) == pytest.approx(value)


def test_every_field_of_an_import():
    table = "| Source | 1 kHz u |\n|-|-|\n| noise | 3.0 |\n| drift | 4.0 |\n| Combined | 5.0 |"
    imported = keycomp.import_files([("a.md", table.encode())])
    [layout] = imported.layouts
    assert (layout.file, layout.sheet, layout.kind) == ("a.md", "Table 1", "budget")
    assert not layout.sideways
    assert layout.cells[2][:2] == ["noise", "3.0"]
    columns = [(c.column, c.heading, c.role, c.lab) for c in layout.columns]
    assert columns == [("A", "Source", "name", None), ("B", "1 kHz u", "u", None)]
    rows = [(r.row, r.role, bool(r.reason), r.heading) for r in layout.rows]
    assert rows == [
        (1, "heading", False, None),
        (3, "component", False, None),
        (4, "component", False, None),
        (5, "total", True, None),
    ]
    assert layout.columns[1].point == "1 kHz"
    [check] = imported.checks
    assert dict(check) == {
        "cell": "B5",
        "printed": 5,
        "recomputed": 5,
        "agrees": True,
        "file": None,
    }
    assert imported.comparison is imported.link is imported.printed is None
