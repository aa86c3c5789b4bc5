"""Which trips a scenario plans, as plain values that a flag, a link or a sweep file can hold."""

import logging
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from functools import partial
from threading import Lock
from typing import Any, Literal, TypeVar
from weakref import WeakKeyDictionary

from cachetools import LRUCache, cached

from perp_core.files import stamps
from perp_core.io.demand_matrix import read_profile
from perp_core.io.projection import crs_code
from perp_core.io.text import Source, plural
from perp_core.io.trips import TripFile, read_trip_file
from perp_core.io.vehicles import VehicleFile, parse_fleet, read_vehicle_file
from perp_core.model import InputError, Request
from perp_core.model.checks import MAX_TRIPS, Checks
from perp_core.model.declared import check_settings, explained, setting, settings_of
from perp_core.network.base import Network
from perp_core.simulation.demand import MAX_SEED, Demand, Fleet, from_matrix, rds, sds
from perp_core.simulation.gravity import LONG_TRIP_KM
from perp_core.simulation.holiday import (
    DAY_PROFILE,
    DAY_PROFILE_NOTE,
    PEAK_NOTE,
    holiday,
    peak_of,
    town_shares,
)
from perp_core.studies.scenario.matrix_demand import (
    ELECTRIC_PERCENT,
    OCCUPANCY,
    Factors,
    MatrixDemand,
    matrix_demand,
)

READING_TRIPS = "Reading trips"
MATRIX = "Origin-destination matrix"

BETWEEN_TOWNS = ("holiday", "peak")

_FOR_MATRIX = ("zones", "occupancy", "electric_percent", "holiday_factor")
_T = TypeVar("_T")

_reading = partial(setting, topic=READING_TRIPS)
_log = logging.getLogger(__name__)
_matrix = partial(setting, topic=MATRIX)
_results: WeakKeyDictionary[Network, LRUCache[Hashable, Any]] = WeakKeyDictionary()
_lock = Lock()


@cached(LRUCache(2), key=lambda path: (path, stamps(path)), lock=Lock())
def car_file(path: str) -> VehicleFile:
    """An Open EV Data file, read once for as long as it does not change."""
    return read_vehicle_file(path)


@explained("Trips")
@dataclass(frozen=True, kw_only=True)
class DemandSpec:
    """Generated trips, unless `trips` names a file of them.

    `matrix` is the whole demand for "matrix", the shares for "rds", "holiday" and "peak", and beside
    `trips` the forecast.
    """

    demand: Literal["rds", "sds", "holiday", "peak", "matrix"] = setting(
        "rds",
        "Generated trips: the paper's rush (rds), a fixed distance (sds), a whole holiday between towns, its "
        "three peak hours, or a matrix.",
    )
    vehicles: int = setting(4000, "Trips a day to generate.", (1, MAX_TRIPS))
    seed: int = setting(1, "The same seed gives the same trips.", (0, MAX_SEED))
    days: int = setting(1, "Days of generated trips.", (1, 365))
    distance_km: float = setting(400.0, "Trip length for sds.", (1, 20_000), unit="km", flag="--distance")
    soc_percent: float = setting(
        100.0,
        "How full generated trips leave.",
        (0, 100),
        unit="percent",
        flag="--soc",
        label="charge at the start",
    )
    fleet: str = setting("paper", "paper, real, or cars and shares: tesla-model-3:2,vw-id4.")
    cars: str = setting("", "An Open EV Data file, whose models can then be named.", file=True)
    trips: str = setting("", "Your own trips, as CSV or XLSX, or MATSim's output_trips.", file=True)
    matrix: str = _matrix("", "Trips between towns or zones, such as FHWA's NextGen NHTS table.", file=True)
    zones: str = _matrix("", "The points or shapes of the matrix's zones.", file=True)
    profile: str = setting("", "How a matrix or a holiday spreads over the day.", file=True)
    min_trip_km: float | None = setting(
        None,
        f"Leave out shorter trips. By default {LONG_TRIP_KM:g} km for a holiday or a matrix of person trips.",
        (0, 2_000),
        unit="km",
        flag="--min-trip",
        label="shortest trip",
    )
    occupancy: float | None = _matrix(
        None, f"People in a car. By default {OCCUPANCY:g} for person trips, and otherwise 1.", (1, 10)
    )
    electric_percent: float | None = _matrix(
        None,
        f"Electric cars among all. By default {ELECTRIC_PERCENT:g} for person trips, and otherwise 100.",
        (0.001, 100),
        unit="percent",
        flag="--electric-share",
    )
    holiday_factor: float = _matrix(1.0, "The day's trips against those of an average day.", (0.01, 100))
    forecast: str = setting("", "Another day's trips, to predict and price from.", file=True)
    prices: str = setting("", "Saved prices for ocp-price, in place of learning them.", file=True)
    date_order: Literal["", "dmy", "mdy"] = _reading("", "How to read dates like 01/02/2026.")
    trips_encoding: str = _reading(
        "", "The encoding of the trips file, or else of the matrix and its zones.", metavar="NAME"
    )
    crs: str = _reading("", "The system of projected coordinates, such as EPSG:3857.", metavar="CODE")

    def __post_init__(self) -> None:
        with Checks("Demand") as check:
            check_settings(check, self)
            check.require(
                self.demand != "matrix" or bool(self.matrix), "give the origin-destination matrix file."
            )
            check.require(
                bool(self.matrix) or self.demand in BETWEEN_TOWNS or not self.profile,
                "a daily profile needs a matrix file too, or the holiday or peak demand.",
            )
        if self.crs:
            crs_code(self.crs)

    def describe(self) -> str:
        """How the trips are generated, in a phrase; empty for a user's own."""
        shares = "your own shares" if self.matrix else "gravity-model shares"
        kinds = {
            "rds": f"the paper's holiday rush with {shares}",
            "sds": f"random pairs of towns {self.distance_km:,g} km apart",
            "holiday": f"a day of long trips with {shares}",
            "peak": f"a holiday's peak hours of long trips with {shares}",
            "matrix": "drawn from an origin-destination matrix",
        }
        return "" if self.trips else f"{kinds[self.demand]}, seed {self.seed}"

    def cars_and_shares(self) -> Fleet:
        """The fleet."""
        return parse_fleet(self.fleet, car_file(self.cars).vehicles if self.cars else ())

    def requests(self, network: Network) -> list[Request]:
        """The trips to plan."""
        _log.info("Getting the trips: %s.", self.trips or self.describe())
        return self._read(self.trips, network) if self.trips else self._rates(network).trips(self.seed)

    def forecast_days(self, network: Network, count: int) -> list[list[Request]]:
        """Up to `count` days that a planner may learn from; none for a trips file that comes alone."""
        if self.forecast:
            day = self._read(self.forecast, network)
            if self.trips and Source.read(self.forecast).data == Source.read(self.trips).data:
                raise InputError("The forecast is the very trips being planned. Give another day's trips.")
            return [day]
        if self.trips and not self.matrix:
            return []
        rates = self._rates(network)
        return [rates.forecast(number) for number in range(count)]

    def notes(self, network: Network) -> list[str]:
        """What was assumed about the trips, and what was left out of the files that they come from."""
        notes = [
            note for path in (self.trips, self.forecast) if path for note in self._file(path, network).notes
        ]
        kind = self._kind
        if kind in BETWEEN_TOWNS and not self.matrix:
            towns = len({town for pair in self._rates(network).shares for town in pair})
            notes.append(
                f"Trips run between {plural(towns, 'town')}, by a gravity model that was fitted to Florida's "
                "long road trips in 2022."
            )
        if table := self.matrix_demand(network):
            notes += [*table.notes, table.steps_note()]
            if kind != "matrix":
                notes.append("The matrix only gives each route's share, and --vehicles the number of cars.")
        elif idle := [name for name in _FOR_MATRIX if getattr(self, name) != getattr(DemandSpec, name)]:
            flags = ", ".join(settings_of(DemandSpec)[name].flag for name in idle)
            notes.append(f"No origin-destination matrix is in use, so this had no effect: {flags}.")
        if self._follows_assumed_day(table):
            notes.append(DAY_PROFILE_NOTE)
        if kind == "peak":
            notes.append(PEAK_NOTE)
        return notes

    def matrix_demand(self, network: Network) -> MatrixDemand | None:
        """The matrix as electric cars a day, with the steps that lead there; None if none is in use."""
        if not self.matrix or self._kind == "sds":
            return None
        factors = Factors(self.min_trip_km, self.occupancy, self.electric_percent, self.holiday_factor)
        encoding = None if self.trips else self.trips_encoding or None
        return _kept(
            network,
            (self.matrix, self.zones, stamps(self.matrix, self.zones), factors, self.crs, encoding),
            lambda: matrix_demand(network, self.matrix, self.zones, factors, crs=self.crs, encoding=encoding),
        )

    @property
    def _kind(self) -> str:
        """The demand that days are drawn from. Beside a trips file, only a matrix is."""
        return ("matrix" if self.matrix else "") if self.trips else self.demand

    def _follows_assumed_day(self, table: MatrixDemand | None) -> bool:
        by_zone = self._kind == "matrix" and table is not None and table.by_zone
        return not self.profile and (self._kind in BETWEEN_TOWNS or by_zone)

    def _rates(self, network: Network) -> Demand:
        common: dict[str, Any] = {
            "fleet": self.cars_and_shares(),
            "soc_percent": self.soc_percent,
            "days": self.days,
        }
        if self._kind == "sds":
            return sds(network, self.vehicles, distance_km=self.distance_km, **common)
        table = self.matrix_demand(network)
        shares = table.cars_a_day if table else None
        if self._kind == "rds":
            return rds(network, self.vehicles, shares=shares, **common)
        profile: Sequence[float] = DAY_PROFILE if self._follows_assumed_day(table) else (1.0,) * 24
        if self.profile:
            profile = read_profile(self.profile)
        if shares and self._kind == "matrix":
            return from_matrix(shares, profile, **common)
        if self._kind == "peak":
            profile = peak_of(profile)
        min_km = LONG_TRIP_KM if self.min_trip_km is None else self.min_trip_km
        shares = shares or _kept(network, min_km, lambda: town_shares(network, min_km))
        return holiday(network, self.vehicles, shares=shares, profile=profile, **common)

    def _read(self, path: str, network: Network) -> list[Request]:
        return list(self._file(path, network).requests)

    def _file(self, path: str, network: Network) -> TripFile:
        fleet, shares = zip(*self.cars_and_shares(), strict=True)
        options: dict[str, Any] = {
            "fleet": fleet,
            "shares": shares,
            "seed": self.seed,
            "date_order": self.date_order or None,
            "encoding": self.trips_encoding or None,
            "crs": self.crs,
        }
        key = (path, stamps(path), *options.values())
        return _kept(network, key, lambda: read_trip_file(path, network=network, **options))


def _kept(network: Network, key: Hashable, make: Callable[[], _T]) -> _T:
    """What `make` gives, worked out once for a network. The last few results are kept."""
    with _lock:
        results = _results.setdefault(network, LRUCache(4))
    return cached(results, lambda: key, _lock)(make)()
