import json
from pathlib import Path

import pytest

from perp_core.io.network_file import read_network
from perp_core.model import Period
from tests.io.saving import groups, refusal, saved

FIXTURE = Path(__file__).parent / "fixtures" / "network_v1.json"


def test_version_1_stays_readable():
    network = read_network(FIXTURE)
    plain, mixed = network.stations
    assert network.name == "Two towns"
    assert network.place("westtown").lat == 41
    assert (groups(plain), plain.busy) == ([(2, 120, "")], (Period(60, 90, 1),))
    assert groups(mixed) == [(4, 250, "NACS"), (1, 50, "CCS CHAdeMO")]
    assert mixed.outages == (Period(0, 30), Period(100, 200, 1, group=1))
    assert mixed.power_by_hour[16:18] == (100, 60)
    assert network.legs["west", "plain"] == (60, 100)
    assert ("plain", "west") not in network.legs


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda d: d.update(version=2), "Upgrade PERP"),
        (lambda d: d.update(version="1"), 'needs "version": 1'),
        (lambda d: d.pop("format"), "not a network file"),
        (lambda d: d.update(legs={}), '"legs" must be a list'),
        (lambda d: d["legs"].append(d["legs"][0]), "listed twice"),
        (lambda d: d["legs"][0].update(to="nowhere"), "'nowhere', which is no place or station"),
        (lambda d: d["legs"][0].update(km=float("nan")), "not nan"),
        (lambda d: d["legs"][0].update(minutes="5"), "must be a number"),
        (lambda d: d["legs"][1].pop("km"), 'entry 2 of "legs": km must be given'),
        (lambda d: d["places"].append("north"), "must be an object"),
        (lambda d: d["places"].append({"id": "east"}), "2 places have the id 'east'"),
        (lambda d: d["places"][0].update(id=["a"]), "id must be text"),
        (lambda d: d["stations"][0].update(ports=1.5), "ports must be a whole number"),
        (lambda d: d["stations"][0].update(busy={"from_min": 1}), "busy must be a list"),
        (lambda d: d["stations"][0].update(outage=[]), "Did you mean outages?"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(tmp_path, change, message):
    document = json.loads(FIXTURE.read_text())
    change(document)
    assert message in refusal(read_network, saved(tmp_path, document))
