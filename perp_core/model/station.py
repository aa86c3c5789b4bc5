"""Charging stations and their ports."""

from dataclasses import dataclass, replace

from perp_core.model.checks import MAX_MINUTE, Checks

CONNECTORS = ("CCS", "CHAdeMO", "NACS", "GB/T")
MAX_PORTS = 10_000
MAX_POWER_KW = 5_000


def check_connectors(check: Checks, connectors: frozenset[str]) -> None:
    """Note any connector that PERP does not know."""
    for name in sorted(connectors - set(CONNECTORS)):
        check.require(False, f"connector must be one of {', '.join(CONNECTORS)}, not '{name}'.")


@dataclass(frozen=True, slots=True)
class PortGroup:
    """Like ports at one station. With no `connectors` given, they fit every car."""

    ports: int
    power_kw: float
    connectors: frozenset[str] = frozenset()
    power_estimated: bool = False
    ports_estimated: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "connectors", frozenset(self.connectors))
        with Checks("Port group") as check:
            check.whole("ports", self.ports, 1, MAX_PORTS)
            check.number("power_kw", self.power_kw, 1, MAX_POWER_KW)
            check_connectors(check, self.connectors)

    def fits(self, connectors: frozenset[str]) -> bool:
        """Whether a car with these connectors can plug in. Where either side names none, it can."""
        return not connectors or not self.connectors or not connectors.isdisjoint(self.connectors)


@dataclass(frozen=True, slots=True)
class Period:
    """Minutes `[from_min, to_min)` in which `ports` of one group are taken; None takes the whole station."""

    from_min: int
    to_min: int
    ports: int | None = None
    group: int = 0

    def __post_init__(self) -> None:
        with Checks("Period") as check:
            if check.whole("from_min", self.from_min, 0, MAX_MINUTE - 1):
                check.whole("to_min", self.to_min, self.from_min + 1, MAX_MINUTE)
            if self.ports is not None:
                check.whole("ports", self.ports, 1, MAX_PORTS)


@dataclass(frozen=True, slots=True)
class Station:
    """A charging site.

    `busy` is other people's bookings and `outages` is ports out of order; both take every slot they
    overlap. `power_by_hour` is the percentage of its rated power that it gives in each hour of the day.
    """

    id: str
    groups: tuple[PortGroup, ...]
    name: str = ""
    lat: float | None = None
    lon: float | None = None
    operator: str = ""
    generated: bool = False
    busy: tuple[Period, ...] = ()
    outages: tuple[Period, ...] = ()
    power_by_hour: tuple[int, ...] = ()

    def __post_init__(self) -> None:
        for field in ("groups", "busy", "outages", "power_by_hour"):
            object.__setattr__(self, field, tuple(getattr(self, field)))
        with Checks(f"Station '{self.id}'") as check:
            check.require(isinstance(self.id, str) and self.id != "", "id must be some text.")
            check.require(len(self.groups) > 0, "it needs at least one group of ports.")
            check.coordinates(self.lat, self.lon)
            check.hourly("power_by_hour", self.power_by_hour, 1, 100)
            for period in (*self.busy, *self.outages):
                check.whole("a period's group", period.group, 0, len(self.groups) - 1)

    @property
    def label(self) -> str:
        return self.name or self.id

    @property
    def ports(self) -> int:
        return sum(group.ports for group in self.groups)

    @property
    def power_kw(self) -> float:
        """The power of its fastest port."""
        return max(group.power_kw for group in self.groups)

    @property
    def power_estimated(self) -> bool:
        return any(group.power_estimated for group in self.groups)

    def with_one_port(self) -> "Station":
        """The paper's setting: only one port, of the fastest kind."""
        fastest = max(range(len(self.groups)), key=lambda index: self.groups[index].power_kw)

        def kept(periods: tuple[Period, ...]) -> tuple[Period, ...]:
            return tuple(
                Period(p.from_min, p.to_min) for p in periods if p.ports is None or p.group == fastest
            )

        port = replace(self.groups[fastest], ports=1)
        return replace(self, groups=(port,), busy=kept(self.busy), outages=kept(self.outages))
