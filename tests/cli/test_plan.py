import gpxpy
import pytest

from perp_core.model.clock import clock
from perp_core.strategies.registry import STRATEGIES
from tests.cli.runner import perp, perp_json

TRIP = ("--from", "chicago", "--to", "Detroit")


def test_people_get_an_itinerary_and_the_generated_label():
    result = perp("plan", *TRIP, "--depart", "07:30")
    assert result.exit_code == 0
    assert "Chicago to Detroit" in result.stdout
    assert "07:30" in result.stdout
    assert "generated stations" in result.stdout


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_the_parts_of_a_path_add_up(strategy):
    path = perp_json("plan", *TRIP, "--strategy", strategy)["chosen"]
    assert path["total_min"] == sum(
        path[part] for part in ("drive_min", "overhead_min", "wait_min", "charge_min")
    )
    assert len(path["stops"]) >= 2


def test_no_path_exits_with_1_and_names_the_gap():
    result = perp("plan", *TRIP, "--battery-kwh", 5)
    assert result.exit_code == 1
    assert "km short" in result.stdout
    assert perp_json("plan", *TRIP, "--battery-kwh", 5)["feasible"] is False


def test_times_are_local_and_energy_has_its_stated_price():
    trip = ("plan", *TRIP, "--depart", "07:30", "--price-per-kwh", 0.4)
    result = perp_json(*trip)
    path, (first, *_, last) = result["chosen"], result["local_times"]
    assert first == {"id": "Chicago", "zone": "CST", "arrive": None, "leave": "07:30"}
    assert (last["zone"], last["arrive"]) == ("EST", clock(450 + path["total_min"] + 60))
    bought = sum(stop["leave_kwh"] - stop["arrive_kwh"] for stop in path["stops"])
    assert result["energy"]["cost"] == pytest.approx(0.4 * bought, abs=0.005)
    text = " ".join(perp(*trip).stdout.split())
    assert f"{last['arrive']} EST" in text
    assert f"${result['energy']['cost']:.2f} at an assumed $0.40 a kWh" in text


def test_a_round_trip_has_its_stay_in_the_text_the_json_and_the_gpx(tmp_path):
    trip = ("plan", "--from", "Chicago", "--via", "indianapolis=90", "--to", "Chicago")
    path = perp_json(*trip, "--gpx", tmp_path / "trip.gpx")["chosen"]
    (stay,) = path["via"]
    assert (stay["place"], stay["leave_min"] - stay["arrive_min"], path["stay_min"]) == (
        "Indianapolis",
        90,
        90,
    )
    assert "Chicago to Indianapolis to Chicago" in (text := " ".join(perp(*trip).stdout.split()))
    assert "staying 1 h 30 min" in text
    points = gpxpy.parse((tmp_path / "trip.gpx").read_text()).routes[0].points
    assert (len(points), points[stay["stops_before"] + 1].name) == (len(path["stops"]) + 3, "Indianapolis")


def test_stations_and_networks_can_be_avoided(tmp_path):
    file = tmp_path / "stations.csv"
    rows = ["a,Fast,42.24,-85.6,150,Red", "b,Slow,42.25,-85.6,50,Blue"]
    file.write_text("\n".join(["id,name,lat,lon,power_kw,operator", *rows]))
    trip = ("plan", *TRIP, "--stations", file, "--region", "midwest", "--battery-kwh", 80)
    for flags, station in ((), "a"), (("--avoid", "fast"), "b"), (("--avoid-network", "red"), "b"):
        assert [stop["station"] for stop in perp_json(*trip, *flags)["chosen"]["stops"]] == [station]
    assert "that you avoid" in perp_json(*trip, "--avoid", "a", "--avoid", "b")["reason"]


def test_coordinates_report_their_snap_distance():
    result = perp_json("plan", "--from", "41.3, -86.9", "--to", "Detroit", "--join", "landmark")
    assert 0 < result["origin"]["snap_km"] < 40
    assert result["destination"] == {"id": "Detroit", "snap_km": 0}


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (("--from", "Chicgo"), "Did you mean Chicago"),
        (("--via", "Chicgo=5"), "Did you mean Chicago"),
        (("--via", "Toledo=-5"), "such as Madison=90"),
        (("--via", "Toledo=99999"), "from 0 to"),
        (("--via", "=5"), "place must be"),
        (("--avoid", "nowhere"), "Unknown station 'nowhere'"),
        (("--avoid-network", "nobody"), "charging network"),
        (("--price-per-kwh", "nan"), "from 0 to 100"),
        (("--slot", 0), "from 1 to 60"),
        (("--lcb", "50,150"), "from 1 to 100"),
        (("--lcb", "half"), "such as 50,75,100"),
        (("--soc", "nan"), "from 0 to 100"),
        (("--depart", "soon"), "07:30"),
        (("--depart", -5), "from 0 to"),
        (("--strategy", "ocp-p0"), "Did you mean ocp-po"),
        (("--speed-by-hour", "80,90"), "24 values"),
        (("--car", "tesla-modle-3"), "tesla-model-3"),
        (("--network", "nowhere.json"), "nowhere.json"),
        (("--network", "a.json", "--stations", "b.csv"), "Leave out"),
    ],
)
def test_bad_input_exits_with_2_and_one_message(flags, words):
    result = perp("plan", *TRIP, *flags, "--json")
    assert (result.exit_code, result.stdout) == (2, "")
    assert words in result.stderr


def test_a_plan_says_which_town_it_took_and_what_is_doubtful_on_the_way():
    trip = (
        "plan",
        "--region",
        "Massachusetts",
        "--from",
        "Springfield",
        "--to",
        "Nantucket",
        "--battery-kwh",
        120,
    )
    notes = perp_json(*trip)["notes"]
    assert "taken as Springfield, Massachusetts" in notes[0]
    assert "water between" in notes[1]
    assert all(note in " ".join(perp(*trip).stdout.split()) for note in notes[:2])


def test_a_town_beyond_the_stations_comes_with_a_region_that_works(shared):
    trip = (
        "plan",
        "--stations",
        shared / "inputs/taiwan_north_only.csv",
        "--from",
        "Taipei",
        "--to",
        "Kaohsiung",
    )
    refused = perp(*trip)
    assert refused.exit_code == 2
    assert "outside the region. Use --region Taiwan" in " ".join(refused.stderr.split())
    assert perp_json(*trip, "--region", "Taiwan", "--battery-kwh", 120)["feasible"]
