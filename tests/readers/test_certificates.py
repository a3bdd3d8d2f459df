"""Digital calibration certificates. Each expected number stands in the XML."""

import datetime

import pytest

import keycomp
from keycomp.readers.certificates.units import symbol_of
from tests.readers.expectations import readings
from tests.support import DATA, codes, refusal

FOLDER = DATA / "certificates"


def named(name):
    return f'<name><content lang="en">{name}</content></name>' if name else ""


def quantity(name, inner, kind=""):
    return f'<quantity refType="{kind}">{named(name)}{inner}</quantity>'


def listed(values, unit, more=""):
    return (
        f"<si:realListXMLList><si:valueXMLList>{values}</si:valueXMLList>"
        f"<si:unitXMLList>{unit}</si:unitXMLList>{more}</si:realListXMLList>"
    )


def expanded(sizes, k=2):
    return (
        f"<si:expandedUncXMLList><si:uncertaintyXMLList>{sizes}</si:uncertaintyXMLList>"
        f"<si:coverageFactorXMLList>{k}</si:coverageFactorXMLList></si:expandedUncXMLList>"
    )


def result(data, name="Mass", item=""):
    return f'<result refId="{item}">{named(name)}<data>{data}</data></result>'


def mass(value, size, unit=r"\gram", **more):
    return result(quantity("m", listed(value, unit, expanded(size))), **more)


def certificate(results, lab="North", after=""):
    items = "".join(
        f'<item id="i{n}"><identifications><identification><value>No. {n}</value>'
        "</identification></identifications></item>"
        for n in (1, 2)
    )
    return (
        '<digitalCalibrationCertificate xmlns="https://ptb.de/dcc" xmlns:si="https://ptb.de/si">'
        "<administrativeData><coreData><beginPerformanceDate>2024-03-01</beginPerformanceDate>"
        f"<endPerformanceDate>2024-03-04</endPerformanceDate></coreData><items>{items}</items>"
        f"<calibrationLaboratory><contact>{named(lab)}</contact></calibrationLaboratory>"
        "</administrativeData><measurementResults><measurementResult>"
        f"<results>{results}</results></measurementResult></measurementResults>{after}"
        "</digitalCalibrationCertificate>"
    ).encode()


def rows(imported):
    return [(r.point, r.value, r.u) for r in imported.comparison.results]


def files(pattern):
    return [(path.name, path.read_bytes()) for path in sorted(FOLDER.glob(pattern))]


def test_one_from_each_laboratory_is_a_comparison():
    comparison = keycomp.import_files(files("made-ac-dc-*")).comparison
    first = comparison.results[0]
    assert (first.lab, first.point, first.value, first.u) == ("NIST", "3 V, 1 kHz", 0, 1.6)
    assert comparison.unit == "µV/V"
    assert len({each.point for each in comparison.results}) == 4
    assert len({each.lab for each in comparison.results}) == 5


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "iso-8859-1"])
def test_the_laboratory_and_the_middle_date_are_read_in_any_encoding(encoding):
    declared = f'<?xml version="1.0" encoding="{encoding.removesuffix("-sig")}"?>'
    data = (declared + certificate(mass(1.234, 0.002), "Süd").decode()).encode(encoding)
    [only] = keycomp.import_table(data).comparison.results
    assert (only.lab, only.value, only.date) == ("Süd", 1.234, datetime.date(2024, 3, 2))


def test_units_are_converted_to_the_first_files_or_refused():
    first = "a.xml", certificate(mass(1000.5, 0.2))
    imported = keycomp.import_files(
        [first, ("b.xml", certificate(mass(1.0007, 4e-4, r"\kilogram"), "S"))]
    )
    assert rows(imported) == [(None, 1000.5, 0.1), (None, 1000.7, 0.2)]
    assert "unit_converted" in codes(imported)
    other = "b.xml", certificate(mass(1, 1, r"\volt"), "S")
    assert "conflict" in refusal(keycomp.import_files, [first, other]).message


def test_a_ratio_is_converted_from_per_cent():
    both = [
        ("a", certificate(mass(0.5, 0.02, r"\one"))),
        ("b", certificate(mass(51, 4, r"\percent"), "S")),
    ]
    assert rows(keycomp.import_files(both)) == [(None, 0.5, 0.01), (None, 0.51, 0.02)]


@pytest.mark.parametrize(
    ("kind", "points"),
    [
        ("basic_measurementError", ["300 K", "400 K"]),
        ("basic_measuredValue", ["300.2 K", "400.1 K"]),
    ],
)
def test_the_nominal_value_names_the_point_of_an_error_alone(kind, points):
    nominal = (
        '<measurementMetaData><metaData refType="basic_calibrationValue"><data>'
        f"{quantity('', listed('300 400', 'kelvin'))}</data></metaData></measurementMetaData>"
    )
    reference = quantity("T", listed("300.2 400.1", "kelvin") + nominal, "basic_referenceValue")
    value = quantity("x", listed("0.1 0.3", "kelvin", expanded(0.06, 3)), f"other {kind}")
    imported = keycomp.import_table(certificate(result(f"<list>{reference}{value}</list>")))
    assert rows(imported) == [(points[0], 0.1, 0.02), (points[1], 0.3, 0.02)]


def test_unnamed_lists_are_rows():
    standard = "<si:standardMU><si:valueStandardMU>0.5</si:valueStandardMU></si:standardMU>"
    lines = "".join(
        f"<list>{quantity('f', listed(f, 'hertz'))}"
        f"{quantity('x', listed(x, 'volt', standard))}</list>"
        for f, x in [(50, 1.5), (60, 2.5)]
    )
    imported = keycomp.import_table(certificate(result(lines)))
    assert rows(imported) == [("50 Hz", 1.5, 0.5), ("60 Hz", 2.5, 0.5)]


def test_results_of_one_name_for_two_items_are_one_table():
    imported = keycomp.import_table(certificate(mass(1, 2, item="i1") + mass(3, 4, item="i2")))
    assert [(r.artefact, r.value) for r in imported.comparison.results] == [
        ("No. 1", 1),
        ("No. 2", 3),
    ]


def test_several_tables_or_uncertain_quantities_are_a_question():
    two = quantity("a", listed(5, "volt", expanded(2))) + quantity(
        "b", listed(7, "volt", expanded(4))
    )
    data = certificate(mass(1, 2) + result(two, "Voltage"))
    assert list(map(rows, readings(data, {}))) == [[(None, 1, 1)], [(None, 5, 1)], [(None, 7, 2)]]


@pytest.mark.parametrize(
    ("name", "words"),
    [("complex", "is complex"), ("doctype", "DOCTYPE"), ("uneven-lists", "2 entries for 3")],
)
def test_what_cannot_be_read_is_named(name, words):
    data = (FOLDER / f"made-{name}.xml").read_bytes()
    assert words in refusal(keycomp.import_table, data).message


@pytest.mark.parametrize(
    ("unit", "symbol"),
    [
        (r"\micro\volt\volt\tothe{-1}", "µV/V"),
        (r"\degreeCelsius", "°C"),
        ("/kilogram", "kg"),
        (r"\centi\metre\tothe{3}", "cm³"),
        (r"\metre\tothe{2}\kilogram\second\tothe{-3}\ampere\tothe{-2}", "Ω"),
        (r"\metre\tothe{2}\kilogram\second\tothe{-3}\ampere\tothe{2}", "m²·kg·A²/s³"),
        (r"\metre\per\second", "m/s"),
    ],
)
def test_a_unit_gets_its_symbol(unit, symbol):
    assert symbol_of(unit) == symbol
