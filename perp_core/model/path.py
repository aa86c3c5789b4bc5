"""What the planner answers."""

from dataclasses import dataclass, field
from typing import Any

from perp_core.model.request import Request

TIME_PARTS = ("drive_min", "overhead_min", "wait_min", "charge_min")


@dataclass(frozen=True, slots=True)
class Stop:
    """One charging stop. The car holds a port of `group` during minutes `[start_min, leave_min)`.

    At a site whose power is capped it also holds `held_watts` of that power; elsewhere this is 0.
    """

    station: str
    arrive_min: int
    start_min: int
    leave_min: int
    arrive_wh: int
    leave_wh: int
    group: int = 0
    held_watts: int = 0

    def to_dict(self) -> dict[str, Any]:
        return {
            "station": self.station,
            "arrive_min": self.arrive_min,
            "start_min": self.start_min,
            "leave_min": self.leave_min,
            "arrive_kwh": self.arrive_wh / 1000,
            "leave_kwh": self.leave_wh / 1000,
            "group": self.group,
        } | ({"held_kw": self.held_watts / 1000} if self.held_watts else {})


@dataclass(frozen=True, slots=True)
class Stay:
    """A call at a waypoint, after `stops_before` of the path's stops. The car does not charge there."""

    place: str
    arrive_min: int
    leave_min: int
    arrive_wh: int
    stops_before: int

    def to_dict(self) -> dict[str, Any]:
        return {
            "place": self.place,
            "arrive_min": self.arrive_min,
            "leave_min": self.leave_min,
            "arrive_kwh": self.arrive_wh / 1000,
            "stops_before": self.stops_before,
        }


@dataclass(frozen=True, slots=True)
class ChargingPath:
    """Origin, stops, destination. `total = drive + overhead + wait + charge + stay`.

    `via` has one stay for each of the request's waypoints.
    The influences are None unless the path was scored against predicted requests.
    """

    depart_min: int
    arrive_min: int
    stops: tuple[Stop, ...]
    km: float
    overhead_min: int
    arrive_wh: int
    direct_influence: int | None = None
    indirect_influence: int | None = None
    via: tuple[Stay, ...] = field(default=(), kw_only=True)

    @property
    def total_min(self) -> int:
        return self.arrive_min - self.depart_min

    @property
    def charge_min(self) -> int:
        return sum(stop.leave_min - stop.start_min for stop in self.stops)

    @property
    def wait_min(self) -> int:
        return sum(stop.start_min - stop.arrive_min for stop in self.stops) - self.overhead_min

    @property
    def drive_min(self) -> int:
        return self.total_min - sum(call.leave_min - call.arrive_min for call in self.itinerary)

    @property
    def stay_min(self) -> int:
        return sum(stay.leave_min - stay.arrive_min for stay in self.via)

    @property
    def itinerary(self) -> list[Stop | Stay]:
        """The stops and the stays, in the order that they are made."""
        calls: list[Stop | Stay] = list(self.stops)
        for stay in reversed(self.via):
            calls.insert(stay.stops_before, stay)
        return calls

    def to_dict(self) -> dict[str, Any]:
        """The PATH object of the command line's JSON."""
        result = {name: getattr(self, name) for name in ("total_min", *TIME_PARTS)}
        result |= {"km": round(self.km, 3), "stops": [stop.to_dict() for stop in self.stops]}
        if self.via:
            result |= {"stay_min": self.stay_min, "via": [stay.to_dict() for stay in self.via]}
        if self.direct_influence is not None:
            result["direct_influence"] = self.direct_influence
            result["indirect_influence"] = self.indirect_influence
        return result


@dataclass(frozen=True, slots=True)
class Plan:
    """The answer to one request: the chosen path among the equally fast ones, or the reason there is none."""

    request: Request
    chosen: ChargingPath | None
    paths: tuple[ChargingPath, ...] = ()
    paths_complete: bool = True
    reason: str = ""

    @property
    def feasible(self) -> bool:
        return self.chosen is not None

    def to_dict(self) -> dict[str, Any]:
        """The JSON of `perp plan`."""
        if self.chosen is None:
            return {"feasible": False, "reason": self.reason}
        return {
            "feasible": True,
            "chosen": self.chosen.to_dict(),
            "paths": [path.to_dict() for path in self.paths],
            "paths_complete": self.paths_complete,
        }
