import pandas as pd

from perp_core.studies.scenario.scenario import Scenario
from tests.dashboard.browser import choose, idle, sentence


def test_opens_on_a_sweep_and_varies_another_setting(open_page):
    page = open_page("experiments", vehicles=50, one_port=1)
    assert sentence(page).startswith("From 2-minute slots to 15-minute slots, the mean trip rises")
    assert page.locator(".scatterlayer .trace").count() == 3

    choose(page, "Vary", "Number of cars")
    page.get_by_text("From 20 cars to 50 cars").wait_for()
    idle(page)
    assert "experiments.vary=vehicles" in page.url
    with page.expect_download() as download:
        page.get_by_role("button", name="Every run (CSV)").click()
    table = pd.read_csv(download.value.path()).set_index(["vehicles", "strategy"])
    run = Scenario().with_values(vehicles=30, one_port=True).run("ocp")
    assert table.loc[(30, "ocp"), "total_min"] == run.totals().total_min
