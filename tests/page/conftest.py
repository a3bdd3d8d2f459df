"""A real Chromium. Without one these tests are skipped, except in CI."""

import os

import pytest
from playwright.sync_api import expect

from tests.page.workbench import CHROMIUM, Workbench, chromium

expect.set_options(timeout=60_000)


@pytest.fixture(scope="package")
def browser():
    if not CHROMIUM and not os.environ.get("REQUIRE_TOOLS"):
        pytest.skip("needs Chromium")
    with chromium() as launched:
        yield launched


@pytest.fixture
def page(browser, server):
    """Fails the test on a script error, a breach of the policy, or a call to another host."""
    context = browser.new_context(viewport={"width": 1280, "height": 800})
    page, trouble = context.new_page(), []

    def on_console(message):
        if "Content Security Policy" in message.text:
            trouble.append(message.text)

    def on_request(request):
        if "//127.0.0.1:" not in request.url and not request.url.startswith("data:"):
            trouble.append(request.url)

    page.on("pageerror", lambda error: trouble.append(error))
    page.on("console", on_console)
    page.on("request", on_request)
    page.set_default_timeout(60_000)
    page.goto(server.url)
    yield page
    context.close()
    assert trouble == []


@pytest.fixture
def bench(page):
    return Workbench(page)
