"""How soon the dashboard draws its map and answers a slider, alone and with a second visitor.

python -m benchmarks.pages
"""

import os
import time
from collections import Counter
from collections.abc import Sequence

from playwright.sync_api import Browser, Page

from tests.dashboard import browser
from tests.dashboard.map_helpers import map_frame

MAP_TARGET_S = 5
SLIDER_TARGET_S = 2
MAPS = {"Trip": "trip_map", "Rush hour": "rush_replay"}
SLIDERS = {"lookahead": "Lookahead", "lcb": "LCB", "slot_min": "Timeslot"}

_QUIET_MS = 300


def visitor(chromium: Browser) -> tuple[Page, Counter[str]]:
    """A tab with an empty cache, and a running count of the bytes that it receives."""
    page, received = chromium.new_context(viewport={"width": 1440, "height": 900}).new_page(), Counter[str]()
    page.set_default_timeout(browser.PATIENCE_MS)
    session = page.context.new_cdp_session(page)
    session.send("Network.enable")
    session.on("Network.loadingFinished", lambda event: received.update(files=event["encodedDataLength"]))
    page.on("websocket", lambda ws: ws.on("framereceived", lambda frame: received.update(socket=len(frame))))
    return page, received


def seconds_to_map(page: Page, url: str) -> tuple[float, float]:
    """From asking for the opening page until its map shows, and until WebGL has taken over for clicks."""
    started = time.time()
    page.goto(url)
    body = map_frame(page, MAPS["Trip"]).locator("body")
    ready = time.time() - started
    browser.idle(page)
    return int(body.get_attribute("data-visible-at")) / 1000 - started, ready


def map_rows(who: str, page: Page, url: str, received: Counter[str]) -> None:
    """Print both times for one visitor."""
    visible, ready = seconds_to_map(page, url)
    row(f"Map appears, {who}", visible, MAP_TARGET_S)
    row(f"Map takes clicks, {who}", ready, None, received)


def seconds_to_answer(moves: Sequence[tuple[Page, str, str]], map_key: str) -> float:
    """From pressing a key on each page's slider until all the pages are drawn again."""
    started, links = time.perf_counter(), [page.url for page, _, _ in moves]
    for page, slider, key in moves:
        page.locator(f".st-key-{slider}").get_by_role("slider").press(key)
    for (page, _, _), link in zip(moves, links, strict=True):
        page.wait_for_function("link => location.href !== link", arg=link, polling=20)
        browser.idle(page, _QUIET_MS)
        map_frame(page, map_key)
    return time.perf_counter() - started - len(moves) * _QUIET_MS / 1000


def row(what: str, seconds: float, target_s: int | None, received: Counter[str] | None = None) -> None:
    """Print a line of the table, and start the count of bytes again."""
    sent = f"{received['files'] / 1000:,.0f} | {received['socket'] / 1000:,.0f}" if received else " | "
    print(f"| {what} | {seconds:.1f} | {target_s or ''} | {sent} |", flush=True)
    if received:
        received.clear()


def main() -> None:
    """Print the table. Every slider position is new to the server, so nothing comes from its cache."""
    with browser.chromium() as chromium:
        # One visit beforehand leaves the compiled code on disk, which is what makes a start warm.
        with browser.serve() as url:
            seconds_to_map(page := visitor(chromium)[0], url)
            page.close()
        print(f"Chromium {chromium.version}, no GPU, {os.cpu_count()} cores, load {os.getloadavg()[0]:.1f}")
        print("\n| What | Seconds | Target | Files (kB) | Messages (kB) |\n|---|---|---|---|---|")
        (page, received), started = visitor(chromium), time.perf_counter()
        with browser.serve() as url:
            row("`perp app` until it listens", time.perf_counter() - started, None)
            map_rows("first visitor", page, url, received)
            other, other_received = visitor(chromium)
            map_rows("next visitor", other, url, other_received)
            both = [(page, "slot_min", "ArrowLeft"), (other, "lookahead", "ArrowLeft")]
            row("Two visitors move a slider at once", seconds_to_answer(both, MAPS["Trip"]), None)
            other.close()
            for (title, key), name in zip(MAPS.items(), ("trip", "rush_hour"), strict=True):
                for slider, label in SLIDERS.items():
                    page.goto(browser.address(url, name, {"seed": 2 if name == "rush_hour" else 1}))
                    map_frame(page, key)
                    browser.idle(page, 1500)
                    received.clear()
                    seconds = seconds_to_answer([(page, slider, "ArrowRight")], key)
                    row(f"{title}: {label} up a step", seconds, SLIDER_TARGET_S, received)


if __name__ == "__main__":
    main()
