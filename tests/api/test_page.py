"""The page in a real Chromium. Without one these are skipped, except in CI."""

import json
import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

import keycomp
from keycomp import examples
from keycomp_schemas import Reference
from keycomp_schemas.reference import OWN_FIELDS
from tests.readers.test_participants import FILES
from tests.reports.test_reports import ROUNDING
from tests.servers import serving
from tests.support import DATA, ROOT

CHROMIUM = next(
    filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
)
pytestmark = pytest.mark.skipif(
    not CHROMIUM and not os.environ.get("REQUIRE_TOOLS"), reason="needs Chromium"
)
expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def browser():
    assert CHROMIUM, "REQUIRE_TOOLS is set, and there is no Chromium on the PATH."
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=["--disable-quic"])


@pytest.fixture
def page(browser, server):
    """Fails the test on a script error, a breach of the policy, or a call to another host."""
    page, trouble = browser.new_page(), []
    page.on("pageerror", lambda error: trouble.append(error))
    page.on(
        "console",
        lambda message: "Content Security Policy" in message.text and trouble.append(message.text),
    )
    page.on(
        "request",
        lambda request: (
            "//127.0.0.1:" in request.url
            or request.url.startswith("data:")
            or trouble.append(request.url)
        ),
    )
    page.goto(server.url)
    yield page
    page.close()
    assert trouble == []


def drop(page, *paths):
    script = """(files) => {
        const transfer = new DataTransfer();
        for (const [name, bytes] of files)
            transfer.items.add(new File([new Uint8Array(bytes)], name));
        return transfer;
    }"""
    transfer = page.evaluate_handle(
        script, [[path.name, list(path.read_bytes())] for path in paths]
    )
    page.dispatch_event("#drop", "drop", {"dataTransfer": transfer})


def settled(page):
    expect(page.locator("#results")).to_be_visible()
    expect(page.locator("#results")).to_have_attribute("aria-busy", "false")


def downloaded(page, button):
    with page.expect_download() as download:
        page.get_by_role("button", name=button).press("Enter")
    return download.value.path().read_text(encoding="utf-8")


def test_from_a_dropped_file_to_a_downloaded_report(page):
    drop(page, DATA / "tables" / "wide-two-header-rows.tsv")
    expect(page.locator("[data-parameter=coverage_factor] .error")).to_contain_text("Cell C5")
    page.get_by_label("Coverage factor of its uncertainties").fill("2")
    page.keyboard.press("Enter")
    expect(page.locator("#as-read tbody tr")).to_have_count(62)
    expect(page.locator("#repeats .error")).to_contain_text("INTI has 4 results")
    page.get_by_label("Correlation of a laboratory's own results").fill("1")
    page.keyboard.press("Tab")
    settled(page)
    before = page.locator("#graph").get_attribute("src")
    for lab in ("UTE", "INMETRO", "CENAM", "NIS"):
        page.get_by_role("checkbox", name=lab, exact=True).press("Space")
    settled(page)

    # As table VII of SIM.EM-K12 has it: −0.1 with U = 0.5.
    expect(page.locator("#tables tr", has_text="NRC").first).to_have_text(
        "NRC-0.100.240.492.00-0.20yes"
    )
    assert page.locator("#graph").get_attribute("src") != before
    assert (
        page.locator("#graph").evaluate("graph => graph.decode().then(() => graph.naturalWidth)")
        > 0
    )
    request = json.loads(downloaded(page, "The request"))
    assert request["reference"]["labs"] == ["INTI", "NRC", "NIST"]
    assert keycomp.evaluate(request).provenance.request_sha256 in downloaded(
        page, "Download the report"
    )


@pytest.mark.parametrize(
    ("name", "caption"),
    [
        ("sim-em-k1", "Reference values"),
        ("apmp-em-k9-link", "Offset"),
        ("budget-nrc-3v", "Components"),
    ],
)
def test_each_kind_of_example(page, name, caption):
    page.get_by_label("Pick a published example").select_option(name)
    settled(page)
    expect(page.locator("#tables")).to_contain_text(caption)


def test_pasted_names_stay_text_and_an_error_hides_the_old_answer(page):
    page.get_by_label("Paste cells").fill("lab\tvalue\tu\n<img src=x>\t1\t1\n=1+1\t2\t1")
    page.get_by_role("button", name="Read these cells").press("Enter")
    settled(page)
    expect(page.locator("#tables")).to_contain_text("<img src=x>")
    expect(page.locator("img")).to_have_count(1)
    page.get_by_label("Reference value", exact=True).select_option("hierarchical_bayes")
    expect(page.locator("[data-pointer='/reference'] .error")).to_contain_text("3 or more")
    expect(page.locator("#results")).to_be_hidden()


def test_a_saved_request_with_a_bad_row_shows_the_error_there(page, tmp_path):
    (path := tmp_path / "request.json").write_text('{"results": [{"lab": "A", "value": 1}]}')
    drop(page, path)
    expect(page.locator("#as-read tr[data-pointer='/results/0'] + tr")).to_contain_text(
        "needs the uncertainty"
    )


def test_the_marks_of_a_file_become_ticks(page):
    page.locator("#file").set_input_files(DATA / "tables" / "consensus-builder.ncb")
    settled(page)
    expect(page.locator("#labs input:checked")).to_have_count(2)
    page.get_by_role("checkbox", name="UTE").check()
    settled(page)
    expect(page.locator("#tables tr", has_text="UTE").first).to_contain_text("yes")


def test_the_page_rounds_as_the_reports_do(page):
    script = "cases => import('./page/tables.js').then(m => cases.map(([v, u]) => m.matched(v, u)))"
    assert page.evaluate(script, [list(case) for case in ROUNDING]) == [
        text for *_, text in ROUNDING
    ]


def test_the_page_asks_for_a_key(page):
    with serving(api_keys="open-sesame") as server:
        page.goto(server.url)
        page.get_by_label("API key").fill("open-sesame")
        page.keyboard.press("Enter")
        page.get_by_label("Pick a published example").select_option("sim-em-120v")
        settled(page)
        expect(page.locator("#tables")).to_contain_text("INMETRO")


def test_the_api_browser_works_offline(page, server):
    page.goto(f"{server.url}/docs")
    expect(page.get_by_text("/v1/degrees-of-equivalence")).to_be_visible()


def test_a_layout_is_corrected_with_a_menu_and_a_tick(page):
    page.get_by_label("Paste cells").fill("Lab\tAa\tBb\nA\t1\t1\nB\t3\t1\nC\t50\t1\nKCRV\t2\t1")
    page.get_by_role("button", name="Read these cells").click()
    expect(page.locator(".error")).to_contain_text("columns=")
    page.get_by_label("Role of column B").select_option("value")
    page.get_by_label("Role of column C").select_option("u")
    settled(page)
    expect(page.get_by_label("Role of column C")).to_be_focused()
    expect(page.locator("#layouts tr.skipped")).to_contain_text("summary")
    page.get_by_label("Read row 4").press("Space")
    expect(page.locator("#layouts tr.skipped")).to_have_count(2)
    expect(page.locator("#as-read tbody tr")).to_have_count(2)


def test_a_file_from_each_participant(page, tmp_path):
    for name, data in FILES:
        (tmp_path / name).write_bytes(data)
    drop(page, *sorted(tmp_path.iterdir()))
    settled(page)
    expect(page.locator("#labs")).to_have_text(" NRC PTB")
    expect(page.locator("#read-warnings")).to_contain_text('"1000 Hz" in PTB.tsv')


def opened(page, name):
    page.get_by_label("Pick a published example").select_option(name)
    settled(page)


@pytest.mark.parametrize("width", [1280, 360])
def test_it_opens_on_the_summary_with_the_worst_warnings_first(page, width):
    page.set_viewport_size({"width": width, "height": 800})
    opened(page, "ccem-k5-2017")
    expect(page.locator("#summary")).to_contain_text("fails at 4 of 10 points")
    expect(page.locator("#summary svg")).to_contain_text("−1.23")
    expect(page.locator("#warnings summary")).to_have_text(
        ["The results are not consistent (4)", "A weight is negative (6)"]
    )
    expect(page.locator("#warnings details[open]")).to_have_count(1)
    assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_every_reference_option_has_a_control(page):
    opened(page, "cct-k7")
    for name in Reference.model_fields:
        expect(page.locator(f"#choose #{name}")).to_have_count(1)
    expect(page.locator("#method option")).to_have_count(len(OWN_FIELDS))
    page.locator("#method").select_option("weighted_mean")
    page.get_by_label("Cut off").fill("true")
    page.keyboard.press("Tab")
    page.get_by_label("The CMC").check()
    settled(page)
    expect(page.locator("#tables")).to_contain_text("CMC, consistent")
    sent = json.loads(downloaded(page, "The request"))["reference"]
    assert sent == {"method": "weighted_mean", "cut_off": True, "doe_uncertainty": "independent"}


@pytest.mark.parametrize(
    "name", ["bipm-sr-85", "ccqm-k145-ni", "iso-13528-e4", "apmp-em-k9-link", "budget-gum-h2"]
)
def test_a_request_goes_through_the_controls_unchanged(page, http, name):
    opened(page, name)
    route = examples.catalogue()[name].route
    sent = http.post(route, content=downloaded(page, "The request")).json()
    assert sent["points"] == http.post(route, json=examples.request(name)).json()["points"]


def test_the_recommended_method_is_one_key_away(page):
    drop(page, ROOT / "docs" / "pcb-28.csv")
    settled(page)
    page.get_by_role("button", name="Compare the methods").press("Enter")
    expect(page.locator("#methods tr", has_text="Mandel-Paule")).to_contain_text("33.6")
    page.get_by_role("button", name="Use it").press("Enter")
    expect(page.locator("#summary")).to_contain_text("Bayesian model")
    expect(page.locator("#method")).to_have_value("hierarchical_bayes")


def test_a_link_and_back(page, tmp_path):
    (key := tmp_path / "key.csv").write_text("Lab,Value,u\nNRC,0.5,0.3\nPTB,0,0.3\n")
    drop(page, ROOT / "docs" / "pcb-28.csv")
    settled(page)
    page.get_by_label("The key comparison's degrees").set_input_files(key)
    # NRC is 35.80 − 33.30 above the regional reference value.
    expect(page.locator("#tables tr", has_text="Key − regional")).to_contain_text("-2.00")
    page.get_by_label("Method of the link").select_option("least_squares")
    expect(page.locator("#choose .error")).to_contain_text("link_correlation")
    page.get_by_role("button", name="Back to the regional").press("Enter")
    expect(page.locator("#tables")).to_contain_text("Reference values")


def test_an_audit(page):
    opened(page, "sim-em-k12-link")
    page.get_by_label("The numbers that the draft").set_input_files(
        examples.FOLDER / "sim-em-k12-link" / "printed.csv"
    )
    expect(page.locator("#audit summary").first).to_contain_text("offset was subtracted")
    assert "Differences, by cause" in downloaded(page, "Download the audit")


def test_a_long_call_shows_progress_and_can_be_cancelled(page):
    opened(page, "cct-k7")
    page.route("**/v1/evaluation", lambda route: None)
    page.locator("#method").select_option("reml")
    expect(page.get_by_role("progressbar")).to_be_visible()
    with page.expect_event("requestfailed"):
        page.keyboard.press("Escape")
    expect(page.locator("#results")).to_be_hidden()
    page.unroute("**/v1/evaluation")
    page.keyboard.press("Enter")
    expect(page.locator("#summary")).to_contain_text("restricted maximum likelihood")
