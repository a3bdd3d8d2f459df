"""Working on the data. A is 1 ± 1, B is 3 ± 1 and C is 8 ± 1, so each mean is plain to see."""

import pytest
from playwright.sync_api import expect

from keycomp_schemas.reference import OWN_FIELDS
from tests.support import ROOT

LAB, FACTOR, VALUE, UNCERTAINTY = 1, 2, 3, 4


@pytest.fixture
def three(bench):
    bench.paste("Lab\tValue\tu\nA\t1\t1\nB\t3\t1\nC\t8\t1")
    expect(bench.headline).to_have_text("4.0 ± 1.2")
    return bench


def test_an_edit_makes_one_call_and_shows_what_moved(three, page):
    calls = []
    three.cell("Results", 2, VALUE).click()
    page.on("request", lambda request: calls.append(request.url.rpartition("/")[2]))
    page.keyboard.type("5,0")
    page.keyboard.press("Enter")
    expect(three.headline).to_have_text("3.0 ± 1.2")
    expect(three.answer).to_contain_text("moved by −1.0")
    assert calls == ["degrees-of-equivalence"]


def test_the_arrow_keys_and_the_space_bar_work_the_grid(three, page):
    three.cell("Results", 0, VALUE).click()
    for key in ("ArrowDown", "ArrowDown", "ArrowRight", "ArrowRight", "Space"):
        page.keyboard.press(key)
    expect(three.headline).to_have_text("2.0 ± 1.4")


def test_a_pasted_block_is_one_step_and_may_add_rows(three, page):
    three.cell("Results", 2, LAB).click()
    three.paste("C\t1\t5\t1\r\nD\t2\t11\t2\r\n")
    expect(three.headline).to_have_text("5.0 ± 1.0")
    page.keyboard.press("Control+z")
    expect(three.headline).to_have_text("4.0 ± 1.2")
    three.click("Redo")
    expect(three.headline).to_have_text("5.0 ± 1.0")


def test_cells_that_are_pasted_beyond_the_table_are_counted(three, page):
    three.cell("Results", 0, UNCERTAINTY).click()
    three.paste("2\tx\ty")
    expect(page.get_by_role("status")).to_contain_text("2 of the pasted cells lay outside")


@pytest.mark.parametrize("text", ["1,234", "abc", "0x10", "1e999"])
def test_a_doubtful_number_is_refused_at_its_cell_and_hides_the_answer(three, page, text):
    three.type_in(three.cell("Results", 1, VALUE), text)
    expect(page.get_by_role("alert")).to_contain_text("B")
    expect(three.answer.locator(".numbers")).to_have_count(0)
    three.click("Show me where")
    expect(page.get_by_label("Value of B")).to_be_focused()


def test_a_coverage_factor_is_never_assumed(bench, page):
    bench.click("Type the results in")
    bench.type_in(bench.cell("Results", 0, LAB), "A")
    bench.type_in(bench.cell("Results", 0, VALUE), "1", "2")
    expect(page.get_by_role("alert")).to_contain_text("Coverage factor")


def test_a_click_in_the_graph_takes_a_result_out_at_that_point_alone(bench):
    rows = [f"{point},{row}" for point in ("1 kHz", "2 kHz") for row in ("A,1,1", "B,3,1", "C,8,1")]
    bench.paste("\n".join(["Point,Lab,Value,u", *rows]))
    bench.answer.get_by_role("checkbox", name="C:").click()
    expect(bench.headline).to_have_text("2.0 ± 1.4")
    bench.choose("At the point", "2 kHz")
    expect(bench.headline).to_have_text("4.0 ± 1.2")


def test_the_grid_shows_who_is_missing_and_joins_two_points(bench, page):
    bench.paste("Lab\tPoint\tValue\tu\nA\tlow\t1\t1\nB\tlow\t3\t1\nC\tsmall\t8\t1\nD\tsmall\t4\t1")
    expect(bench.data.locator("td.missing.first")).to_have_count(4)
    bench.type_in(page.get_by_role("columnheader", name="small").first, "low")
    expect(bench.headline).to_have_text("4.0 ± 1.0")
    expect(bench.data.locator("td.missing")).to_have_count(0)


def test_options_follow_a_renamed_laboratory(three):
    three.toggle("C")
    three.unfold("Correlations")
    three.type_in(three.cell("Correlations", 0, 0), "A", "B", "1e-1")
    three.type_in(three.cell("Results", 0, LAB), "Z")
    # The mean of two has the variance (1 + 0.1) / 2.
    expect(three.headline).to_have_text("2.0 ± 1.5")
    request = three.request()
    assert request["reference"] == {"labs": ["Z", "B"]}
    assert request["correlations"] == [{"labs": ["Z", "B"], "coefficient": 0.1}]


def test_a_reload_keeps_the_work_in_this_tab_alone(three, page, server):
    three.toggle("C")
    page.reload()
    expect(three.headline).to_have_text("2.0 ± 1.4")
    other = page.context.new_page()
    other.goto(server.url)
    expect(other.get_by_label("Choose files")).to_be_attached()
    assert other.evaluate("localStorage.length + document.cookie.length") == 0


def test_the_recommended_method_is_marked_in_the_menu(bench, page):
    bench.drop(ROOT / "docs" / "pcb-28.csv")
    options = page.get_by_role("combobox", name="Reference value").locator("option")
    expect(options).to_have_count(len(OWN_FIELDS))
    expect(options.filter(has_text="recommended")).to_contain_text("Bayesian")
    bench.unfold("The methods side by side")
    bench.click("Mandel–Paule")
    # The NIST Consensus Builder's manual gives 33.6.
    expect(bench.headline).to_contain_text("33.6 ±")


def test_no_label_is_a_word_of_the_api(three, page):
    three.unfold("Options of the method")
    for method in OWN_FIELDS:
        three.choose("Reference value", method)
        assert "_" not in three.data.inner_text(), method


def test_what_the_page_cannot_edit_is_kept_and_shown(bench):
    bench.open_example("budget-gum-h2")
    bench.fill("Unit", "ohm")
    expect(bench.data.locator("summary", has_text="Kept as it came")).to_contain_text("Paired")
    assert bench.request()["paired_observations"]


def test_a_late_answer_never_replaces_a_newer_one(three, page):
    held = []
    page.route("**/v1/degrees-of-equivalence", lambda route: held.append(route), times=1)
    three.toggle("A")
    expect(three.answer.locator(".numbers")).to_be_hidden()
    with page.expect_event("requestfailed"):
        three.click("Undo")
    expect(three.headline).to_have_text("4.0 ± 1.2")
    assert len(held) == 1


def test_a_long_call_can_be_cancelled(three, page):
    page.route("**/v1/degrees-of-equivalence", lambda route: None, times=1)
    three.toggle("C")
    expect(page.get_by_role("button", name="Cancel")).to_be_visible()
    with page.expect_event("requestfailed"):
        page.keyboard.press("Escape")
    expect(three.answer.locator(".numbers")).to_have_count(0)
    page.keyboard.press("Enter")
    expect(three.headline).to_have_text("2.0 ± 1.4")
