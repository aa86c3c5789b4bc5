"""The controls of the one scenario that all pages share."""

from typing import Any

import streamlit as st

from dashboard.shared import changes, day_controls, saved, state, text
from dashboard.shared.presets import (
    NEXT_DRIVERS,
    POWER_BY_HOUR,
    PRESETS,
    RANGES,
    SPEED_BY_HOUR,
    WHOLE_DAY,
    Preset,
)
from dashboard.shared.scenario_words import describe
from dashboard.shared.state import setting
from dashboard.shared.widgets import choice, switch
from perp_core.model.presets import PRESETS as CARS
from perp_core.studies.paper import LCB_SETS
from perp_core.studies.scenario.demand_spec import BETWEEN_TOWNS
from perp_core.studies.scenario.scenario import SETTINGS

_LOOKAHEADS = (0, 1, 2, 5, 10, 20, 30, 50, 75, 100)
_ALL_DAY = "Whole day"


def sidebar() -> None:
    """Draw the controls: the kind of day and the paper's three sliders in sight, the rest folded away."""
    if st.button("Take the two-minute tour", icon=":material/play_circle:", width="stretch"):
        state.set_view("tour.step", None)
        st.switch_page("views/tour/page.py")
    _preset()
    _sliders()
    day_controls.day_and_share()
    _size()
    _stations()
    with st.expander("What goes wrong"):
        day_controls.details()
    with st.expander("Cars and weather"):
        _cars()
    with st.expander("Trips, traffic and power"):
        _traffic()
    with st.expander("Planning rules"):
        _rules()
    with st.expander("Open a saved run"):
        changes.uploader(
            "Saved run (.perp)", "run", saved.open_run, help="From Rush hour, or `perp simulate --out`."
        )
    units = {"km": "Kilometres", "mi": "Miles"}
    switch("Distances", units, state.linked("show.unit", "km", units), width="stretch")


def _preset() -> None:
    scenario = state.scenario()
    by_label = {preset.label: preset for preset in PRESETS}
    current = next((preset for preset in PRESETS if preset.applied_to(scenario) == scenario), None)
    st.selectbox(
        "Scenario",
        by_label,
        index=None,
        placeholder="Your own settings",
        help="\n\n".join(f"**{preset.label}.** {preset.description}" for preset in PRESETS),
        **state.tied(
            "preset",
            current.label if current else None,
            lambda label: _use_preset(by_label[label]) if label else None,
        ),
    )
    if not state.view(state.SAVED_RUN, ""):
        st.container(key="perp-scenario").caption(text.plain(describe(scenario)))


def _use_preset(preset: Preset) -> None:
    state.set_scenario(preset.applied_to(state.scenario()))
    state.set_planner(preset.planner)


def _look_ahead(choice: str) -> None:
    state.change(**{} if choice == _ALL_DAY else {"lookahead": int(choice)})
    state.set_planner(WHOLE_DAY if choice == _ALL_DAY else NEXT_DRIVERS)


def _sliders() -> None:
    drivers = state.scenario().settings.lookahead
    st.select_slider(
        "Drivers to look ahead (n)",
        [*map(str, sorted({*_LOOKAHEADS, drivers})), _ALL_DAY],
        help="Each car takes the path that least delays this many of the next drivers; 0 ignores them. "
        f"At {_ALL_DAY}, the recommended end, it avoids the timeslots that a forecast of the day makes dear.",
        **state.tied("lookahead", _ALL_DAY if state.planner() == WHOLE_DAY else str(drivers), _look_ahead),
    )
    current = state.scenario().settings.lcb
    sets = {_levels(lcb): lcb for lcb in sorted({*LCB_SETS, current}, key=len)}
    st.select_slider(
        "Charge up to (LCB)",
        list(sets),
        help="The battery levels that a car may leave a station with. More levels fit a trip more closely, "
        "and take longer to plan.",
        **state.tied("lcb", _levels(current), lambda name: state.change(lcb=sets[name])),
    )
    st.slider(
        "Timeslot length",
        *_range("slot_min"),
        format="%d min",
        help="Ports are booked in whole slots. Long slots leave ports idle.",
        **setting("slot_min"),
    )


def _levels(lcb: tuple[int, ...]) -> str:
    return "/".join(map(str, lcb)) + "%"


def _size() -> None:
    travel = state.scenario().travel
    from_file = bool(travel.trips) or travel.demand == "matrix"
    timing = {
        "rds": "The rush starts at 06:40, at about car 800.",
        "sds": "Two leave each minute.",
        "peak": "They leave in the day's three busiest hours.",
    }
    left, right = st.columns(2)
    left.number_input(
        "Cars",
        *_range("vehicles"),
        step=200,
        disabled=from_file,
        help="Your file sets the number."
        if from_file
        else timing.get(travel.demand, "They leave all through the day."),
        **setting("vehicles"),
    )
    right.number_input(
        "Seed", *_range("seed"), help="Another seed draws another day's trips.", **setting("seed")
    )
    ports = {False: "Real ports", True: "One port each"}
    switch("Ports at a station", ports, setting("one_port"), width="stretch")


def _stations() -> None:
    with st.container(horizontal=True, gap="xsmall", wrap=False):
        st.button(
            "Fetch real stations",
            width="stretch",
            help="Download today's public fast chargers from the US Alternative Fuels Data Center.",
            on_click=changes.later,
            args=(changes.fetch_real_stations,),
        )
        with st.popover("Upload"):
            changes.uploader(
                "Station file",
                "sidebar-stations",
                changes.use_stations,
                help="AFDC, Open Charge Map, OCPI, OpenStreetMap, Bundesnetzagentur, or your own table.",
            )


def _cars() -> None:
    travel, settings = state.scenario().travel, state.scenario().settings
    fleets = {"paper": "The paper's cars (49 kWh)", "real": "A mix of real models"}
    fleets |= {"all": "Every model in your file"} if travel.cars else {}
    fleets |= {name: car.name for name, car in CARS.items()}
    fleets.setdefault(travel.fleet, travel.fleet)
    choice("Fleet", fleets, changes.checked("fleet"), "Mix your own on the Data page.")
    _percent("Charge at the start", "soc_percent", "How full each battery is on leaving.")
    st.slider(
        "Energy use in the cold",
        *_range("cold_factor"),
        step=0.05,
        format="× %.2f",
        help="Multiplies consumption. 1 is a mild day.",
        **setting("cold_factor"),
    )
    _percent("Reserve at stops", "reserve_percent", "No car reaches a station with less.")
    name, arrival = "arrival_reserve_percent", settings.arrival_reserve_percent
    shown = settings.reserve_percent if arrival is None else arrival
    tie = state.tied(name, shown, lambda percent: state.change(arrival_reserve_percent=percent))
    _percent("Reserve at the destination", name, "It follows the reserve at stops until you move it.", tie)
    st.toggle(
        "Last stop: only what is needed",
        help="Charge just enough to arrive, and not up to a level.",
        **setting("trim_last_stop"),
    )
    st.toggle(
        "Faster roads use more energy",
        help="Consumption follows each leg's mean speed.",
        **setting("consumption_by_speed"),
    )


def _traffic() -> None:
    travel, settings = state.scenario().travel, state.scenario().settings
    if not travel.trips:
        kinds = {
            "peak": "A holiday's peak hours",
            "holiday": "A whole holiday",
            "rds": "The paper's rush (RDS)",
            "sds": "Steady, one distance (SDS)",
        }
        kinds |= {"matrix": "Your matrix"} if travel.matrix else {}
        why = "The holiday's routes are fitted to real trips. Bring your own trips on the Data page."
        choice("Trips", kinds, state.tied("demand", travel.demand, _use_demand), why)
        if travel.demand == "sds":
            shortest, longest = map(text.in_unit, _range("distance_km"))
            st.number_input(
                f"Trip length ({text.unit()})",
                shortest,
                longest,
                step=50.0,
                format="%.0f",
                **changes.checked_length("distance_km", travel.distance_km),
            )
    hint = "The profiles offered are made-up examples. Upload your own on the Data page."
    speeds, powers = dict(SPEED_BY_HOUR), dict(POWER_BY_HOUR)
    speeds.setdefault(settings.speed_by_hour, "Your own profile")
    powers.setdefault(settings.power_by_hour, "Your own profile")
    choice("Traffic by hour", speeds, setting("speed_by_hour"), hint)
    choice("Station power by hour", powers, setting("power_by_hour"), hint)


def _use_demand(demand: str) -> None:
    has_profile = state.scenario().travel.matrix or demand in BETWEEN_TOWNS
    changes.propose(demand=demand, **({} if has_profile else {"profile": ""}))


def _rules() -> None:
    scenario, names = state.scenario(), {"paper": "The paper's", "recommended": "Recommended"}
    current = next((name for name in names if scenario.with_values(rules=name) == scenario), None)
    tie = state.tied("rules", current, lambda name: state.change(rules=name) if name else None)
    why = "Best for Look-ahead booking: 1-minute timeslots, a short last stop and a 30-minute tolerance."
    choice("Set of rules", names, tie, why, index=None, placeholder="Your own")
    _minutes(
        "Detour allowed (tolerance)",
        "tolerance_min",
        "A driver may be sent this much slower, to help others.",
    )
    _minutes("Time to park and plug in", "overhead_min", "Added to every stop.")
    _minutes("Near-best margin (ε)", "epsilon_min", "Later drivers' paths this close to their best count.")
    choice(
        "Who comes next (predictor)",
        {"known": "Knows the coming trips", "rates": "Guesses from typical days"},
        setting("predictor"),
        "A wrong guess never costs a driver the fastest path.",
    )
    if state.scenario().predictor == "known":
        why = "The share of coming trips that it gets right."
        st.slider("Predictor accuracy", *_range("accuracy"), format="%d%%", help=why, **setting("accuracy"))
    choice(
        "At the station (queue)",
        {"booked": "Bookings are guaranteed", "fcfs": "First come, first served"},
        setting("queue"),
        "Without the guarantee, a booking only tells later drivers what to expect.",
    )


def _range(name: str) -> tuple[Any, Any]:
    """The declared range, unless the dashboard allows less, in the type that a control needs."""
    low, high = map(SETTINGS[name].kind, RANGES.get(name) or SETTINGS[name].between or ())
    return low, high


def _percent(label: str, name: str, why: str, tie: dict[str, Any] | None = None) -> None:
    st.slider(label, *_range(name), step=1.0, format="%.0f%%", help=why, **tie or setting(name))


def _minutes(label: str, name: str, why: str) -> None:
    st.slider(label, *_range(name), format="%d min", help=why, **setting(name))
