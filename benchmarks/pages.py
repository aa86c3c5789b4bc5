"""How soon the dashboard's map takes clicks, a slider changes the picture, and Compare and the tour open.

python -m benchmarks.pages [--no-tour]
"""

import os
import sys
import time

import psutil
from playwright.sync_api import Browser, Frame, Page

from tests.dashboard import browser
from tests.dashboard.map_helpers import drawn, map_frame

MAPS = {"trip": "trip_map", "rush_hour": "rush_replay"}
TITLES = {"trip": "Trip", "rush_hour": "Rush hour"}
SLIDERS = {
    "lookahead": ("Lookahead", "ArrowLeft"),
    "lcb": ("LCB", "ArrowLeft"),
    "slot_min": ("Timeslot", "ArrowRight"),
}
READING_S = 15
"""How long a visitor looks at a page before going on."""
GLANCE_S = 5
"""How long a visitor looks at a page before moving a slider."""

_QUIET_MS = 300
_FIRST_DRAWN_AFTER = "since => Number(document.body.dataset.drawnAt) > since && document.body.dataset.drawnAt"


def visitor(chromium: Browser) -> Page:
    """A tab with an empty cache."""
    page = chromium.new_context(viewport=browser.VIEWPORT).new_page()
    page.set_default_timeout(browser.PATIENCE_MS)
    return page


def seconds_until_drawn(frame: Frame, since: float) -> float:
    """From a moment until a map has next been drawn, by the page's own clock."""
    drawn_at = frame.wait_for_function(_FIRST_DRAWN_AFTER, arg=1000 * since, polling=50).json_value()
    return int(drawn_at) / 1000 - since


def seconds_until_whole(page: Page, since: float) -> float:
    """From a moment until the page has stopped running."""
    browser.idle(page, _QUIET_MS)
    return time.time() - since - _QUIET_MS / 1000


def open_first_page(who: str, page: Page, url: str) -> None:
    """Print how soon the opening page's map takes clicks."""
    started = time.time()
    page.goto(url)
    first = seconds_until_drawn(map_frame(page, MAPS["trip"]), started)
    row(f"The map takes clicks, {who}", first, seconds_until_whole(page, started))


def open_compare(when: str, page: Page) -> None:
    """Print how soon Compare shows its sentence and its maps."""
    started = time.time()
    page.get_by_test_id("stTopNavLink").filter(has_text="Compare", visible=True).first.click()
    page.get_by_role("heading", name="Compare").first.wait_for()
    sentence = time.time() - started
    frame = drawn(page.wait_for_selector("[class*=st-key-compare] iframe", state="attached"))
    row(f"Compare opens, {when}", sentence, seconds_until_drawn(frame, started))


def move_slider(page: Page, url: str, name: str, slider: str) -> None:
    """Print how soon one step of a slider changes a page's map. The server has never seen that position."""
    page.goto(browser.address(url, name))
    frame, (label, key) = map_frame(page, MAPS[name]), SLIDERS[slider]
    browser.idle(page, 1000 * GLANCE_S)
    handle = page.locator(f".st-key-{slider}").get_by_role("slider")
    handle.focus()
    started = time.time()
    page.keyboard.press(key)
    first = seconds_until_drawn(frame, started)
    row(f"{TITLES[name]}: {label} by a step", first, seconds_until_whole(page, started))


def take_the_tour(page: Page, url: str) -> None:
    """Print how long a visitor who reads each step waits for the next."""
    browser.visit(page, url)
    for step, button in enumerate(("Take the two-minute tour", *["Next"] * 5), 1):
        time.sleep(READING_S)
        started = time.time()
        page.get_by_role("button", name=button).filter(visible=True).first.click()
        page.get_by_text(f"Step {step} of").wait_for()
        waited = seconds_until_whole(page, started)
        row(f"Tour step {step}, after {READING_S} s of reading", waited, waited)


def row(what: str, first_s: float, whole_s: float) -> None:
    """Print a line of the table."""
    print(f"| {what} | {first_s:.1f} | {max(first_s, whole_s):.1f} |", flush=True)


def main() -> None:
    """Print the table, for the opening scenario."""
    with browser.chromium() as chromium:
        # One visit beforehand leaves the compiled code on disk, which is what makes a start warm.
        with browser.serve() as url, visitor(chromium) as page:
            browser.visit(page, browser.address(url, "compare"))
            browser.visit(page, url)
        print(
            f"Chromium {chromium.version}, no GPU, {os.cpu_count()} cores, load {psutil.getloadavg()[0]:.1f}"
        )
        print("\n| What | First picture (s) | Whole (s) |\n|---|---|---|")
        with browser.serve() as url, visitor(chromium) as page:
            open_first_page("first visitor", page, url)
            open_compare("at once", page)
        with browser.serve() as url:
            with visitor(chromium) as page:
                browser.visit(page, url)
                time.sleep(READING_S)
                open_compare(f"after {READING_S} s of reading", page)
            with visitor(chromium) as page:
                open_first_page("next visitor", page, url)
        for name in MAPS:
            with browser.serve() as url, visitor(chromium) as page:
                for slider in SLIDERS:
                    move_slider(page, url, name, slider)
        if "--no-tour" not in sys.argv:
            with browser.serve() as url, visitor(chromium) as page:
                take_the_tour(page, url)


if __name__ == "__main__":
    main()
