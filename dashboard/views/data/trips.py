"""The Data page's trips: a list of them, or a matrix with the steps that turn it into electric cars a day."""

from collections import Counter
from typing import NamedTuple

import streamlit as st

from dashboard.shared import changes, state, text, work
from dashboard.views.data.slots import file_slot
from perp_core.io.text import plural
from perp_core.model import PerpError, Place
from perp_core.model.clock import clock
from perp_core.network.base import Network
from perp_core.studies.scenario.demand_spec import BETWEEN_TOWNS
from perp_core.studies.scenario.matrix_demand import MatrixDemand
from perp_core.studies.scenario.scenario import Scenario

_MAPPED_ENDS = 200


class _Report(NamedTuple):
    sentence: str
    ends: list[str]
    matrix: MatrixDemand | None
    notes: list[str]


def trips_tab() -> None:
    """What the trips are and how they came about, then the files that they can come from."""
    scenario = state.scenario()
    travel = scenario.travel
    with text.guarded():
        report = _report(scenario)
        st.markdown(report.sentence)
        if report.matrix:
            _steps(report.matrix, travel.demand == "matrix" or bool(travel.trips))
        if report.notes:
            st.caption("\n".join(f"- {text.message(note)}" for note in report.notes))
    file_slot(
        "trips",
        "Trips (CSV or XLSX, or MATSim's output_trips)",
        "Towns or coordinates; minutes, clock times or dates. The file may be gzipped.",
        example="trips",
    )
    file_slot(
        "matrix",
        "Or an origin-destination matrix",
        "Trips between towns or zones, such as FHWA's NextGen NHTS table. Beside a trips file, it is the "
        "forecast.",
        use=lambda path: changes.adopt(matrix=path, demand="matrix"),
        on_removal={"profile": "", "demand": state.visit().opening.travel.demand},
        example="matrix",
    )
    file_slot(
        "zones",
        "The matrix's zones (points or shapes)",
        "A table of points, GeoJSON, a GeoPackage or a zipped shapefile. If the matrix has only zone ids, "
        "upload this first.",
        example="zones",
    )
    if travel.matrix or travel.demand in BETWEEN_TOWNS:
        file_slot("profile", "Daily profile", "How the trips spread over the hours.", example="profile")
    if travel.trips:
        file_slot("forecast", "Another day's trips", "What the predictor and the prices may learn from.")
    left, middle, right = st.columns(3)
    orders = {"": "Detected", "dmy": "Day first", "mdy": "Month first"}
    left.selectbox("Dates", list(orders), format_func=orders.__getitem__, **changes.checked("date_order"))
    middle.text_input("Encoding of trips", placeholder="Detected", **changes.checked("trips_encoding"))
    right.text_input(
        "Coordinate system",
        placeholder="Degrees",
        help="For projected x and y, a code such as `EPSG:3857`. Enter it before you upload the file.",
        **changes.checked("crs"),
    )


def busiest_ends(scenario: Scenario, network: Network) -> list[Place]:
    """Where the most trips start and end. Trips that cannot be read have none, and their tab says why."""
    try:
        return [place for place in map(network.place, _report(scenario).ends) if place.lat is not None]
    except PerpError:
        return []


def _steps(matrix: MatrixDemand, sets_the_number: bool) -> None:
    rows = "\n".join(f"| {step.label} | {step.figure} |" for step in matrix.steps)
    st.markdown(f"| From the matrix to electric cars a day | Trips |\n|:--|--:|\n{rows}")
    factors = matrix.factors
    shortest, people, electric, holiday = st.columns(4, vertical_alignment="bottom")
    shortest.number_input(
        f"Least {text.unit()}",
        0.0,
        2_000.0,
        step=10.0,
        format="%.0f",
        help="Shorter trips are left out, as a car that starts full drives them without charging.",
        **changes.checked_length("min_trip_km", factors.min_trip_km or 0.0),
    )
    for column, name, label, low, high, step in (
        (people, "occupancy", "People a car", 1.0, 10.0, 0.1),
        (electric, "electric_percent", "Electric (%)", 0.001, 100.0, 0.5),
        (holiday, "holiday_factor", "Holiday factor", 0.01, 100.0, 0.1),
    ):
        tie = changes.checked(name, getattr(factors, name))
        column.number_input(label, low, high, step=step, format="%g", disabled=not sets_the_number, **tie)


def _report(scenario: Scenario) -> _Report:
    return work.cached(
        ("trips", scenario.source, scenario.travel), "Reading trips", lambda _: _read(scenario)
    )


def _read(scenario: Scenario) -> _Report:
    network, travel, trips = scenario.network(), scenario.travel, scenario.requests()
    matrix = travel.matrix_demand(network)
    # The steps are shown as a table, and need no sentence too.
    notes = [note for note in travel.notes(network) if not (matrix and note == matrix.steps_note())]
    if not trips:
        return _Report("There are no trips.", [], matrix, notes)
    minutes = [trip.depart_min for trip in trips]
    pairs = len({(trip.origin, trip.destination) for trip in trips})
    kind = "read from your file" if travel.trips else "drawn from your matrix" if matrix else "generated"
    sentence = (
        f"**{plural(len(trips), 'trip')}**, {kind}, on {plural(pairs, 'route')}, "
        f"leaving from {clock(min(minutes))} to {clock(max(minutes))}."
    )
    ends = Counter(end for trip in trips for end in (trip.origin, trip.destination))
    return _Report(sentence, [end for end, _ in ends.most_common(_MAPPED_ENDS)], matrix, notes)
