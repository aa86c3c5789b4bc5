"""What ships with the built-in data is what the code would work out today."""

import numpy as np
import pytest

from dashboard.shared import shipped
from dashboard.shared.presets import OPENING
from data import prepare
from perp_core.studies.scenario import price_cache


def test_the_shipped_prices_are_current_and_are_the_ones_used(monkeypatch):
    """A file's name is a digest of the roads, stations, forecast, rules and method behind it."""
    names = {file.name for file in price_cache.SHIPPED.iterdir()}
    assert names == set(prepare.wanted()), "Run `python -m data.prepare`."

    monkeypatch.delattr(price_cache, "learn_prices")
    assert OPENING.with_values(slot_min=5, lcb=(100,), seed=7).prices().kind == "marginal"


@pytest.mark.parametrize("strategy", shipped.scenarios())
def test_a_shipped_run_is_the_one_that_planning_gives(strategy):
    scenario = shipped.scenarios()[strategy]
    stored, planned = shipped.run_of(scenario, strategy), scenario.run(strategy)
    is_current = stored.trips == planned.trips and stored.notes == (*planned.notes, shipped.NOTE)
    assert is_current, "Run `python -m data.prepare`."
    for name in ("network", "settings", "queue", "day", "generated_trips"):
        assert getattr(stored, name) == getattr(planned, name)
    for table in ("values", "expected"):
        assert np.array_equal(*(getattr(run.prices, table, 0) for run in (stored, planned)))


def test_any_other_run_and_a_damaged_one_are_left_to_be_planned(monkeypatch, tmp_path):
    scenario = shipped.scenarios()["live"]
    assert shipped.run_of(scenario.with_values(seed=2), "live") is None
    assert shipped.run_of(scenario, "uncoordinated") is None
    (tmp_path / "live.perp").write_bytes(shipped.file_of("live").read_bytes()[:900])
    monkeypatch.setattr(shipped, "FOLDER", tmp_path)
    assert shipped.run_of(scenario, "live") is None
