"""Bringing data in."""

import json

import pytest
from playwright.sync_api import expect

from keycomp import examples
from tests.support import DATA

TWO_LABS = "Lab\tValue\tu\nA\t1\t1\nB\t3\t1"


def written(folder, **texts):
    for name, text in texts.items():
        (folder / f"{name}.csv").write_text(text, encoding="utf-8")
    return sorted(folder.iterdir())


def test_a_question_stands_beside_its_cell(bench, page):
    bench.drop(DATA / "tables" / "wide-two-header-rows.tsv")
    expect(page.locator(".question")).to_contain_text("Cell C5")
    expect(page.locator(".layout .doubted")).to_have_count(1)
    page.keyboard.press("Enter")
    expect(bench.answer).to_contain_text("INTI has 4 results")
    bench.choose("Correlation between one laboratory's results", "1")
    for lab in ("UTE", "INMETRO", "CENAM", "NIS"):
        bench.toggle(lab)
    bench.settle()
    # As table VII of SIM.EM-K12 has it: −0.1 with U = 0.5.
    expect(page.get_by_role("checkbox", name="NRC: −0.10 ± 0.49")).to_be_checked()


def test_a_correction_of_one_file_leaves_the_others(bench, page, tmp_path):
    files = written(
        tmp_path, A="Lab,Value,u\nA,1,4\n", B="Lab,Value,u\nB,2,5\n", C="Lab,Value,u\nC,3,6\n"
    )
    bench.drop(*files)
    bench.unfold("How the 3 files were read")
    bench.unfold("B.csv")
    bench.choose("What C holds", "variance")
    expect(bench.cell("Results", 1, 4)).to_contain_text("2.236")
    uncertainties = [result["standard_uncertainty"] for result in bench.request()["results"]]
    assert uncertainties == pytest.approx([4, 5**0.5, 6])


def test_a_correction_keeps_the_scale_that_an_answer_gave(bench):
    bench.paste("Lab\tValue\tu × 10^6\tRun\nA\t1.000012\t3\t7\nB\t1.000015\t4\t9")
    bench.click("1 stands for 1e-6")
    bench.unfold("How the table was read")
    bench.choose("What D holds", "dof")
    expect(bench.page.get_by_label("What D holds")).to_have_value("dof")
    bench.settle()
    results = bench.request()["results"]
    assert [(each["standard_uncertainty"], each["dof"]) for each in results] == [
        (3e-6, 7),
        (4e-6, 9),
    ]


def test_a_row_is_left_out_with_a_tick(bench, page):
    bench.paste(TWO_LABS + "\nC\t50\t1")
    bench.unfold("How the table was read")
    page.get_by_label("Read 4").click()
    expect(bench.headline).to_have_text("2.0 ± 1.4")


def test_a_bad_file_is_named_and_can_be_left_out(bench, tmp_path):
    files = written(
        tmp_path, A="Lab,Value,u\nA,1,1\n", B="Lab,Value,u\nB,1.2.3,1\n", C="Lab,Value,u\nC,3,1\n"
    )
    bench.drop(*files)
    expect(bench.data).to_contain_text("Reading “B.csv”")
    bench.click("Go on without this file")
    expect(bench.headline).to_have_text("2.0 ± 1.4")


@pytest.mark.parametrize(
    ("choice", "labs"), [("Add to these results", "ABCD"), ("Start a new comparison", "CD")]
)
def test_a_second_table_is_added_or_replaces_the_first(bench, choice, labs):
    bench.paste(TWO_LABS)
    bench.settle()
    bench.paste("Lab\tValue\tu\nC\t5\t1\nD\t7\t1")
    bench.click(choice)
    expect(bench.answer.locator(".picture tbody th")).to_have_text(list(labs))


def test_the_marks_of_a_file_become_ticks(bench, page):
    page.get_by_label("Choose files").set_input_files(DATA / "tables" / "consensus-builder.ncb")
    bench.settle()
    expect(bench.answer.get_by_role("checkbox", name="UTE")).not_to_be_checked()
    bench.toggle("UTE")
    expect(bench.answer.get_by_role("checkbox", name="UTE")).to_be_checked()


@pytest.mark.parametrize(
    "name",
    ["bipm-sr-85", "iso-13528-e4", "sim-em-k1", "apmp-em-k9-link", "k9-network", "budget-gum-h2"],
)
def test_a_request_goes_through_the_page_unchanged(bench, name):
    bench.open_example(name)
    assert bench.request() == examples.request(name)


@pytest.mark.parametrize(
    "request_",
    [
        {"results": [None, 3, "A", {"lab": ["A"], "value": {}, "point": 1}]},
        {"results": [{"lab": "A", "value": 1}], "reference": {"labs": 3, "method": []}},
        {"results": "none", "drift": [], "include": 1, "traceability": [None]},
        {
            "key": [None],
            "regional": 1,
            "linking_labs": 2,
            "point_names": [],
            "link_uncertainties": 1,
        },
        {"key": 1, "comparisons": [None, 2, {"regional_comparison": 4}]},
        {"components": [None, {"components": 1, "observations": 2}], "outputs": 3},
        {"printed": [None, 1], "comparison": {"results": [{"lab": "A", "value": 1}]}},
        {"result": []},
    ],
)
def test_a_malformed_request_is_refused_and_breaks_nothing(bench, page, tmp_path, request_):
    (path := tmp_path / "request.json").write_text(json.dumps(request_))
    bench.drop(path)
    expect(page.get_by_role("alert")).to_be_visible()
    page.reload()
    expect(page.get_by_role("tab")).to_have_count(4)


def test_users_text_stays_text(bench, page):
    bench.paste("Lab\tValue\tu\n<img src=x>\t1\t1\n=1+1\t2\t1\n__proto__\t3\t1")
    bench.settle()
    bench.fill("Title", "<script>alert(1)</script>")
    bench.click("All tables")
    for part in (bench.data, bench.answer, page.get_by_role("dialog")):
        expect(part).to_contain_text("<img src=x>")
        expect(part).to_contain_text("__proto__")
    expect(page.locator("img, body script")).to_have_count(0)


def test_what_a_link_has_no_place_for_is_noted(bench):
    bench.go_to("Link")
    bench.paste("Lab\tDate\tValue\tu\nA\t2020-01-07\t1\t1")
    bench.unfold("How the table was read")
    expect(bench.data).to_contain_text("These are not taken over: Date.")


def test_a_key_table_in_another_unit_is_refused(bench, page):
    bench.go_to("Link")
    bench.paste("Lab\tValue (mg)\tu (mg)\nA\t1\t1")
    expect(page.get_by_role("grid", name="Key comparison")).to_be_visible()
    bench.go_to("Comparison")
    bench.paste("Lab\tValue (g)\tu (g)\nA\t1\t1\nB\t3\t1")
    bench.settle()
    bench.go_to("Link")
    expect(page.get_by_role("alert")).to_contain_text("mg")
