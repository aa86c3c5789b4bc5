"""One server and one Chromium for all the browser tests."""

import pytest

from tests.dashboard import browser


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Browser tests share one worker, which starts on them at once: they take the longest."""
    for item in items:
        if "chromium" in getattr(item, "fixturenames", ()):
            item.add_marker(pytest.mark.browser)
            item.add_marker(pytest.mark.xdist_group("browser"))


@pytest.fixture(scope="session")
def chromium():
    if browser.find_chromium() is None:
        pytest.skip("no Chromium on PATH; install one, or set PERP_CHROMIUM to its path")
    with browser.chromium() as running:
        yield running


@pytest.fixture(scope="session")
def server(chromium):
    with browser.serve() as url:
        yield url


@pytest.fixture(scope="session")
def context(chromium):
    """Tabs share its cache of scripts, and each is still a visitor of its own."""
    return chromium.new_context(viewport={"width": 1440, "height": 900})


@pytest.fixture
def open_page(context, server):
    """`open_page("compare", vehicles=200)` gives an idle Playwright page. A whole link works too."""

    def open_one(name="", query=None, **values):
        is_link = name.startswith(server)
        return browser.new_tab(
            context, name if is_link else browser.address(server, name, (query or {}) | values)
        )

    yield open_one
    for page in context.pages:
        page.close()
