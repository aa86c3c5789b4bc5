"""Cars."""

from collections.abc import Iterable
from dataclasses import dataclass, fields
from itertools import pairwise

from perp_core.model.checks import Checks
from perp_core.model.makes import make_in, spelt_make
from perp_core.model.station import MAX_POWER_KW, check_connectors

PAPER_CHARGE_KW = (50.0, 60.0, 75.0, 80.0, 100.0)


@dataclass(frozen=True, slots=True)
class Vehicle:
    """A kind of car. The defaults are the paper's: 175 km of range, at the middle of its five powers.

    `curve` lists (state of charge in percent, kW) and is read by straight lines between its points;
    `charge_kw` caps it. With no curve the car charges at `charge_kw` throughout, and with no
    `connectors` it fits every port. `make` admits it to ports kept for that make; if it is not given, it
    is the make that `name` starts with.
    """

    battery_kwh: float = 49.0
    charge_kw: float = 75.0
    wh_per_km: float = 280.0
    curve: tuple[tuple[float, float], ...] = ()
    connectors: frozenset[str] = frozenset()
    name: str = ""
    make: str = ""

    def __post_init__(self) -> None:
        object.__setattr__(self, "curve", tuple((percent, kw) for percent, kw in self.curve))
        object.__setattr__(self, "connectors", frozenset(self.connectors))
        object.__setattr__(self, "make", spelt_make(self.make) if self.make else make_in(str(self.name)))
        with Checks(f"Car '{self.name}'" if self.name else "Car") as check:
            check.number("battery_kwh", self.battery_kwh, 1, 2_000)
            check.number("charge_kw", self.charge_kw, 1, MAX_POWER_KW)
            check.number("wh_per_km", self.wh_per_km, 10, 5_000)
            check_connectors(check, self.connectors)
            for percent, kw in self.curve:
                check.number("a curve's state of charge", percent, 0, 100)
                check.number("a curve's kW", kw, 1, MAX_POWER_KW)
            if not check.problems:
                rising = all(a[0] < b[0] for a, b in pairwise(self.curve))
                check.require(rising, "list the curve by rising state of charge, each value once.")

    @property
    def battery_wh(self) -> int:
        return round(self.battery_kwh * 1000)

    @property
    def range_km(self) -> float:
        return self.battery_wh / self.wh_per_km

    @property
    def label(self) -> str:
        return self.name or f"{self.battery_kwh:g} kWh, {self.charge_kw:g} kW"

    def wh_at(self, percent: float) -> int:
        """The charge at a percentage of the battery, rounded down to a whole Wh."""
        return int(self.battery_wh * percent / 100 + 1e-9)


@dataclass(frozen=True, slots=True)
class AvoidingVehicle(Vehicle):
    """A car whose driver stays away from some stations, given by id. To a search, it cannot plug in there."""

    avoided: frozenset[str] = frozenset()


def avoiding(vehicle: Vehicle, station_ids: Iterable[str]) -> Vehicle:
    """The same car, staying away from these stations as well."""
    if not (avoided := frozenset(station_ids) | avoided_by(vehicle)):
        return vehicle
    own = {field.name: getattr(vehicle, field.name) for field in fields(Vehicle)}
    return AvoidingVehicle(**own, avoided=avoided)


def avoiding_nothing(vehicle: Vehicle) -> Vehicle:
    """The same car, free to stop anywhere."""
    return Vehicle(**{field.name: getattr(vehicle, field.name) for field in fields(Vehicle)})


def avoided_by(vehicle: Vehicle) -> frozenset[str]:
    """The ids of the stations that a car stays away from."""
    return vehicle.avoided if isinstance(vehicle, AvoidingVehicle) else frozenset()
