"""The page in a real Chromium. Without one these are skipped, except in CI."""

import json
import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

import keycomp
from tests.readers.test_participants import FILES
from tests.reports.test_reports import ROUNDING
from tests.servers import serving
from tests.support import DATA

CHROMIUM = next(
    filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
)
pytestmark = pytest.mark.skipif(
    not CHROMIUM and not os.environ.get("REQUIRE_BROWSER"), reason="needs Chromium"
)
expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def browser():
    assert CHROMIUM, "REQUIRE_BROWSER is set, and there is no Chromium on the PATH."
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
        "exactly one"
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
    expect(page.locator(".error")).to_contain_text("no column of uncertainties")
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
