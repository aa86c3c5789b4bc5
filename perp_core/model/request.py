"""What a driver asks for."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from perp_core.model.checks import MAX_MINUTE, Checks
from perp_core.model.errors import InputError
from perp_core.model.hours import WEEK_MIN
from perp_core.model.vehicle import Vehicle

MAX_WAYPOINTS = 10
MAX_STAY_MIN = WEEK_MIN


@dataclass(frozen=True, slots=True)
class Waypoint:
    """A place to call at on the way, and the minutes to stay there. The car does not charge at it."""

    place: str
    stay_min: int = 0

    def __post_init__(self) -> None:
        with Checks(f"Waypoint '{self.place}'") as check:
            is_named = isinstance(self.place, str) and bool(self.place.strip())
            check.require(is_named, "place must be a place's id or name, or 'lat, lon'.")
            check.whole("stay_min", self.stay_min, 0, MAX_STAY_MIN)


@dataclass(frozen=True, slots=True)
class Request:
    """One trip. `origin` and `destination` are each a place's id or name, or 'lat, lon'.

    `via` lists the waypoints to call at, in order. With one, the trip may end where it began.
    """

    origin: str
    destination: str
    depart_min: int = 0
    vehicle: Vehicle = field(default_factory=Vehicle)
    soc_percent: float = 100.0
    id: str = "trip"
    via: tuple[Waypoint, ...] = field(default=(), kw_only=True)

    def __post_init__(self) -> None:
        with Checks(f"Trip '{self.id}'") as check:
            check.whole("depart_min", self.depart_min, 0, MAX_MINUTE)
            check.number("soc_percent", self.soc_percent, 0, 100)
            if self.via != ():
                self._check_via(check)

    def _check_via(self, check: Checks) -> None:
        via = tuple(self.via) if isinstance(self.via, Iterable) else (self.via,)
        object.__setattr__(self, "via", via)
        if check.require(
            all(isinstance(waypoint, Waypoint) for waypoint in via),
            "via must list Waypoints, such as via=[Waypoint('Madison', stay_min=90)].",
        ):
            check.require(
                len(via) <= MAX_WAYPOINTS,
                f"it has {len(via)} waypoints, and {MAX_WAYPOINTS} is the most. Plan it as several trips.",
            )

    @property
    def places(self) -> tuple[str, ...]:
        """The origin, the waypoints and the destination. A *section* runs from one of them to the next."""
        return (self.origin, *(waypoint.place for waypoint in self.via), self.destination)

    @property
    def start_wh(self) -> int:
        return self.vehicle.wh_at(self.soc_percent)


def refuse_waypoints(requests: Iterable[Request], task: str) -> None:
    """Raise an InputError for a trip with waypoints, on behalf of a task that would drive past them."""
    for request in requests:
        if request.via:
            raise InputError(
                f"Trip '{request.id}' has waypoints, so it cannot be {task}. "
                "Plan it with Planner.plan, or give each of its sections as a trip of its own."
            )
