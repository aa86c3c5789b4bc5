"""A link of the first release, opened in Chromium."""

from urllib.parse import parse_qsl, urlsplit

from playwright.sync_api import expect

from perp_core import Scenario
from perp_core.model.clock import duration
from tests.dashboard.browser import sentence


def test_a_version_1_link_opens_its_own_scenario_and_becomes_one_that_opens_the_same(open_page):
    totals = Scenario().with_values(vehicles=60, one_port=True, lookahead=20).run("ocp-po").totals()
    page = open_page("rush_hour", v=1, vehicles=60, one_port=1)
    expect(page.get_by_test_id("stMetricValue").nth(1)).to_have_text(duration(totals.total_min / 60))
    expect(page.locator(".st-key-perp-scenario")).to_contain_text("60 generated trips in the paper's rush")
    expect(page.locator(".st-key-lookahead")).to_contain_text("20")

    told, renewed = sentence(page), page.url
    assert dict(parse_qsl(urlsplit(renewed).query)).items() >= {"v": "2", "fleet": "paper"}.items()
    assert sentence(open_page(renewed)) == told
