"""The paper's worked examples, as networks small enough to follow by hand."""

from typing import NamedTuple

from perp_core.model import Period, Place, PortGroup, Request, Settings, Station, Vehicle
from perp_core.network.explicit import ExplicitNetwork


class Example(NamedTuple):
    """A trip to plan, and the trips predicted to follow it."""

    network: ExplicitNetwork
    settings: Settings
    request: Request
    future: tuple[Request, ...] = ()


def two_cars() -> Example:
    """The paper's Figure 1, with our own numbers: green may use either station, and red only the first."""
    stations = [Station(name, (PortGroup(1, 100),)) for name in ("CS1", "CS2")]
    places = [Place(name) for name in ("Green start", "Green goal", "Red start", "Red goal")]
    legs = {
        ("Green start", "CS1"): (75, 125),
        ("Green start", "CS2"): (75, 125),
        ("CS1", "Green goal"): (90, 150),
        ("CS2", "Green goal"): (90, 150),
        ("Red start", "CS1"): (75, 125),
        ("CS1", "Red goal"): (90, 150),
    }
    car = Vehicle(charge_kw=100)
    green = Request("Green start", "Green goal", 0, car, id="green")
    red = Request("Red start", "Red goal", 5, car, id="red")
    return Example(
        ExplicitNetwork(stations, places, legs, "Two cars"), Settings(epsilon_min=30), green, (red,)
    )


def example_4() -> Example:
    """Example 4: one unit of charge is 1 kWh and 1 km, and one timeslot is one minute."""
    stations = [
        Station("c1", (PortGroup(1, 120),), busy=(Period(2, 3),)),
        Station("c2", (PortGroup(1, 60),), busy=(Period(2, 4),)),
    ]
    legs = {
        ("l1", "c1"): (1, 4),
        ("l1", "c2"): (2, 5),
        ("c1", "c2"): (1, 1),
        ("c1", "l2"): (1, 4),
        ("c2", "l2"): (1, 3),
    }
    network = ExplicitNetwork(stations, [Place("l1"), Place("l2")], legs, "Example 4")
    car = Vehicle(battery_kwh=5, charge_kw=120, wh_per_km=1000)
    return Example(network, Settings(slot_min=1, overhead_min=0, lcb=(60, 100)), Request("l1", "l2", 0, car))
