import pytest

from perp_core.io.stations import StationFile, select_stations
from perp_core.model import Period, PortGroup, Station
from tests.io.saving import groups, refusal

METRE = 1 / 111_195


def station(name, north_m, operator, *port_groups):
    return Station(name, port_groups, lat=41 + north_m * METRE, lon=-87, operator=operator)


FILE = StationFile(
    (
        station("a", 0, "eVgo Network", PortGroup(2, 150, {"CCS"}), PortGroup(1, 50, {"CHAdeMO"})),
        station("b", 80, "eVgo Network", PortGroup(1, 150, {"CCS"})),
        station("c", 160, "Tesla", PortGroup(8, 250, {"NACS"})),
        station("d", 9000, "", PortGroup(1, 50)),
    ),
    "Test",
    {"not public": 1},
)


@pytest.mark.parametrize(
    ("options", "ids", "ports", "skipped"),
    [
        ({}, "abcd", 13, {}),
        ({"min_kw": 150}, "abc", 11, {"below 150 kW": 1}),
        ({"connectors": ["chademo"]}, "ad", 2, {"no CHAdeMO connector": 2}),
        ({"operators": ["EVGO"]}, "ab", 4, {"another network": 2}),
        ({"merge_within_m": 100}, "acd", 13, {"merged into a neighbour": 1}),
        ({"min_kw": 400, "merge_within_m": 100}, "", 0, {"below 400 kW": 4}),
    ],
)
def test_what_a_filter_drops_is_counted(options, ids, ports, skipped):
    file = select_stations(FILE, **options)
    assert ("".join(station.id for station in file.stations), file.ports) == (ids, ports)
    assert file.skipped == {"not public": 1} | skipped


def test_bookings_follow_their_ports_through_a_filter():
    busy = (Period(0, 5, 1, group=0), Period(5, 10, 1, group=1), Period(10, 15))
    file = StationFile((Station("a", (PortGroup(1, 50), PortGroup(2, 150)), busy=busy),), "Test")
    assert select_stations(file, min_kw=100).stations[0].busy == (Period(5, 10, 1, group=0), Period(10, 15))
    assert "cannot be merged" in refusal(select_stations, file, merge_within_m=50)


def test_merging_joins_like_ports():
    site = select_stations(FILE, merge_within_m=100).stations[0]
    assert groups(site) == [(3, 150, "CCS"), (1, 50, "CHAdeMO")]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"min_kw": -1}, "from 0 to"),
        ({"connectors": ["Type 2"]}, "Unknown connector"),
        ({"operators": ["Telsa"]}, "Did you mean Tesla"),
    ],
)
def test_a_bad_filter_is_refused(options, message):
    assert message in refusal(select_stations, FILE, **options)
