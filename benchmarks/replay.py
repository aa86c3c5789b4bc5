"""Frames a second of the replay in headless Chromium without a GPU, and the bytes sent to the browser.

python -m benchmarks.replay [--vehicles 4000] [--stations FILE] [--seconds 10]
"""

import argparse
import gzip
import os
import statistics
from pathlib import Path

import numpy as np
from playwright.sync_api import BrowserContext, Frame

from dashboard.shared import uploads
from perp_core.results.figures import percentile
from tests.dashboard import browser

PAGES = {
    "One run": ("rush_hour", {"rush.strategy": "ocp"}),
    "Two runs": ("compare", {"compare.strategies": "live,ocp"}),
}

_FRAME_TIMES = """seconds => new Promise(resolve => {
    const times = [];
    requestAnimationFrame(function frame(now) {
        times.push(now);
        if (now - times[0] < 1000 * seconds) requestAnimationFrame(frame);
        else resolve(times.slice(1).map((time, index) => time - times[index]));
    });
})"""
_FETCHED = "performance.getEntriesByType('resource').map(entry => entry.name)"


def open_replay(context: BrowserContext, link: str) -> Frame:
    """The replay's iframe, once every map on the page is drawn and nothing else competes with it."""
    page = browser.new_tab(context, link)
    frames = [element.content_frame() for element in page.query_selector_all("iframe")]
    for frame in frames:
        frame.wait_for_selector("body[data-ready=true]", timeout=browser.PATIENCE_MS)
    return next(frame for frame in frames if frame.query_selector(".replay"))


def play(frame: Frame, seconds: float) -> str:
    """Play through the busiest moment at the opening speed."""
    panel = frame.locator(".panel").first
    cars = sum(int(panel.get_attribute(f"data-{state}")) for state in ("driving", "waiting", "charging"))
    frame.get_by_role("slider", name="Time").press("Shift+ArrowLeft")
    frame.get_by_role("button", name="Play").click()
    session = frame.page.context.new_cdp_session(frame.page)
    session.send("Performance.enable", {"timeDomain": "threadTicks"})
    gaps = frame.evaluate(_FRAME_TIMES, seconds)
    metrics = {
        metric["name"]: metric["value"] for metric in session.send("Performance.getMetrics")["metrics"]
    }
    frame.get_by_role("button", name="Pause").click()
    slow = percentile(np.array(gaps), 95)
    cpu_ms = 1000 * metrics["TaskDuration"] / len(gaps)
    return (
        f"{1000 / statistics.mean(gaps):.0f} frames a second, "
        f"95% within {slow:.0f} ms, {cpu_ms:.1f} ms of page CPU a frame, {cars:,} cars at the peak"
    )


def sizes(context: BrowserContext, frame: Frame) -> list[str]:
    """What the iframe fetched, by kind."""
    kinds = {".files/": "runs, stations and basemap", ".player/": "PERP's scripts"}
    kinds |= {".deck/": "deck.gl", ".plotly/": "Plotly"}
    lines, addresses = [], set(frame.evaluate(_FETCHED))
    for folder, kind in kinds.items():
        files = [context.request.get(address).body() for address in addresses if folder in address]
        plain, packed = sum(map(len, files)), sum(len(gzip.compress(file)) for file in files)
        lines.append(f"{kind}: {plain / 1000:,.0f} kB, {packed / 1000:,.0f} kB gzipped")
    return lines


def main() -> None:
    """Measure each page."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--vehicles", type=int, default=4000)
    parser.add_argument("--stations", type=Path, help="a station file; by default, the built-in stations")
    parser.add_argument("--seconds", type=float, default=10)
    options = parser.parse_args()
    scenario = {"vehicles": options.vehicles}
    if options.stations:
        stored = uploads.store(options.stations.name, options.stations.read_bytes())
        scenario["stations"] = uploads.token_of(stored)
    with browser.serve() as url, browser.chromium() as chromium:
        print(f"{options.vehicles:,} trips at 1440x900, Chromium {chromium.version}, {os.cpu_count()} cores")
        for title, (name, query) in PAGES.items():
            context = chromium.new_context(viewport={"width": 1440, "height": 900})
            frame = open_replay(context, browser.address(url, name, scenario | query))
            print(f"{title}: {play(frame, options.seconds)}", *sizes(context, frame), sep="\n  ", flush=True)
            context.close()


if __name__ == "__main__":
    main()
