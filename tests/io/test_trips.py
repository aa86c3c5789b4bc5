from dataclasses import replace

import pytest

from perp_core.io import limits
from perp_core.io.trips import read_trips
from perp_core.model import Place, Request, Vehicle
from perp_core.model.presets import PRESETS
from perp_core.model.vehicle import PAPER_CHARGE_KW
from perp_core.network.explicit import ExplicitNetwork
from tests.io.saving import refusal, saved

HEADER = "id,depart_min,origin,destination"


def departures(tmp_path, times, **options):
    text = "departure;from;to\n" + "".join(f"{time};A;B\n" for time in times)
    return [trip.depart_min for trip in read_trips(saved(tmp_path, text), **options)]


def test_trips_come_in_file_order_with_their_cars(tmp_path):
    text = (
        f"{HEADER},battery_kwh,charge_kw,soc_percent,wh_per_km\nb,9,A,B,60,120,80%,200\na,0,B,A,4,7,0,1000\n"
    )
    assert read_trips(saved(tmp_path, text)) == [
        Request("A", "B", 9, Vehicle(60, 120, 200), 80, "b"),
        Request("B", "A", 0, Vehicle(4, 7, 1000), 0, "a"),
    ]


@pytest.mark.parametrize(
    ("times", "minutes"),
    [
        (["90", "8:05", "08:05:59", "06:40 +1d", "25:00"], [90, 485, 485, 1840, 1500]),
        (["12:10 AM", "12:10 pm", "8pm", "8h30", "8:30 Uhr"], [10, 730, 1200, 510, 510]),
        (["2026-07-04T00:10:00", "2026/07/03 08:30", "2026-07-05"], [1450, 510, 2880]),
        (["03.07.2026 08:30", "04.07.26 08:30"], [510, 1950]),
        (["12/07/2026 08:30", "13/07/2026 08:30"], [510, 1950]),
        (["7/12/2026 8:30 AM", "7/13/2026 8:30 AM"], [510, 1950]),
        (["03/07/2026 08:30", "03/07/2026 09:30"], [510, 570]),
        (["3 Jul 2026 08:30", "Saturday, July 4th, 2026 at 8:30 am"], [510, 1950]),
        (["46206.3541666667", "46207.5"], [510, 2160]),
        (["2026-07-03T08:30-04:00", "2026-07-03T13:00Z"], [510, 540]),
    ],
)
def test_departures_count_from_the_first_midnight(tmp_path, times, minutes):
    assert departures(tmp_path, times) == minutes


def test_dates_that_read_both_ways_need_an_order(tmp_path):
    times = ["01/02/2026 00:00", "02/02/2026 00:00"]
    assert "row 2, column 'departure': '01/02/2026 00:00' could be day or" in refusal(
        departures, tmp_path, times
    )
    assert departures(tmp_path, times, date_order="dmy") == [0, 1440]
    assert departures(tmp_path, times, date_order="mdy") == [0, 31 * 1440]


@pytest.mark.parametrize(
    ("times", "message"),
    [
        (["8.30"], "several times"),
        (["0830"], "several times"),
        (["8:75"], "not a time"),
        (["13:00 pm"], "not a time"),
        (["2026-02-30 08:00"], "not a time"),
        (["-5"], "from 0 to"),
        (["2026-07-03 08:30", "09:00"], "row 3, column 'departure': it has no date"),
        (["13/07/2026", "07/14/2026"], "same order"),
        (["2026-07-03", "2028-07-03"], "limit of 366 days"),
    ],
)
def test_an_unclear_time_is_refused(tmp_path, times, message):
    assert message in refusal(departures, tmp_path, times)


def test_date_and_time_may_be_two_columns(tmp_path):
    text = "Date,Time,From,To\n2026-07-04,01:00,A,B\n2026-07-03,23:00,A,B\n"
    trips = read_trips(saved(tmp_path, text))
    assert [(trip.id, trip.depart_min) for trip in trips] == [("trip-1", 1500), ("trip-2", 1380)]


def test_coordinates_become_text(tmp_path):
    text = (
        "depart_min;origin_lat;origin_lon;destination\n0;41,88;-87,63;42,3 -83,05\n0;40;-80;(42.3, -83.05)\n"
    )
    trips = read_trips(saved(tmp_path, text))
    assert [trip.origin for trip in trips] == ["41.88, -87.63", "40, -80"]
    assert {trip.destination for trip in trips} == {"42.3, -83.05"}


def test_cars_are_drawn_by_seed_and_share(tmp_path):
    path = saved(tmp_path, "depart_min,origin,destination\n" + "0,A,B\n" * 200)
    assert read_trips(path, seed=1) == read_trips(path, seed=1) != read_trips(path, seed=2)
    assert {trip.vehicle for trip in read_trips(path)} == {Vehicle(charge_kw=kw) for kw in PAPER_CHARGE_KW}
    fleet = [PRESETS["vw-id4"], PRESETS["bmw-i3"]]
    cars = [trip.vehicle for trip in read_trips(path, fleet=fleet, shares=[9, 1])]
    assert 160 < cars.count(fleet[0]) < 200


def test_a_car_column_names_a_preset_that_other_columns_adjust(tmp_path):
    text = f"{HEADER},car,kWh/100km\na,0,A,B,VW ID.4,\nb,0,A,B,Nissan Leaf,21.3\n"
    cars = [trip.vehicle for trip in read_trips(saved(tmp_path, text))]
    assert cars == [PRESETS["vw-id4"], replace(PRESETS["nissan-leaf"], wh_per_km=213)]


def test_all_problems_are_reported_by_row_and_column(tmp_path):
    network = ExplicitNetwork([], [Place("Chicago"), Place("Detroit")], {})
    text = (
        f"My trips\n{HEADER},charge_kw,soc_percent,car,batery_kwh\n"
        "a,0,Chicgo,Detroit,50000,0.8,,\n\n"
        'a,soon,chicago,"-87.6, 41.9",50,1,vw-id5,\n'
    )
    message = refusal(read_trips, saved(tmp_path, text), network=network)
    for part in (
        "row 3, column 'origin': Unknown place 'Chicgo'. Did you mean Chicago?",
        "row 3, column 'charge_kw': '50000' looks like watts",
        "row 3, column 'soc_percent': '0.8' looks like a fraction",
        "row 5, column 'id': duplicate id 'a', also in row 3",
        "row 5, column 'depart_min': 'soon' is not a time",
        "row 5, column 'destination': latitude and longitude look swapped",
        "row 5, column 'car': Unknown car 'vw-id5'. Did you mean vw-id4?",
        "column 'batery_kwh' is not known. Call it battery_kwh",
    ):
        assert part in message


def test_a_header_alone_is_no_trips_only_where_allowed(tmp_path):
    path = saved(tmp_path, HEADER)
    assert read_trips(path, allow_empty=True) == []
    assert "no rows" in refusal(read_trips, path)


def test_a_missing_column_and_too_many_trips_are_refused(tmp_path, monkeypatch):
    assert "no column for depart_min" in refusal(read_trips, saved(tmp_path, "origin,destination\nA,B\n"))
    monkeypatch.setattr(limits, "MAX_TRIPS", 1)
    assert "limit of 1 trips" in refusal(departures, tmp_path, [1, 2])
