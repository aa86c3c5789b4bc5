"""A real dashboard in a real Chromium, for tests, benchmarks and screenshots."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.parse import urlencode

import requests
from playwright.sync_api import TimeoutError as PlaywrightTimeout
from playwright.sync_api import sync_playwright

FLAGS = [
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
PATIENCE_MS = 180_000
VIEWPORT = {"width": 1440, "height": 900}

# Counts the script's runs as they end.
_COUNT_RUNS = """
window.runsEnded = 0;
new MutationObserver((changes) => {
    if (changes.at(-1).target.dataset.testScriptState === 'notRunning') window.runsEnded += 1;
}).observe(document, { subtree: true, attributeFilter: ['data-test-script-state'] });
"""

# True once nothing has been running, stale or loading for `quiet` ms, or briefly if a run has just ended.
_IDLE = """quiet => {
    const app = document.querySelector('[data-testid=stApp]');
    const busy = app?.dataset.testScriptState !== 'notRunning'
        || !document.querySelector('[data-testid=stMain] [data-testid=stElementContainer]')
        || document.querySelector('[data-stale=true], [data-testid=stSkeleton]');
    if (busy || !window.idleSince) window.idleSince = performance.now();
    return performance.now() - window.idleSince >= (window.runsEnded > window.runsBefore ? 100 : quiet);
}"""

# Without a GPU a map takes seconds to draw, so each is kept from its scenes until `map_frame` asks for it.
_HOLD_MAPS = """
if (location.pathname.includes('/component/')) {
    let held;
    const hold = (event) => { held = event; event.stopImmediatePropagation(); };
    addEventListener('message', hold);
    window.drawMap = () => {
        removeEventListener('message', hold);
        if (held) dispatchEvent(new MessageEvent('message', { data: held.data, source: held.source }));
        held = null;
    };
}
"""


def find_chromium():
    """PERP_CHROMIUM, or the first Chromium or Chrome on PATH or where it installs itself, or None."""
    names = [os.environ.get("PERP_CHROMIUM", ""), "chromium", "chromium-browser", "google-chrome", "chrome"]
    names += [f"/Applications/{name}.app/Contents/MacOS/{name}" for name in ("Chromium", "Google Chrome")]
    names += [
        str(Path(os.environ[folder], program))
        for program in ("Google/Chrome/Application/chrome.exe", "Microsoft/Edge/Application/msedge.exe")
        for folder in ("PROGRAMFILES", "PROGRAMFILES(X86)", "LOCALAPPDATA")
        if folder in os.environ
    ]
    return next(filter(None, map(shutil.which, filter(None, names))), None)


@contextmanager
def chromium():
    """A headless browser that can reach nothing but 127.0.0.1."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=FLAGS)
        yield browser
        browser.close()


@contextmanager
def serve(afdc_url=None):
    """Run `perp app` from an empty folder and yield its address. Without `afdc_url`, fetching is offline."""
    with socket.socket() as deaf, tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        deaf.bind(("127.0.0.1", 0))
        with socket.create_server(("127.0.0.1", 0)) as probe:
            port = probe.getsockname()[1]
        env = os.environ | {
            "PERP_AFDC_URL": afdc_url or f"http://127.0.0.1:{deaf.getsockname()[1]}",
            "NO_PROXY": "127.0.0.1",
            "no_proxy": "127.0.0.1",
            "STREAMLIT_CLIENT_SHOW_ERROR_DETAILS": "full",
        }
        command = [sys.executable, "-m", "perp_core", "app", "--port", str(port), "--no-browser"]
        server = subprocess.Popen(command, cwd=Path(folder), env=env, stdout=subprocess.DEVNULL)
        try:
            url = f"http://127.0.0.1:{port}"
            _wait_until_up(url, server)
            yield url
        finally:
            server.terminate()
            with suppress(subprocess.TimeoutExpired):
                server.wait(5)
            server.kill()
            server.wait()


def _wait_until_up(url, server):
    deadline = time.monotonic() + PATIENCE_MS / 1000
    with requests.Session() as session:
        session.trust_env = False
        while server.poll() is None and time.monotonic() < deadline:
            try:
                session.get(f"{url}/_stcore/health", timeout=5).raise_for_status()
                return
            except requests.RequestException:
                time.sleep(0.1)
    raise RuntimeError("The dashboard did not start.")


def address(url, name="", query=None):
    """The link to a page. Trip is the opening page, and has no name in a link."""
    return f"{url}/{'' if name == 'trip' else name}?{urlencode(query or {})}"


def quick_context(browser):
    """Tabs for tests: they know when a run has ended, and draw only the maps that are asked for."""
    context = browser.new_context(viewport=VIEWPORT)
    context.add_init_script(_COUNT_RUNS + _HOLD_MAPS)
    return context


def new_tab(context, link):
    """Open a link in a new tab, and wait for the page."""
    return visit(context.new_page(), link)


def visit(page, link):
    """Open a link as a new visitor, and wait for the page."""
    page.set_default_timeout(60_000)
    page.goto(link)
    idle(page)
    return page


@contextmanager
def rerunning(page, quiet_ms=5_000):
    """Wait for the run that the block causes to end. If it causes none, wait `quiet_ms`."""
    page.evaluate("window.runsBefore = window.runsEnded")
    yield
    idle(page, quiet_ms)


def idle(page, quiet_ms=400):
    """Wait until the page has finished running. A Python exception on it fails here."""
    page.evaluate("window.idleSince = 0")
    page.wait_for_function(_IDLE, arg=quiet_ms, polling=50, timeout=PATIENCE_MS)
    page.evaluate("window.runsBefore = undefined")
    crashes = page.get_by_test_id("stException").all_inner_texts()
    assert not crashes, crashes[0]


def go_to(page, title):
    """Follow the navigation bar, as the same visitor."""
    with rerunning(page):
        page.get_by_test_id("stTopNavLink").filter(has_text=title, visible=True).first.click()


def press(page, name):
    """Click a button and wait."""
    with rerunning(page, 400):
        page.get_by_role("button", name=name).filter(visible=True).first.click()


def turn_to(page, name):
    """Press one of a row of switches, such as a page's sections, and wait."""
    with rerunning(page):
        page.get_by_test_id("stButtonGroup").get_by_text(name, exact=True).click()


def choose(page, box, option):
    """Pick from a select box. Its list closes if the page shifts under it, so it may need opening again."""
    for tries_left in reversed(range(4)):
        page.get_by_role("combobox", name=box).click()
        try:
            return page.get_by_role("option", name=option).click(timeout=8_000)
        except PlaywrightTimeout:
            if not tries_left:
                raise
            page.keyboard.press("Escape")
    return None


def slide(page, key, keys="ArrowRight"):
    """Move a sidebar slider (lookahead, lcb or slot_min) with one key, such as Home or End, and wait."""
    with rerunning(page):
        page.locator(f".st-key-{key}").get_by_role("slider").press(keys)


def sentence(page):
    """The computed sentence under the page's title."""
    return page.locator(".st-key-perp-sentence").inner_text()


def upload(page, key, path):
    """Drop a file on the uploader with this key, and wait until it has been taken."""
    zone = page.locator(f".st-key-upload-{key}")
    taken = zone.locator("[class*=st-key-]").first.get_attribute("class")
    zone.locator("input[type=file]").set_input_files(path)
    page.wait_for_function(
        "([key, old]) => document.querySelector(`.st-key-upload-${key} [class*=st-key-]`)?.className !== old",
        arg=[key, taken],
        timeout=PATIENCE_MS,
    )
    idle(page)
