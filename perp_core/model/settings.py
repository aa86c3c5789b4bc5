"""The rules that every trip of a run is planned under."""

from dataclasses import dataclass, replace

from perp_core.model.checks import Checks


@dataclass(frozen=True, slots=True, kw_only=True)
class Settings:
    """Planner settings. The defaults are the paper's; docs/model.md defines each one."""

    lookahead: int = 100
    lcb: tuple[int, ...] = (50, 75, 100)
    slot_min: int = 5
    overhead_min: int = 5
    epsilon_min: int = 10
    max_paths: int = 200
    tolerance_min: int = 0
    reserve_percent: float = 0.0
    arrival_reserve_percent: float | None = None
    trim_last_stop: bool = False
    cold_factor: float = 1.0
    consumption_by_speed: bool = False
    speed_by_hour: tuple[int, ...] = ()
    power_by_hour: tuple[int, ...] = ()

    def __post_init__(self) -> None:
        with Checks("Settings") as check:
            check.whole("lookahead", self.lookahead, 0, 1_000)
            check.require(1 <= len(self.lcb) <= 20, "lcb needs 1 to 20 levels, such as 50,75,100.")
            for level in self.lcb:
                check.whole("each lcb level (percent)", level, 1, 100)
            check.whole("slot (minutes)", self.slot_min, 1, 60)
            check.whole("overhead (minutes)", self.overhead_min, 0, 120)
            check.whole("epsilon (minutes)", self.epsilon_min, 0, 120)
            check.whole("max paths", self.max_paths, 1, 1_000_000)
            check.whole("tolerance (minutes)", self.tolerance_min, 0, 120)
            check.number("reserve (percent)", self.reserve_percent, 0, 90)
            if self.arrival_reserve_percent is not None:
                check.number("arrival reserve (percent)", self.arrival_reserve_percent, 0, 90)
            check.number("cold factor", self.cold_factor, 1, 3)
            check.hourly("speed by hour (percent)", self.speed_by_hour, 10, 200)
            check.hourly("power by hour (percent)", self.power_by_hour, 1, 100)
        object.__setattr__(self, "lcb", tuple(sorted(set(self.lcb))))
        object.__setattr__(self, "speed_by_hour", tuple(self.speed_by_hour))
        object.__setattr__(self, "power_by_hour", tuple(self.power_by_hour))


def travel_rules(settings: Settings) -> Settings:
    """The settings without those that only steer the choice among paths, as a key for what can be shared."""
    return replace(settings, lookahead=0, epsilon_min=0, max_paths=1, tolerance_min=0)
