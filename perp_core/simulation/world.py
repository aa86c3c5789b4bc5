"""What all the drivers of one run share."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from perp_core.charging.encode import closed_periods
from perp_core.charging.ledger import Ledger
from perp_core.charging.queues import Queues
from perp_core.model import RealDay, Request, Settings
from perp_core.network.base import Network
from perp_core.planning.encoder import Encoder, Position
from perp_core.planning.prices.prices import Prices
from perp_core.planning.slotted.search import Search
from perp_core.results.run import Queue
from perp_core.simulation.clock import Clock
from perp_core.simulation.draws import Draws
from perp_core.simulation.predictors import Predictor
from perp_core.simulation.pressure import pressure
from perp_core.simulation.stations.base import Stations
from perp_core.simulation.stations.lines import FirstCome
from perp_core.simulation.stations.ports import Ports
from perp_core.simulation.stations.timetable import Timetable
from perp_core.strategies.base import Context, Strategy, StrategyInfo
from perp_core.strategies.registry import strategy_info

LIVE = strategy_info("live")


class World:
    """The clock, the stations and the planners of one run. Drivers may read all of it but the `draws`."""

    margin = 0.5
    """Bookings allow for legs that take this many standard deviations longer than usual."""

    def __init__(
        self,
        network: Network,
        settings: Settings,
        info: StrategyInfo,
        queue: Queue,
        day: RealDay,
        stream: Sequence[Request],
        draws: Draws,
        predictor: Predictor,
        prices: Prices | None = None,
    ) -> None:
        self.info, self.day, self.draws, self.predictor = info, day, draws, predictor
        self.network, self.settings, self._prices, self._stream = network, settings, prices, stream
        self.keeps_bookings = info.keeps_bookings(queue) and any(luck.adopts for luck in draws.luck)
        self.is_disturbed = day.is_disturbed  # Every driver asks.
        self.clock = Clock()
        self.ledger = Ledger(network, settings.slot_min, by_minute=self.keeps_bookings and not day.is_ideal)
        self.encoder = Encoder(network, settings)
        self.last_planned = 0
        self.strategies = {info.name: self._strategies(info)}
        """For each name, the strategy and then, on a disturbed day, the same with no reserve to keep."""
        if info is not LIVE and info.ports != "unlimited" and day.adoption_percent < 100:
            self.strategies[LIVE.name] = self._strategies(LIVE)

    @cached_property
    def stations(self) -> Stations:
        """Made on first use, since no car of an undisturbed booked run has to ask for its port."""
        ports = Ports(self.network.stations, self.draws.is_dead, self._note_dead_port)
        if self.keeps_bookings:
            return Timetable(self.encoder, self.clock, ports, self.ledger, self.day.grace_min)
        return FirstCome(self.encoder, self.clock, ports, self.queues)

    @cached_property
    def queues(self) -> Queues:
        """The cars that hold a port, stand in line or have announced a stop, where nobody books."""
        return Queues(self.network.stations, self.encoder.chargers, closed_periods(self.network.stations))

    @cached_property
    def closures(self) -> Queues:
        """Queues with no car in them: they tell of outages and of the ports that are known to be dead."""
        closed = closed_periods(self.network.stations, with_busy=False)
        return Queues(self.network.stations, self.encoder.chargers, closed)

    @cached_property
    def pressure(self) -> float:
        """How busy a day this is, which drivers know from experience."""
        return pressure(self.encoder, self._stream)

    @property
    def encoders(self) -> list[Encoder]:
        """Those that the strategies plan with."""
        return [strategy.search.encoder for both in self.strategies.values() for strategy in both]

    def passing_min(self, at: Position) -> int:
        """When a car that is ready at a station can leave it without charging.

        A stop takes a minute at least, so that no car can go round in circles with the clock stopped.
        """
        return at.now_min + (self.settings.overhead_min == 0)

    def _strategies(self, info: StrategyInfo) -> list[Strategy]:
        rules = [
            self._with_margin(self.settings) if self.keeps_bookings and info is self.info else self.settings
        ]
        if self.is_disturbed and (self.settings.reserve_percent or self.settings.arrival_reserve_percent):
            rules.append(replace(rules[0], reserve_percent=0, arrival_reserve_percent=0))
        return [info.create(Context(Search(self.network, each, self.ledger), self._prices)) for each in rules]

    def _with_margin(self, settings: Settings) -> Settings:
        slower = 1 + self.margin * self.day.drive_noise_percent / 100
        speeds = tuple(max(round(speed / slower), 10) for speed in settings.speed_by_hour or (100,) * 24)
        return replace(settings, speed_by_hour=speeds) if slower > 1 else settings

    def _note_dead_port(self, group: int) -> None:
        ledgers = {strategy.search.ledger for both in self.strategies.values() for strategy in both}
        for ledger in ledgers | {self.ledger}:
            ledger.remove_port(group)
        for queues in (self.queues, self.closures):
            queues.remove_port(group)
