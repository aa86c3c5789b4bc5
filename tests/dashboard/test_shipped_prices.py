from dashboard.shared.presets import OPENING
from data import prepare
from perp_core.studies.scenario import price_cache


def test_the_shipped_prices_are_current_and_are_the_ones_used(monkeypatch):
    """A file's name is a digest of the roads, stations, forecast, rules and method behind it."""
    shipped = {file.name for file in price_cache.SHIPPED.iterdir()}
    assert shipped == set(prepare.wanted()), "Run `python -m data.prepare`."

    monkeypatch.delattr(price_cache, "learn_prices")
    assert OPENING.with_values(slot_min=5, lcb=(100,), seed=7).prices().kind == "marginal"
