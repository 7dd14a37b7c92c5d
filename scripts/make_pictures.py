"""Take the README's pictures from the real dashboard: python -m scripts.make_pictures"""

import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from gvrp_ui.palette import LIGHT
from tests.browser.driver import Tab, dashboard, find_chromium

PICTURES = Path(__file__).parents[1] / "docs" / "pictures"


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        dashboard(Path(folder), GVRP_TILES="off") as address,
        sync_playwright() as playwright,
    ):
        tab = Tab(playwright.chromium.launch(executable_path=find_chromium()), address)
        tab.sees("✓ Checked").wait_until(lambda: LIGHT.water in tab.map_colours())
        tab.page.wait_for_timeout(2000)  # Town names fade in.
        tab.page.screenshot(path=PICTURES / "solve.png")


if __name__ == "__main__":
    main()
