"""A scenario as the query of a link, and back. Files appear as upload tokens, never as paths."""

import json
from collections.abc import Mapping
from typing import Any

from dashboard.shared import uploads
from dashboard.shared.presets import BUSY_MORNING, NEXT_DRIVERS, OPENING, RANGES
from perp_core.model import InputError
from perp_core.model.errors import unknown
from perp_core.studies.scenario.scenario import SETTINGS, Scenario

VERSION = "2"
PLANNER = "show.planner"

# What the pages of version 1 showed where a link said nothing, and today's pages do not.
_VERSION_1_VIEW = {
    PLANNER: NEXT_DRIVERS,
    "compare.strategies": "csdb,ocp,ocp-po",
    "experiments.slot_min": "2,5,10,15",
}
# Version 1 gave booking, looking ahead and their sum a step each.
_VERSION_1_TOUR_STEPS = {"4": "3", "5": "3"}
MAX_LENGTH = 2_000


def opening_of(query: Mapping[str, str]) -> Scenario | None:
    """The scenario whose values a link leaves out; None if its version is unknown."""
    return {"1": BUSY_MORNING, VERSION: OPENING}.get(_version(query))


def to_query(scenario: Scenario) -> dict[str, str]:
    """The version, and the values that differ from the opening scenario."""
    preset = {"day": "ordinary"} if scenario.with_values(day="ordinary") == scenario else {}
    implied = OPENING.with_values(**preset).values()
    own = {name: _write(name, value) for name, value in scenario.values().items() if value != implied[name]}
    return {"v": VERSION} | preset | own


def view_of(query: Mapping[str, str]) -> dict[str, str]:
    """The pages' own values in a link, which have a dot in their names, as today's pages read them."""
    view = {name: text for name, text in query.items() if "." in name}
    return upgraded_view(view) if _version(query) == "1" else view


def upgraded_view(view: dict[str, str]) -> dict[str, str]:
    """The page values that show today what these showed in version 1."""
    view = _VERSION_1_VIEW | view
    if view.get("experiments.vary") not in ("lookahead", "accuracy"):
        view.setdefault("experiments.strategies", "csdb,ocp,ocp-f")
    if view.get("capacity.view") == "advisor" and "capacity.budget" not in view:
        view.setdefault("capacity.goal", "ports")
    if "compare.trip" in view:
        view.setdefault("compare.section", "trip")
    if (step := view.get("tour.step")) in _VERSION_1_TOUR_STEPS:
        view["tour.step"] = _VERSION_1_TOUR_STEPS[step]
    return view


def from_query(query: Mapping[str, str]) -> tuple[Scenario, list[str]]:
    """The scenario with every usable value of a link, and a sentence about each of the others."""
    if (scenario := opening_of(query)) is None:
        return OPENING, [
            "This link is from another version of PERP, so the opening scenario is shown instead."
        ]
    problems = dict[str, str]()
    # A preset goes first, so that a value beside it wins.
    names = sorted(
        (name for name in query if name != "v" and "." not in name), key=scenario.values().__contains__
    )
    # Some values are valid only beside another one, so what failed gets a second turn.
    for _ in range(2):
        for name in list(problems or names):
            try:
                scenario = scenario.with_values(**{name: _read(name, query[name])})
                problems.pop(name, None)
            except InputError as error:
                problems[name] = f"The link's {name[:40]} was left out. {error}"
    return scenario, list(problems.values())


def to_text(value: Any) -> str:
    """A plain value, or a tuple of them, as a link spells it."""
    if isinstance(value, tuple | list):
        return ",".join(map(to_text, value))
    if isinstance(value, bool):
        return str(int(value))
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)


def from_text(text: str, like: Any) -> Any:
    """The inverse of `to_text`, for a value of the same type as `like`."""
    if len(text) > MAX_LENGTH:
        raise InputError("It is too long.")
    if isinstance(like, tuple):
        return tuple(from_text(part, like[0] if like else "") for part in text.split(",") if part)
    if isinstance(like, bool):
        if text.lower() not in ("0", "1", "false", "true"):
            raise InputError(f"It must be 0 or 1, not '{text[:40]}'.")
        return text.lower() in ("1", "true")
    try:
        return type(like)(text)
    except ValueError:
        kind = "a whole number" if isinstance(like, int) else "a number"
        raise InputError(f"It must be {kind}, not '{text[:40]}'.") from None


def check_range(value: float, low: float, high: float) -> None:
    """Refuse a number that a control could not show."""
    if not low <= value <= high:
        raise InputError(f"It must be from {low:,} to {high:,}.")


def _version(query: Mapping[str, str]) -> str:
    """Version 1 let a link leave its version out, so that is what values without a version mean."""
    has_values = any("." in name or name in SETTINGS for name in query)
    return query.get("v", "1" if has_values else VERSION)


def _write(name: str, value: Any) -> str:
    about = SETTINGS[name]
    if about.file:
        return uploads.token_of(value)
    if about.shape != "one" and about.kind is str:
        return json.dumps(dict(value) if about.shape == "pairs" else value, ensure_ascii=False)
    return to_text(value)


def _read(name: str, text: str) -> Any:
    if not (about := SETTINGS.get(name)):
        raise unknown("setting", name[:40], SETTINGS)
    if about.file:
        return uploads.find(text)
    if about.shape != "one" and about.kind is str:
        return names_in(from_text(text, ""), dict if about.shape == "pairs" else list)
    value = from_text(text, (about.kind(),) if about.shape == "list" else about.kind())
    if name in RANGES:
        check_range(value, *RANGES[name])
    return value


def names_in(text: str, shape: type) -> tuple[Any, ...]:
    """Names may hold commas, so they travel as JSON."""
    try:
        names: Any = json.loads(text)
    except (ValueError, RecursionError):
        names = None
    texts = names.values() if isinstance(names, dict) else names
    if not isinstance(names, shape) or not all(isinstance(text, str) for text in texts):
        raise InputError("It is not a list of names.")
    return tuple(names.items()) if isinstance(names, dict) else tuple(texts)
