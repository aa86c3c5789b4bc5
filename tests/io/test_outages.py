from perp_core.io.outages import read_outages
from perp_core.model import Period, PortGroup, Station
from tests.io.saving import refusal, saved

STATIONS = (
    Station("a", (PortGroup(2, 50), PortGroup(2, 150)), "Twin", outages=(Period(1, 2),)),
    Station("b", (PortGroup(1, 50),), "Old Mill"),
    Station("c", (PortGroup(1, 50),), "Twin"),
)


def test_outages_take_the_station_or_its_fastest_ports(tmp_path):
    text = "station,from,to,ports\na,60,02:00,3\nold mill,22:00,06:00,\n"
    a, b, c = read_outages(saved(tmp_path, text), STATIONS)
    assert a.outages == (Period(1, 2), Period(60, 120, 2, group=1), Period(60, 120, 1, group=0))
    assert b.outages == (Period(1320, 1800),)
    assert c == STATIONS[2]


def test_bad_outages_are_reported_together(tmp_path):
    text = "station,from,to,ports\nTwin,0,5,\nz,0,5,\nb,9,5,\nb,0,5,2\nb,2026-07-03 08:00,2026-07-03 09:00,\n"
    message = refusal(read_outages, saved(tmp_path, text), STATIONS)
    for part in ("2 stations are called", "Unknown station 'z'", "must end after", "has 1.", "no calendar"):
        assert part in message
