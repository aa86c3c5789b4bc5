"""Local time and energy along one trip."""

import pytest

from perp_core.model import ChargingPath, Place, Request, Stop, Vehicle
from perp_core.results.energy import Energy
from perp_core.results.local_time import LocalTime

CHICAGO, DETROIT = Place("Chicago", lat=41.88, lon=-87.63), Place("Detroit", lat=42.33, lon=-83.05)
GARY, NOWHERE = Place("Gary", lat=41.59, lon=-87.35), Place("l1")


@pytest.mark.parametrize(
    ("origin", "node", "minute", "shown"),
    [
        (CHICAGO, DETROIT, 600, "11:00 EST"),
        (CHICAGO, GARY, 600, "10:00"),
        (DETROIT, Place("Indianapolis", lat=39.77, lon=-86.16), 600, "10:00"),
        (CHICAGO, DETROIT, 1400, "00:20 +1d EST"),
        (DETROIT, CHICAGO, 40, "23:40 -1d CST"),
        (
            Place("Las Vegas", lat=36.17, lon=-115.14),
            Place("Phoenix", lat=33.45, lon=-112.07),
            0,
            "01:00 MST",
        ),
        (Place("Belfast", lat=54.6, lon=-5.93), Place("Dublin", lat=53.35, lon=-6.26), 600, "10:00"),
        (Place("La Paz", lat=-16.5, lon=-68.15), Place("Salta", lat=-24.78, lon=-65.41), 0, "01:00 UTC-03"),
        (NOWHERE, DETROIT, 600, "10:00"),
        (CHICAGO, NOWHERE, 600, "10:00"),
    ],
)
def test_a_time_is_local_and_names_its_zone_where_that_differs(origin, node, minute, shown):
    assert LocalTime(origin).clock(minute, node) == shown


def test_the_assumption_is_stated_only_for_a_trip_that_changes_zone():
    assert "as in January. Unmarked ones are Chicago's (CST)" in LocalTime(CHICAGO).note([GARY, DETROIT])
    assert LocalTime(CHICAGO).note([GARY]) == LocalTime(NOWHERE).note([DETROIT]) == ""


def test_only_the_energy_bought_on_the_way_is_paid_for():
    request = Request("a", "b", vehicle=Vehicle(battery_kwh=50), soc_percent=80)
    path = ChargingPath(0, 200, (Stop("c", 60, 65, 90, 5_000, 37_500),), 250, 5, 7_500)
    assert Energy.of(request, path) == (65, 32.5)
    assert "buys 32.5 on the way: $13.00 at an assumed $0.40 a kWh" in Energy.of(request, path).sentence(0.4)
