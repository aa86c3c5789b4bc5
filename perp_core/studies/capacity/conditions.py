"""Which drivers, on what kind of day, a capacity result was worked out for."""

from dataclasses import asdict, dataclass, field, replace
from typing import Any, Self

from perp_core.model import RealDay
from perp_core.results.figures import LIVE
from perp_core.results.run import Queue
from perp_core.strategies.registry import strategy_info
from perp_core.studies.scenario.scenario import Scenario

STRATEGY = "ocp"


@dataclass(frozen=True)
class Conditions:
    """The default is what bottlenecks and the advisor's search assume: all book, and nothing goes wrong."""

    strategy: str = STRATEGY
    day: RealDay = field(default_factory=RealDay)
    queue: Queue = "booked"

    @classmethod
    def of(cls, scenario: Scenario, strategy: str) -> Self:
        """A scenario's conditions, without what cannot matter to the strategy."""
        info, day = strategy_info(strategy), scenario.real_day
        if strategy == LIVE:
            day = replace(day, adoption_percent=100)
        if day.is_ideal:
            day = RealDay()
        return cls(strategy, day, scenario.queue if info.ports == "booked" else "booked")

    @property
    def as_searched(self) -> bool:
        return self == Conditions()

    @property
    def label(self) -> str:
        """'Plain booking (40% take part), ordinary day'."""
        day, remarks = self.day, []
        if day.adoption_percent < 100:
            remarks.append(f"{day.adoption_percent:g}% take part")
        if self.queue == "fcfs":
            remarks.append("first come, first served")
        ordinary = RealDay.ordinary(adoption_percent=day.adoption_percent, grace_min=day.grace_min)
        kind = "ordinary" if day == ordinary else "disturbed" if day.is_disturbed else "ideal"
        remark = f" ({'; '.join(remarks)})" if remarks else ""
        return f"{strategy_info(self.strategy).label}{remark}, {kind} day"

    def note(self) -> str:
        """What a result was worked out under, for its reader."""
        return f"Simulated with {self.label}. {self.day.describe()}".rstrip()

    def scenario(self, scenario: Scenario) -> Scenario:
        """A scenario under these conditions."""
        return replace(scenario, real_day=self.day, queue=self.queue)

    def to_dict(self) -> dict[str, Any]:
        return asdict(self) | {"label": self.label}
