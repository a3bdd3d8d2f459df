"""Reading text tables. Expected numbers come from the published requests or are written out."""

import datetime
import random
import re

import pytest

import keycomp
from keycomp import examples
from keycomp_schemas import Comparison
from tests.support import DATA, codes, refusal

TABLES = DATA / "tables"
CLEAN = [("NIST", -1234.5, 0.25), ("PTB", 0.125, 1.5)]


def read(text, **options):
    return keycomp.import_table(text if isinstance(text, bytes) else text.encode(), options)


def rows(imported, *more):
    return [
        (r.lab, r.value, r.u, *(getattr(r, name) for name in more))
        for r in imported.comparison.results
    ]


def published(name, keep, *more):
    results = Comparison.model_validate(examples.request(name)).results
    return [(r.lab, r.value, r.u, *(getattr(r, name) for name in more)) for r in results if keep(r)]


def test_the_long_table_is_sim_em_k1(http):
    data = (TABLES / "long-semicolons-cp1252.csv").read_bytes()
    expected = published("sim-em-k1", lambda r: r.artefact == "1779882", "date", "type_b")
    assert rows(read(data), "date", "type_b") == expected
    answer = http.post("/v1/import", content=data).json()
    assert answer.keys() == {"comparison", "warnings", "layouts", "checks"}
    assert [w["message"].split()[1] for w in answer["warnings"] if w["code"] == "skipped_row"] == [
        "1",
        "12",
        "13",
    ]
    request = answer["comparison"] | {"reference": {"method": "linear_trend", "pilot": "NIST"}}
    assert http.post("/v1/evaluation", json=request).json()["points"][0]["drift"][0][
        "rate"
    ] == pytest.approx(-0.057524845)


def test_the_table_of_pairs_in_one_cell_is_ccem_k5():
    imported = read(
        (TABLES / "value-and-uncertainty-in-one-cell.csv").read_bytes(), coverage_factor=2
    )
    assert sorted(rows(imported, "date")) == sorted(
        published("ccem-k5-2017", lambda r: r.artefact == "A", "date")
    )
    assert rows(imported, "point")[1] == ("CENAM", -59.8, 4.85, "120 V 5 A 0.5 lead")


def test_the_wide_table_is_sim_em_k12():
    imported = read((TABLES / "wide-two-header-rows.tsv").read_bytes(), coverage_factor=2)
    found = [(*row[:3], f"10 mA, {row[3]}") for row in rows(imported, "point")]
    assert sorted(found) == sorted(
        published("sim-em-k12", lambda r: r.point.startswith("10 mA"), "point")
    )
    assert imported.comparison.unit == "µA/A"
    assert sum(warning.code == "no_result" for warning in imported.warnings) == 8


def test_the_budget_gives_the_totals_that_it_prints():
    imported = read((TABLES / "budget-by-frequency.tsv").read_bytes())
    points = keycomp.combine(imported.budget).points
    assert [round(p.combined.expanded_uncertainty, 1) for p in points] == [
        3.3,
        3.3,
        3.1,
        3.3,
        3.2,
        3.2,
        3.2,
    ]
    assert [len(p.components) for p in points] == [5] * 7
    assert points[0].type_a.standard_uncertainty == pytest.approx((0.08**2 + 0.64**2) ** 0.5)
    assert sum(warning.code == "skipped_row" for warning in imported.warnings) == 2


def test_the_consensus_builder_file():
    imported = read((TABLES / "consensus-builder.ncb").read_bytes())
    assert rows(imported, "dof", "in_reference") == [
        ("NIST", 16, 4.25, 71, None),
        ("UTE", 18, 9.5, None, False),
        ("INMETRO", 13, 2.5, 143, False),
        ("CENAM", 16.3, 4, 73, False),
        ("NRC", 16.5, 3.6, 10, None),
    ]
    assert (imported.comparison.unit, imported.comparison.coverage.probability) == ("uV/V", 0.95)


@pytest.mark.parametrize(
    "text",
    [
        "lab,value,u\nNIST,-1234.5,0.25\nPTB,0.125,1.5",
        "LABORATORY;VALUE;STANDARD UNCERTAINTY\r\nNIST;-1.234,5;0,25\r\nPTB;0,125;1,5\r\n",
        "NMI\tResult\tU (k=2)\rNIST\t−1 234.5\t0.5\rPTB\t1.25E-1\t3",
        'Lab,x,"U, k=2"\nNIST,"-1,234.5",±0.5\n"PTB" , 1.25×10⁻¹, 3.0,\n,,\n',
        "sep=|\nInstitute|x_i|U|k\nNIST|–1'234.5|0.75|3\nPTB|+.125|3|2",
        "Draft A\nExported;2020-01-01\n\nu(x);Lab;Mean\n0,25;NIST;-1234,5\n\n1,5;PTB;0,125\n"
        "1;KCRV;2",
        "Lab,Result\nNIST,-1234.50(25)\nPTB,0.125(1500)",
        "Lab,Result (k=2)\nNIST,-1234.5 ± 0.5\nPTB,(1.25 +/- 30)e-1",
        "Lab,Value,Type A,Type B\nNIST,-1234.5,0.15,0.2\nUTE,---,---,---\nPTB,0.125,0,1.5\nX,n/a,,",
        "Uncertainties are expanded (k = 2)\nlab,value,u\nNIST,-1234.5,0.5\nPTB,0.125,3",
        "Lab   Value    Uncertainty (standard)\nNIST  -1234.5  0.25\nPTB   0.125    1.5",
        "Lab,Resistance,u,Notes\n,µΩ,µΩ,\nNIST,-1234.5,0.25,fine\nPTB,0.125,1.5,",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le"])
def test_an_untidy_file_gives_what_a_clean_one_does(text, encoding):
    assert rows(read(text.encode(encoding))) == CLEAN


@pytest.mark.parametrize(
    ("header", "points"),
    [
        ("Lab,1 kHz,,1 MHz,\n,value,u,value,u", ["1 kHz", "1 MHz"]),
        (",3 V,,,\n,1 kHz,,1 MHz,\nLab,d,u,d,u", ["3 V, 1 kHz", "3 V, 1 MHz"]),
        (",1 kHz,1 kHz,1 MHz,1 MHz\nLab,ε,u,ε,u", ["1 kHz", "1 MHz"]),
        ("Lab,1 kHz value,1 kHz u,1 MHz value,1 MHz u", ["1 kHz", "1 MHz"]),
        ("Lab,value (300 K),u (300 K),value (4 K),u (4 K)", ["300 K", "4 K"]),
        ("Lab,300 K,u,5 V,u", ["300 K", "5 V"]),
        ("Lab,low_value,low_u,high_value,high_u", ["low", "high"]),
        ("Lab,10,,55,\n,x,u,x,u", ["10", "55"]),
    ],
)
def test_wide_tables(header, points):
    found = rows(read(f"{header}\nA,1,2,3,4\nB,5,6,,"), "point")
    assert found == [("A", 1, 2, points[0]), ("A", 3, 4, points[1]), ("B", 5, 6, points[0])]


def test_laboratories_across_the_top():
    text = ",NIST,,PTB,\nFrequency (Hz),x,u,x,u\n10,1,2,3,4\n55,5,6,7,8"
    assert rows(read(text), "point")[1:3] == [("PTB", 3, 4, "10 Hz"), ("NIST", 5, 6, "55 Hz")]


def test_a_laboratory_typed_in_two_ways_is_one():
    imported = read("lab,point,value,u\nnist,a,1,1\nNIST,b,1,1\nNIST,c,1,1")
    assert {row[0] for row in rows(imported)} == {"NIST"}
    assert codes(imported) == {"similar_names"}


@pytest.mark.parametrize(
    "text",
    [
        *("2020-03-24", "2020/3/24", "20200324", "24.03.2020", "3/24/20", "2020-03-24T10:00:00Z"),
        *("24-Mar-20", "March 24th, 2020", "24. März 2020", "24 de marzo de 2020", "24MAR2020"),
    ],
)
def test_dates(text):
    assert rows(read(f"lab;date;value;u\nA;{text};1;1"), "date")[0][3] == datetime.date(2020, 3, 24)


@pytest.mark.parametrize(
    ("texts", "order", "expected", "warned"),
    [
        (["24/03/20"], None, "2020-03-24", True),
        (["24.03.20"], None, "2020-03-24", True),
        (["24/03/20"], "dmy", "2020-03-24", False),
        (["24/03/20"], "ymd", "2024-03-20", False),
        (["24-Mar-20"], "ymd", "2024-03-20", False),
        (["24 March 2020"], "ymd", "2020-03-24", False),
        (["2020-03-24"], "ymd", "2020-03-24", False),
        (["24-03-01", "15-11-99"], None, "2001-03-24", False),
    ],
)
def test_a_two_digit_year_is_not_placed_in_silence(texts, order, expected, warned):
    lines = "".join(f"\nL{number};{text};1;1" for number, text in enumerate(texts))
    imported = read(f"lab;date;value;u{lines}", date_order=order)
    assert rows(imported, "date")[0][3].isoformat() == expected
    assert ("date_order_inferred" in codes(imported)) == warned


@pytest.mark.parametrize("separator", "-/. ")
@pytest.mark.parametrize("spelling", ["dmy", "mdy", "ymd", "dmY", "mdY", "Ymd"])
def test_dates_are_read_rightly_or_the_doubt_is_told(spelling, separator):
    generator = random.Random(1)
    form = separator.join(f"%{letter}" for letter in spelling)
    for _ in range(20):
        days = [generator.randrange(14000) for _ in range(generator.randint(1, 3))]
        dates = [datetime.date(1990, 1, 1) + datetime.timedelta(each) for each in days]
        text = "lab;date;value;u" + "".join(f"\nL{n};{d:{form}};1;1" for n, d in enumerate(dates))
        assert [row[3] for row in rows(read(text, date_order=spelling.lower()), "date")] == dates
        try:
            imported = read(text)
            found, told = [row[3] for row in rows(imported, "date")], str(imported.warnings)
        except keycomp.InputError as error:
            found, told = None, str(error)
        assert found == dates or re.search("date_order(=| to )", told), text


@pytest.mark.parametrize(
    ("text", "cell", "parameter", "setting", "expected"),
    [
        ("lab,value,U\nA,1,3", "C2", "coverage_factor", 3, ("A", 1, 1, None)),
        ("lab,value,U95\nA,1,3", "C2", "coverage_factor", 3, ("A", 1, 1, None)),
        ("lab,value,uncertainty\nA,1,3", "C2", "coverage_factor", 1, ("A", 1, 3, None)),
        ("lab,value\nA,1.5 ± 0.5", "B2", "coverage_factor", 2, ("A", 1.5, 0.25, None)),
        (
            "lab,date,value,u\nA,03/04/2020,1,1",
            "B2",
            "date_order",
            "mdy",
            ("A", 1, 1, datetime.date(2020, 3, 4)),
        ),
        *(
            (
                f"lab,date,value,u\nA,{text},1,1",
                *("B2", "date_order", order),
                ("A", 1, 1, datetime.date(year, 3, day)),
            )
            for text, order, year, day in [
                ("20-03-15", "ymd", 2020, 15),
                ("20-03-15", "dmy", 2015, 20),
                ("Sun 20-03-15 10:00", "ymd", 2020, 15),
                ("98/03/15", "ymd", 1998, 15),
                ("20年3月15日", "ymd", 2020, 15),
            ]
        ),
        ("lab;value;u\nA;1,234;5", "B2", "decimal", "comma", ("A", 1.234, 5, None)),
        ('lab,value,u\nA,"1,234",5', "B2", "decimal", "point", ("A", 1234, 5, None)),
        ("lab;value;u\nA;1.234;5", "B2", "decimal", "comma", ("A", 1234, 5, None)),
        ("lab,value (k=1)\nA,56.7 (26)", "B2", "parentheses", "digits", ("A", 56.7, 2.6, None)),
        ("name,value,u\nA,1,2", None, "kind", "comparison", ("A", 1, 2, None)),
    ],
)
def test_what_is_ambiguous_names_its_cell_and_parameter(
    http, text, cell, parameter, setting, expected
):
    response = http.post("/v1/import", content=text)
    [fault] = response.json()["errors"]
    assert (response.status_code, fault.get("cell"), fault["parameter"]) == (422, cell, parameter)
    assert parameter in fault["message"]
    assert rows(read(text, **{parameter: setting}), "date") == [expected]


@pytest.mark.parametrize(
    ("text", "cell"),
    [
        ("lab,value,u\nA,1,1\nB,one,1", "B3"),
        ("lab,value,u\nA,1,1\nB,2,", "C3"),
        ("lab,value,u\nA,1,1\nB,2,0", "C3"),
        ("lab,value,u\nA,1,1\nB,2,-1", "C3"),
        ("lab,value,u\nA,1,1\nB,1e999,1", "B3"),
        ("lab,value,u\nA,1,1\n,2,1", "A3"),
        ("lab,value,u\nA,1,5,0,3", "D2"),
        ("lab,value,u,value\nA,1,1,2", "D1"),
        ("lab,value (V),u (mA)\nA,1,1", "C1"),
        ("lab,value,U (%) (k=2)\nA,1,1", "C1"),
        ("lab,value,relative standard uncertainty\nA,1,1", "C1"),
        ("lab,value,u,unit\nA,1,1,V\nB,1,1,mA", "B3"),
        ("lab,value,u\nA,1,1\n\nlab,value,u\nA,2,1", "A4"),
        ("lab,value,u\nA,1,1\n10 kHz\nA,2,1", "A3"),
        ("lab,date,value,u\nA,24/03/2020,1,1\nB,03/24/2020,1,1", "B2"),
        ("lab,date,value,u\nA,24/03/20,1,1\nB,31/04/20,1,1", "B3"),
        ("lab,value,u,in reference\nA,1,1,perhaps", "D2"),
        ("lab,value,other\nA,1,2", "C1"),
        ("source,half-width\nx,1", "B2"),
    ],
)
def test_what_is_wrong_names_its_cell(text, cell):
    assert refusal(read, text).cell == cell


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "empty"),
        (b"just words", "No table"),
        (b'lab,value,u\n"A,1,1\nB,2,2', "quotation"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a CSV"),
        (b"PK\x03\x04 and no more", "damaged"),
        (b"mean=1,5, 2,5\nse=1, 1", "entries"),
        (b'{"results": []}', "JSON"),
    ],
)
def test_files_that_are_no_table(data, words):
    assert words in refusal(read, data).message


def test_each_skipped_row_and_column_is_a_warning():
    imported = read(
        "Title\nlab,value,u,remark\nA,1,1,x\nB,did not participate\nWeighted mean,1,1\nA footnote"
    )
    assert [w.message.split(" (")[0] for w in imported.warnings] == [
        "Row 1",
        "Row 4",
        "Row 5",
        "Row 6",
        "The column at D2",
    ]


@pytest.mark.parametrize(
    ("encoding", "lab"),
    [
        ("cp1252", "Métrologie"),
        ("cp1251", "Всероссийский институт метрологии"),
        ("cp1253", "Ελληνικό Ινστιτούτο Μετρολογίας"),
        ("gbk", "中国计量科学研究院 香港标准及校正实验所"),
        ("cp932", "産業技術総合研究所の計量標準総合センター"),
    ],
)
def test_code_pages_are_told_and_reported(encoding, lab):
    imported = read(f"lab,value,u\n{lab},1,1".encode(encoding))
    assert (rows(imported), codes(imported)) == ([(lab, 1, 1)], {"encoding_assumed"})


def test_too_little_text_to_tell_the_code_page():
    data = "lab,value,u\nВНИИМ,1,1".encode("cp1251")
    assert (
        refusal(read, data).parameter
        == refusal(read, data, encoding="zlib").parameter
        == "encoding"
    )
    assert rows(read(data, encoding="cp1251")) == [("ВНИИМ", 1, 1)]


def test_a_long_budget():
    imported = read(
        "Quantity,Estimate,Half-width,U,k,Distribution,Type,c_i,u_i(y),dof\n"
        "Reference,10,,0.6,2,Normal,B,2,0.6,∞\n"
        "Total harmonic distortion,0,0.3,,,Rect.,Type B,-1,0.17,\n"
        "Repeatability,,,,,,A,,0.05,9\n"
        "Combined standard uncertainty,,,,,,,,0.63,\n"
        "Effective degrees of freedom,,,,,,,,,200\n"
    )
    [point] = keycomp.combine(imported.budget).points
    assert [line.contribution for line in point.components] == pytest.approx(
        [0.6, 0.3 / 3**0.5, 0.05]
    )
    assert (point.combined.value, point.type_a.dof) == (20, pytest.approx(9))


def test_a_budget_with_its_points_under_one_heading():
    imported = read(",Expanded uncertainty (k=2),,\nSource,10 Hz,1 kHz,Type\nx,2,4,A\ny,6,---,B")
    found = [(c.name, c.point, c.u) for c in imported.budget.components]
    assert found == [("x", "10 Hz", 1), ("x", "1 kHz", 2), ("y", "10 Hz", 3)]


@pytest.mark.parametrize(
    ("headings", "standard", "expanded"),
    [
        ("Laboratoire;Valeur", "Incertitude-type composée", "Incertitude élargie"),
        ("Laboratorio;Valor", "Incertidumbre estándar", "Incertidumbre expandida"),
        ("Laboratório;Valor", "Incerteza padrão", "Incerteza expandida"),
        ("Labor;Messwert", "Standardmessunsicherheit", "Erweiterte Messunsicherheit"),
    ],
)
def test_headings_in_other_languages(headings, standard, expanded):
    assert read(f"{headings};{standard}\nA;1,5;0,4").comparison.results[0].u == 0.4
    assert read(f"{headings};{expanded} (k=2)\nA;1,5;0,4").comparison.results[0].u == 0.2
    assert refusal(read, f"{headings};{expanded}\nA;1,5;0,4").parameter == "coverage_factor"
