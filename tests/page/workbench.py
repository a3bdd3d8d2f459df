"""What a user does on the page, for tests and benchmarks."""

import json
import shutil
from contextlib import contextmanager

from playwright.sync_api import expect, sync_playwright

from keycomp import examples

CHROMIUM = next(
    filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
)

_DROP = """(files) => {
    const dataTransfer = new DataTransfer();
    for (const [name, bytes] of files)
        dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
}"""
_PASTE = """(text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    const event = new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true });
    document.activeElement.dispatchEvent(event);
}"""


@contextmanager
def chromium():
    assert CHROMIUM, "There is no Chromium on the PATH."
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=["--disable-quic"])


class Workbench:
    """Each drop, paste, click or choice counts as one action."""

    def __init__(self, page):
        self.page = page
        self.actions = 0
        self.data = page.locator("#data")
        self.answer = page.locator("#answer")
        self.headline = page.locator(".card strong").first

    def drop(self, *paths):
        self.actions += 1
        self.page.evaluate(_DROP, [[path.name, list(path.read_bytes())] for path in paths])

    def paste(self, text):
        self.actions += 1
        self.page.evaluate(_PASTE, text)

    def click(self, name, role="button"):
        self.actions += 1
        self.page.get_by_role(role, name=name, exact=True).click()

    def choose(self, menu, value):
        self.actions += 1
        self.page.get_by_role("combobox", name=menu).first.select_option(value)

    def go_to(self, tab):
        self.click(tab, "tab")

    def toggle(self, who):
        self.click(f"{who} in the reference value", "checkbox")

    def unfold(self, title):
        self.actions += 1
        self.page.locator("summary", has_text=title).first.click()

    def open_example(self, name):
        self.choose("Open an example", name)
        expect(self.page.get_by_label("Title")).to_have_value(examples.request(name)["name"])
        self.settle()

    def cell(self, sheet, row, column):
        """Counted from 0, and from the first row below the headings."""
        rows = self.page.get_by_role("grid", name=sheet, exact=True).locator("tbody tr")
        return rows.nth(row).locator("th, td").nth(column)

    def type_in(self, cell, *texts):
        """Into this cell, and on along its row."""
        cell.click()
        for index, text in enumerate(texts, 1):
            self.page.keyboard.type(text)
            self.page.keyboard.press("Tab" if index < len(texts) else "Enter")

    def fill(self, label, text):
        self.page.get_by_label(label, exact=True).fill(text)
        self.page.keyboard.press("Enter")

    def settle(self):
        expect(self.answer).to_have_attribute("aria-busy", "false")
        expect(self.answer.locator(".numbers")).to_be_visible()

    def download(self, button):
        if button != "Word report":
            self.click("More downloads")
        with self.page.expect_download() as download:
            self.click(button)
        return download.value.path().read_bytes()

    def request(self):
        return json.loads(self.download("The request, to open again"))
