import pytest

from perp_core.strategies.registry import STRATEGIES
from tests.cli.runner import perp, perp_json


@pytest.fixture(scope="module")
def real(shared):
    return shared / "data" / "stations" / "afdc_midwest_792.csv"


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_every_strategy_serves_the_real_midwest(real, strategy):
    result = perp_json(
        "simulate", "--stations", real, "--demand", "rds", "--vehicles", 60, "--strategy", strategy
    )
    assert (result["strategy"], result["totals"]["served"]) == (strategy, 60)
    for part in ("total_min", "drive_min", "overhead_min", "wait_min", "charge_min"):
        assert result["totals"][part] == sum(trip[part] for trip in result["trips"])


def test_generated_stations_are_within_a_tenth_of_the_real_ones(real):
    generated, true = (perp_json("simulate", *flags)["totals"] for flags in ((), ("--stations", real)))
    assert generated["served"] == true["served"] == 4000
    assert generated["total_min"] == pytest.approx(true["total_min"], rel=0.1)


def test_a_trips_file_is_planned_by_departure_and_counts_the_unserved(tmp_path):
    trips = tmp_path / "trips.csv"
    trips.write_text(
        "id,depart_min,origin,destination,battery_kwh\n"
        "late,30,Chicago,Detroit,49\n[bold]b,10,Dayton,Cleveland,49\na,10,Chicago,Detroit,4\n"
    )
    result = perp_json("simulate", "--trips", trips, "--strategy", "ocp-price")
    assert [(trip["id"], trip["feasible"]) for trip in result["trips"]] == [
        ("[bold]b", True),
        ("a", False),
        ("late", True),
    ]
    assert any("No prices were learnt" in note for note in result["notes"])
    assert "1 unserved: The car" in perp("simulate", "--trips", trips).stdout
    assert (
        "very trips"
        in perp("simulate", "--trips", trips, "--forecast", trips, "--strategy", "ocp-price").stderr
    )
    assert "Give one of them" in perp("simulate", "--trips", trips, "--demand", "rds").stderr
