import pytest

from perp_core.files import write_atomic
from perp_core.model import InputError, Period, PortGroup, Settings, Station, Vehicle


def test_all_problems_are_reported_at_once_with_their_ranges():
    with pytest.raises(ValueError, match="3 problems") as error:
        Settings(slot_min=0, lcb=(50, 101), lookahead=1.5)
    assert "slot (minutes) must be a whole number from 1 to 60, not 0." in str(error.value)


@pytest.mark.parametrize(
    "values", [{"battery_kwh": float("nan")}, {"charge_kw": "fast"}, {"curve": ((50, 9), (10, 9))}]
)
def test_impossible_cars_are_refused(values):
    with pytest.raises(InputError):
        Vehicle(**values)


def test_levels_are_sorted_and_rounded_down_to_whole_wh():
    assert Settings(lcb=(100, 50, 50)).lcb == (50, 100)
    assert Vehicle(battery_kwh=61.303).wh_at(75) == 45977


def test_one_port_keeps_the_fastest_kind_and_its_outages():
    station = Station(
        "s", (PortGroup(4, 50), PortGroup(2, 150)), outages=(Period(0, 9, 1, 0), Period(20, 30))
    )
    assert station.with_one_port() == Station("s", (PortGroup(1, 150),), outages=(Period(20, 30),))


def test_a_failed_write_leaves_nothing_behind(tmp_path):
    (tmp_path / "folder").mkdir()
    with pytest.raises(InputError, match="Cannot write"):
        write_atomic(tmp_path / "folder", "text")
    assert [path.name for path in tmp_path.iterdir()] == ["folder"]
