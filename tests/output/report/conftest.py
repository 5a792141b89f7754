import os
import shutil

import pytest

from flumeloads.pipeline.case.loading import load_case
from flumeloads.pipeline.flow import run_case
from flumeloads.pipeline.synthetic import WallTest

_QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
_BROWSERS = {
    "chromium": (("chromium", "chromium-browser", "google-chrome", "chrome"), {"args": _QUIET}),
    # The channel drives a stock Firefox through WebDriver BiDi, which it has built in.
    "firefox": (("firefox-esr", "firefox"), {"channel": "moz-firefox"}),
}


@pytest.fixture(scope="module")
def browser(request):
    """Chromium, unless a test names another."""
    kind = getattr(request, "param", "chromium")
    programs, options = _BROWSERS[kind]

    def unavailable(reason):
        (pytest.fail if "CI" in os.environ else pytest.skip)(f"the report was not tried in {kind}: {reason}")

    path = next(filter(None, map(shutil.which, programs)), None)
    if path is None:
        unavailable("it is not on PATH")
    try:
        from playwright.sync_api import Error, sync_playwright
    except ImportError:
        unavailable("playwright is not installed")
    with sync_playwright() as playwright:
        try:
            launched = getattr(playwright, kind).launch(executable_path=path, **options)
        except Error as error:
            unavailable(f"{path} does not start: {error}")
        yield launched
        launched.close()


@pytest.fixture
def open_report(browser):
    """Opens a result folder's page. The test fails if the page logs an error or asks for anything but itself."""
    faults, pages = [], []

    def opened(folder, width=1366, context=None, review=False):
        address = (folder / "report.html").as_uri()
        pages.append(page := context.new_page() if context else browser.new_page(offline=True))
        page.set_viewport_size({"width": width, "height": 768})
        page.on("console", lambda message: message.type in ("error", "warning") and faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("request", lambda asked: asked.url.startswith((address, "data:", "blob:")) or faults.append(asked.url))
        page.set_default_timeout(120_000)
        page.goto(address)
        page.wait_for_selector("#explorer-status", state="hidden")
        if review:
            page.get_by_role("switch").check()
        return page

    yield opened
    for page in pages:
        page.close()
    assert not faults


@pytest.fixture(scope="session")
def reported(tmp_path_factory):
    """Runs a synthetic test whose case's text has passed through `edit`. Gives the result folder and the outcome."""

    def run(test, edit=str):
        case = test.write(tmp_path_factory.mktemp("report"))
        case.write_text(edit(case.read_text(encoding="utf-8")), encoding="utf-8")
        return case.parent / "out", run_case(load_case(case), case.parent / "out")

    return run


@pytest.fixture(scope="session")
def wall(reported):
    """A synthetic wall whose largest wave is excluded, with markup in every text of the user's."""

    class Wall:
        test = WallTest(waves=30, breaking_share=0.5, seed=3, name="synthetic")
        truth = test.truth()
        excluded, largest = (truth["peak_force_n_per_m"].argsort()[::-1][:2] + 1).tolist()
        text = "<b>$a_{1}$ & </script>"

    def edit(case):
        case = case.replace('name = "synthetic"', f'name = "{Wall.text}"')
        case = case.replace("P9 = { ", f'"{Wall.text}" = {{ column = "P9", ')
        exclusion = f'time_s = {Wall.truth["peak_time_s"][Wall.excluded - 1]}\nreason = "{Wall.text}"'
        return f'{case}[report]\nnotes = "{Wall.text}"\n[[exclude]]\n{exclusion}\n'

    Wall.folder, Wall.outcome = reported(Wall.test, edit)
    return Wall
