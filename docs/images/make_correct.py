"""Makes correct.png: the report of the simulated OpenFOAM wall, with one event rejected. Needs Chromium on PATH."""

import shutil
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory

from palette import save_png
from PIL import Image
from playwright.sync_api import sync_playwright

from flumeloads.pipeline import run

IMAGES = Path(__file__).resolve().parent
CASE = IMAGES.parents[1] / "configs/openfoam_wall.toml"


def screenshot(report: Path) -> bytes:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1280, "height": 920})
        page.set_default_timeout(120_000)
        page.goto(report.as_uri())
        page.wait_for_selector("#explorer-status", state="hidden")
        page.get_by_role("switch").check()
        page.locator("#event-table tbody tr").nth(1).click()
        page.keyboard.press("x")
        page.fill("#reason", "Before the waves are steady")
        page.keyboard.press("Enter")
        page.locator("#event-table tbody tr").nth(4).click()
        return page.screenshot()


def main() -> None:
    with TemporaryDirectory() as folder:
        run(CASE, Path(folder) / "out")
        picture = Image.open(BytesIO(screenshot(Path(folder) / "out/report.html"))).convert("RGB")
    save_png(picture, IMAGES / "correct.png")


if __name__ == "__main__":
    main()
