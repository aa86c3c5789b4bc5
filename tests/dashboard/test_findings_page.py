from pathlib import Path

from dashboard.shared import presets, uploads
from perp_core.studies.compare.compare import compare
from perp_core.studies.compare.findings import STUDIES, with_findings
from tests.dashboard.browser import choose, press, rerunning, turn_to
from tests.report.samples import valley_file


def test_the_recommended_rules_and_the_studies_on_request(open_page, tmp_path):
    network = uploads.store("valley.json", Path(valley_file(tmp_path)).read_bytes())
    names, values = ("live", "ocp-price"), {"vehicles": 12, "lookahead": 2}
    scenario = presets.BUSY_MORNING.with_values(network=network, rules="recommended", **values)
    expected = with_findings(compare(scenario, names), scenario, STUDIES).findings

    page = open_page(
        "compare", {"compare.strategies": ",".join(names)}, network=uploads.token_of(network), **values
    )
    page.get_by_text("Planning rules").click()
    with rerunning(page):
        choose(page, "Set of rules", "Recommended")
    assert "tolerance_min" not in page.url, "a link leaves out the opening's rules"

    turn_to(page, "Further studies")
    buttons = "Prove the bound", "Count who pays", "Compare step by step"
    for button, finding in zip(buttons, expected, strict=True):
        section = page.locator(f".st-key-compare_{finding.key}")
        assert section.locator("table").count() == 0
        press(page, button)
        section.get_by_text(finding.summary()[:25]).wait_for()
        assert finding.summary() in section.inner_text().replace("\u2060", "")

    press(page, "Download")
    with page.expect_download() as download:
        page.get_by_role("button", name="Report").filter(visible=True).first.click()
    assert "Like for like" in Path(download.value.path()).read_text()
