"""An edit on the page, beside the call that it makes."""

import statistics

from benchmarks.measuring import Figure
from keycomp import examples
from tests.page.workbench import Workbench, chromium
from tests.servers import serving

ROUNDS = 21
ALLOWANCE_MS = 100

_CALL = """async (body) => {
    const started = performance.now();
    await (await fetch("v1/degrees-of-equivalence", { method: "POST", body })).text();
    return performance.now() - started;
}"""
# From the key that ends the edit, until the frame with the new answer has been painted.
_EDIT = """async (text) => {
    const frame = () => new Promise(requestAnimationFrame);
    const headline = () => document.querySelector("#answer .cards").textContent;
    const [input, before] = [document.activeElement, headline()];
    input.value = text;
    const started = performance.now();
    input.dispatchEvent(new KeyboardEvent("keydown", { key: "Enter", bubbles: true }));
    while (headline() === before) await frame();
    await new Promise((resolve) => setTimeout(resolve));
    return performance.now() - started;
}"""


def run():
    body = examples.request_bytes("ccem-k5-2017").decode()
    calls, edits = [], []
    with serving() as server, chromium() as browser:
        page = browser.new_page(viewport={"width": 1280, "height": 800})
        page.goto(server.url)
        bench = Workbench(page)
        bench.open_example("ccem-k5-2017")
        page.wait_for_load_state("networkidle")
        for turn in range(ROUNDS):
            calls.append(page.evaluate(_CALL, body))
            bench.cell("Results", 0, 5).click()
            edits.append(page.evaluate(_EDIT, str(-50 - turn)))
    call, edit = statistics.median(calls), statistics.median(edits)
    yield Figure(
        f"an edit to CCEM-K5.2017 / (twice its call + {ALLOWANCE_MS} ms)",
        edit / (2 * call + ALLOWANCE_MS),
        most=1,
        detail=f"{edit:.3g} ms, and the call {call:.3g} ms",
    )
