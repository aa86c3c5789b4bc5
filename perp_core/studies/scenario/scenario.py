"""A whole study in plain values. The command line, sweeps and the dashboard all run these."""

import logging
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from threading import Lock
from typing import Any, Literal, Self
from weakref import WeakKeyDictionary

from cachetools import LRUCache, cached

from perp_core.files import stamps
from perp_core.io.prices_file import load_prices
from perp_core.model import InputError, RealDay, Request, Settings
from perp_core.model.checks import Checks
from perp_core.model.declared import (
    changed,
    check_settings,
    explained,
    files_of,
    setting,
    settings_of,
    values_of,
)
from perp_core.model.real_day import ORDINARY
from perp_core.model.settings import travel_rules
from perp_core.network.base import Network
from perp_core.planning.prices.marginal import learning_rules
from perp_core.planning.prices.prices import PriceKind, Prices
from perp_core.planning.prices.relaxation import TooLargeError
from perp_core.results.run import Queue, Run
from perp_core.simulation.predictors import ForecastTrips, KnownTrips, Predictor
from perp_core.simulation.pricing import FORECAST_DAYS, best_kind
from perp_core.simulation.stream import Progress, Simulation
from perp_core.strategies.registry import strategy_info
from perp_core.studies.scenario.demand_spec import DemandSpec
from perp_core.studies.scenario.network_spec import NetworkSpec
from perp_core.studies.scenario.price_cache import cached_prices

_KEPT_PRICES = 8
_NO_FORECAST = "Give a forecast (another day's trips) or an origin-destination matrix beside the trips."
_QUEUE_PRICES = (
    "These are queue prices, which overstate what a detour is worth. Marginal prices suit a tolerance "
    "better: they are learnt with one, unless the network and the period are too large for them."
)

_prices: WeakKeyDictionary[Network, LRUCache[object, Prices | None]] = WeakKeyDictionary()
_lock = Lock()
_log = logging.getLogger(__name__)


@explained("Settings")
@dataclass(frozen=True, kw_only=True)
class Scenario:
    """Everything but the strategy. It is hashable and can be pickled.

    Its parts explain their own settings: try `help(Scenario().travel)`.
    """

    source: NetworkSpec = field(default_factory=NetworkSpec)
    travel: DemandSpec = field(default_factory=DemandSpec)
    settings: Settings = field(default_factory=Settings)
    real_day: RealDay = field(default_factory=RealDay)
    predictor: Literal["known", "rates"] = setting(
        "known", "Whether ocp-po knows the coming trips, or draws its own from the demand's rates."
    )
    accuracy: int = setting(100, "The share of the known trips that are right.", (0, 100), unit="percent")
    queue: Queue = setting("booked", "Guaranteed bookings, or first come, first served.")

    def __post_init__(self) -> None:
        with Checks("Scenario") as check:
            check_settings(check, self)

    def values(self) -> dict[str, Any]:
        """Every value of every part under one flat name, such as `vehicles`, `slot_min` or `one_port`."""
        return values_of(self)

    def with_values(self, **values: Any) -> Self:
        """A copy with some of `values()` changed. Lists are taken as tuples."""
        return changed(self, values)

    def network(self) -> Network:
        """The network, cached."""
        return self.source.load()

    def requests(self) -> list[Request]:
        """The trips."""
        return self.travel.requests(self.network())

    def prices(self, network: Network | None = None, progress: Progress | None = None) -> Prices | None:
        """The saved prices, or those learnt from the forecast and cached; None where there is neither."""
        network = network or self.network()
        if self.travel.prices:
            return load_prices(self.travel.prices, self.network())
        if best_kind(self.settings) == "marginal":
            with suppress(TooLargeError):
                return self._learnt("marginal", learning_rules(self.settings), network, progress)
        # These are learnt with every driver on their fastest path, so a tolerance has no say.
        return self._learnt("queue", travel_rules(self.settings), network, progress)

    def _learnt(
        self, kind: PriceKind, rules: Settings, network: Network, progress: Progress | None
    ) -> Prices | None:
        demand = self.travel if self.travel.forecast else replace(self.travel, seed=0)

        def learn() -> Prices | None:
            days = self.travel.forecast_days(self.network(), FORECAST_DAYS)
            return cached_prices(network, days, rules, kind, progress) if days else None

        key = kind, demand, stamps(*files_of(demand).values()), rules
        return cached(_prices.setdefault(network, LRUCache(_KEPT_PRICES)), lambda: key, _lock)(learn)()

    def run(
        self,
        strategy: str,
        *,
        network: Network | None = None,
        requests: Sequence[Request] | None = None,
        progress: Progress | None = None,
    ) -> Run:
        """Simulate a strategy. Another `network`, such as one with more ports, gets the same trips.

        `requests` take the place of the scenario's trips. Where prices have to be learnt first, `progress`
        runs to its end twice.
        """
        run = start_run(self, strategy, network, requests, progress).finish(progress)
        _log.info("Planning took %.2f s, without loading and compiling.", run.planning_s)
        return run

    def predictor_for(self, requests: Sequence[Request]) -> Predictor:
        """The predictor that `ocp-po` gets for this scenario's trips."""
        if self.predictor == "known":
            return KnownTrips(requests, self.accuracy, self.travel.seed)
        if not (days := self.travel.forecast_days(self.network(), 1)):
            raise InputError(f"The rates predictor has nothing to draw from. {_NO_FORECAST}")
        return ForecastTrips(days[0])


SETTINGS = settings_of(Scenario)
FILE_VALUES = tuple(name for name, about in SETTINGS.items() if about.file)


def start_run(
    scenario: Scenario,
    strategy: str,
    network: Network | None = None,
    requests: Sequence[Request] | None = None,
    progress: Progress | None = None,
) -> Simulation:
    """`Scenario.run` up to its first trip. `progress` hears of the learning of prices."""
    info, network = strategy_info(strategy), network or scenario.network()
    requests = scenario.requests() if requests is None else requests
    prices = scenario.prices(network, progress) if info.uses_prices else None
    predictor = scenario.predictor_for(requests) if info.looks_ahead else None
    _log.info("Planning %d trips with %s.", len(requests), strategy)
    settings, day, travel = scenario.settings, scenario.real_day, scenario.travel
    simulation = Simulation(
        network, requests, strategy, settings, predictor, prices, scenario.queue, day, travel.seed
    )
    notes = [*simulation.empty_run.notes, *travel.notes(scenario.network())]
    if info.uses_prices and prices is None:
        notes.append(f"No prices were learnt, so every slot cost the same. {_NO_FORECAST}")
    if prices is not None and not day.is_ideal:
        notes.append("The prices were learnt on ideal days on which everybody books.")
    if prices is not None and prices.kind == "queue" and settings.tolerance_min:
        notes.append(_QUEUE_PRICES)
    if info.looks_ahead and settings.lookahead:
        known = (
            "every coming trip" if scenario.accuracy == 100 else f"{scenario.accuracy}% of the coming trips"
        )
        seen = f"knew {known}" if scenario.predictor == "known" else "never saw the coming trips"
        notes.append(f"The predictor {seen}.")
    simulation.empty_run = replace(
        simulation.empty_run, notes=tuple(notes), generated_trips=travel.describe()
    )
    return simulation


def without_ignored(scenario: Scenario, strategy: str) -> Scenario:
    """The scenario with whatever the strategy ignores at its default. Equal ones give the same trips."""
    return scenario.with_values(**{name: SETTINGS[name].default for name in strategy_info(strategy).ignores})


def require_ideal_day(scenario: Scenario, study: str) -> None:
    """Refuse, by the flags' names, a day on which bookings might not go as they were made."""
    names, values = (*ORDINARY, "adoption_percent"), scenario.values()
    if flags := [SETTINGS[name].flag for name in names if values[name] != SETTINGS[name].default]:
        preset = " (--day ordinary sets all five disturbances)" * scenario.real_day.is_disturbed
        raise InputError(
            f"{study} needs an ideal day on which everybody books. Leave out {', '.join(flags)}{preset}."
        )
