import pickle

import pytest

from perp_core.model import InputError
from perp_core.strategies.registry import STRATEGIES
from perp_core.studies.scenario.scenario import Scenario, without_ignored
from tests.studies.studies import network_text


def test_flat_values_reach_every_part():
    scenario = Scenario().with_values(vehicles=7, lcb=[80, 40], one_port=True, accuracy=90)
    assert (scenario.travel.vehicles, scenario.settings.lcb, scenario.source.one_port) == (7, (40, 80), True)
    assert Scenario().with_values(**scenario.values()) == pickle.loads(pickle.dumps(scenario)) == scenario
    with pytest.raises(InputError, match="Did you mean slot_min"):
        scenario.with_values(slot=10)


def test_prices_come_from_the_forecast_and_not_from_the_seed():
    scenario = Scenario().with_values(vehicles=40, one_port=True)
    assert scenario.prices() is scenario.with_values(seed=9).prices()
    assert scenario.requests() not in scenario.travel.forecast_days(scenario.network(), 4)


def test_a_changed_file_is_read_again(tmp_path):
    file = tmp_path / "stations.csv"
    rows = ["name,latitude,longitude,power_kw,ports", "a,41.6,-83.6,150,2", "b,40.7,-84.1,150,2"]
    scenario = Scenario().with_values(stations=str(file))
    for count in (1, 2):
        file.write_text("\n".join(rows[: count + 1]))
        assert len(scenario.network().stations) == count
    with pytest.raises(InputError, match="No station is left"):
        scenario.with_values(min_kw=200).network()


OTHER = {"lookahead": 1, "epsilon_min": 1, "max_paths": 1, "tolerance_min": 45, "lcb": (40, 70)}
OTHER |= {"predictor": "rates", "accuracy": 0, "adoption_percent": 30, "grace_min": 0}
OTHER |= {"slot_min": 17, "trim_last_stop": True, "queue": "fcfs"}


@pytest.mark.parametrize(
    ("strategy", "values"),
    [
        *((name, {}) for name in STRATEGIES),
        *((name, {"day": "ordinary", "fleet": "real", "vehicles": 40}) for name in ("live", "csdb")),
        ("csdb", {"day": "ordinary", "adoption_percent": 50.0, "vehicles": 40}),
        *((name, {"cold_factor": 1.6, "arrival_reserve_percent": 30.0}) for name in ("live", "csdb")),
    ],
)
def test_what_a_strategy_says_it_ignores_changes_no_trip(strategy, values, tmp_path):
    (tmp_path / "network.json").write_text(network_text())
    plain = Scenario().with_values(**{"network": str(tmp_path / "network.json"), "vehicles": 12} | values)
    varied = plain.with_values(**{name: OTHER[name] for name in STRATEGIES[strategy].ignores})
    assert without_ignored(varied, strategy) == plain
    assert varied.run(strategy).trips == plain.run(strategy).trips


@pytest.mark.parametrize("strategy", ["live", "csdb"])
def test_the_rules_of_booking_cost_no_run_of_those_who_book_nothing(strategy):
    moved = Scenario().with_values(rules="recommended", lcb=(80,), lookahead=3)
    assert without_ignored(moved, strategy) == Scenario()
