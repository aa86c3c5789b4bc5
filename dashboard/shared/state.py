"""What one visitor has chosen. It starts from their link, and every change is written back to it."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from typing import Any, TypeVar

import streamlit as st

from dashboard.shared import link
from dashboard.shared.presets import NEXT_DRIVERS, OPENING, WHOLE_DAY
from perp_core.model import InputError, PerpError
from perp_core.studies.scenario.scenario import Scenario

T = TypeVar("T")

SAVED_RUN = "saved.run"

_KEY = "perp.visit"


@dataclass
class Visit:
    """One browser tab. `view` holds the pages' own link values, whose names have a dot: `trip.from`.

    `opening` holds the values that the visitor's link left out.
    """

    scenario: Scenario
    opening: Scenario = OPENING
    view: dict[str, str] = field(default_factory=dict)
    notices: list[str] = field(default_factory=list)
    kept: dict[type, Any] = field(default_factory=dict)


def visit() -> Visit:
    """This visitor's state."""
    if _KEY not in st.session_state:
        st.session_state[_KEY] = _from_link(st.query_params.to_dict())
    return st.session_state[_KEY]


def scenario() -> Scenario:
    """The scenario that all pages share."""
    return visit().scenario


def set_scenario(new: Scenario) -> None:
    """Replace the scenario, and close any saved run. Call it from a callback, or follow it with a rerun."""
    visit().scenario = new
    set_view(SAVED_RUN, None)


def change(**values: Any) -> None:
    """As `set_scenario`, for some of its flat values."""
    set_scenario(scenario().with_values(**values))


def planner() -> str:
    """The strategy that looks ahead as far as the sidebar says. Every page plans with it by default."""
    return view(link.PLANNER, WHOLE_DAY, (WHOLE_DAY, NEXT_DRIVERS))


def set_planner(name: str) -> None:
    """Choose between the two strategies that look ahead."""
    set_view(link.PLANNER, None if name == WHOLE_DAY else name)


def kept(kind: type[T]) -> T:
    """This visitor's one instance of a page's state class, made with no arguments when first asked for."""
    instances = visit().kept
    if kind not in instances:
        instances[kind] = kind()
    return instances[kind]


def notify(message: str) -> None:
    """Queue a plain-text warning for the top of the page."""
    if message not in visit().notices:
        visit().notices.append(message)


def view(
    name: str,
    default: T,
    choices: Collection[Any] | None = None,
    *,
    between: tuple[float, float] | None = None,
) -> T:
    """A page's value from the link, of the type of `default`. A bad one falls back, with a notice."""
    if name not in visit().view:
        return default
    try:
        value = link.from_text(visit().view[name], default)
        for item in value if isinstance(value, tuple) else (value,):
            if choices is not None and item not in choices:
                raise InputError(f"'{str(item)[:40]}' is not one of the choices here.")
            if between is not None:
                link.check_range(item, *between)
    except InputError as error:
        notify(f"The link's {name} was left out. {error}")
        set_view(name, None)
        return default
    return value


def set_view(name: str, value: Any) -> None:
    """Put a page's value into the link; None takes it out."""
    if value is None:
        visit().view.pop(name, None)
    else:
        visit().view[name] = link.to_text(value)
    write_link()


def linked(
    name: str,
    default: Any,
    choices: Collection[Any] | None = None,
    *,
    between: tuple[float, float] | None = None,
) -> dict[str, Any]:
    """Keywords that tie a widget to `view(name, ...)`: `st.radio("Show", kinds, **linked(...))`."""
    value = view(name, default, choices, between=between)
    return tied(name, list(value) if isinstance(value, tuple) else value, lambda new: set_view(name, new))


def setting(name: str) -> dict[str, Any]:
    """Keywords that tie a widget to one of the scenario's flat values."""
    return tied(name, scenario().values()[name], lambda new: change(**{name: new}))


def tied(key: str, value: Any, on_change: Callable[[Any], object]) -> dict[str, Any]:
    """Keywords for a widget that shows `value` and hands a new one to `on_change`, which may refuse it."""
    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value

    def changed() -> None:
        try:
            on_change(st.session_state[key])
        except PerpError as error:
            notify(str(error))

    return {"key": key, "on_change": changed}


def write_link() -> None:
    """Make the address bar say what is on screen."""
    query = link.to_query(scenario()) | visit().view
    if st.query_params.to_dict() != query:
        st.query_params.from_dict(query)


def _from_link(query: dict[str, str]) -> Visit:
    found, problems = link.from_query(query)
    if (opening := link.opening_of(query)) is None:
        return Visit(found, notices=problems)
    return Visit(found, opening, link.view_of(query), problems)
