"""python -m tests.page.picture takes the README's picture of the workbench."""

from tests.page.test_jobs import SIX_FILES
from tests.page.workbench import Workbench, chromium
from tests.servers import serving
from tests.support import ROOT

if __name__ == "__main__":
    with serving() as server, chromium() as browser:
        page = browser.new_page(viewport={"width": 1400, "height": 760})
        page.goto(server.url)
        bench = Workbench(page)
        bench.drop(*SIX_FILES)
        for who in ("All laboratories", "NMIA", "PTB"):
            bench.toggle(who)
        bench.settle()
        bench.fill("Title", "APMP.EM-K9 at 500 V")
        page.get_by_label("Title").blur()
        page.mouse.move(0, 0)
        bench.settle()
        page.screenshot(path=ROOT / "docs" / "workbench.png")
