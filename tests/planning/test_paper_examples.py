"""Examples 1 to 5 of the paper, in its units: 1 kWh is one unit of charge."""

from perp_core.model import ChargingPath, Period, Place, PortGroup, Request, Settings, Station, Stop, Vehicle
from perp_core.network.examples import example_4, two_cars
from perp_core.network.explicit import ExplicitNetwork
from perp_core.planning.reference import ReferencePlanner, correlated
from perp_core.planning.reference.planner import DESTINATION, ORIGIN
from perp_core.strategies.planner import Planner


def one_stop(station, first_leg, last_leg, settings, vehicle):
    legs = {("v1", station.id): first_leg, (station.id, "v4"): last_leg}
    network = ExplicitNetwork([station], [Place("v1"), Place("v4")], legs)
    return Planner(network, settings).plan(Request("v1", "v4", 0, vehicle)).chosen


def test_example_1_a_slot_gives_the_effective_rate():
    car, settings = Vehicle(battery_kwh=4, charge_kw=24, wh_per_km=1000), Settings(lcb=(100,), overhead_min=0)
    slots = {}
    for name, kw in (("c1", 36), ("c2", 12)):
        path = one_stop(Station(name, (PortGroup(1, kw),)), (5, 4), (5, 4), settings, car)
        slots[name] = path.charge_min // 5
    assert {name: 4 / count for name, count in slots.items()} == {"c1": 2, "c2": 1}


def test_example_2_waits_out_a_reserved_slot():
    station = Station("c1", (PortGroup(1, 120),), busy=(Period(3, 4),))
    car = Vehicle(battery_kwh=5, charge_kw=120, wh_per_km=1000)
    path = one_stop(station, (3, 4), (3, 3), Settings(lcb=(60,), slot_min=1, overhead_min=0), car)
    assert path.stops == (Stop("c1", arrive_min=3, start_min=4, leave_min=5, arrive_wh=1000, leave_wh=3000),)
    assert (path.total_min, path.wait_min) == (8, 1)


def test_example_3_correlation_needs_the_same_station_and_slot():
    def holding(station, first, last):
        return ChargingPath(0, 30, (Stop(station, first, first, last + 1, 0, 1),), 0, 0, 0)

    p1, *others = holding("c1", 10, 14), holding("c2", 10, 13), holding("c1", 13, 16), holding("c1", 15, 18)
    assert [correlated(p1, other, 1) for other in others] == [False, True, False]


def test_example_4_routing_table():
    network, settings, request, _ = example_4()
    table, best = ReferencePlanner(network, settings).forward_pass(request)
    names = {ORIGIN: "l1", 0: "c1", 1: "c2", DESTINATION: "l2"}
    rows = [
        (
            names[state.node],
            names[before.node],
            stop.arrive_min,
            stop.arrive_wh // 1000,
            stop.leave_wh // 1000,
            stop.leave_min,
        )
        for state, before, _, stop in table
    ]
    assert best == 6
    assert rows == [
        ("c1", "l1", 1, 1, 3, 2),
        ("c1", "l1", 1, 1, 5, 5),
        ("c2", "l1", 2, 0, 3, 7),
        ("c2", "l1", 2, 0, 5, 9),
        ("c2", "c1", 3, 2, 3, 5),
        ("c2", "c1", 3, 2, 5, 7),
        ("c2", "c1", 6, 4, 5, 7),  # The paper prints 5 and 6, which leaves out the minute's drive.
        ("l2", "c1", 6, 1, 1, 6),
        ("l2", "c2", 6, 0, 0, 6),
    ]


def test_example_5_the_backward_pass_finds_both_paths():
    network, settings, request, _ = example_4()
    expected = {(6, ("c1", 5000)), (6, ("c1", 3000), ("c2", 3000))}
    for paths in (
        Planner(network, settings).plan(request).paths,
        ReferencePlanner(network, settings).paths(request),
    ):
        assert {
            (path.total_min, *((stop.station, stop.leave_wh) for stop in path.stops)) for path in paths
        } == expected


def test_figure_1_green_leaves_the_first_station_to_red():
    network, settings, green, future = two_cars()
    plan = Planner(network, settings).plan(green, "ocp-po", future)
    assert [(path.stops[0].station, path.direct_influence) for path in plan.paths] == [
        ("CS2", 0),
        ("CS1", 20),
    ]
    assert ReferencePlanner(network, settings).proactive(green, future) == plan.chosen
