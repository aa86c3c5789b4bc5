"""From what a file says about plugs to groups of like ports."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from perp_core.io.coordinates import Point
from perp_core.io.text import key
from perp_core.model import PortGroup

MAX_AC_KW = 22
ONLY_DC = frozenset({"CCS", "CHAdeMO", "GB/T"})
"""The connectors that never carry AC, as NACS can."""
TESLA = "Tesla"
"""A Supercharger's plug, which is NACS or CCS according to where it stands."""

_DC_NAMES = {
    "CCS": re.compile("ccs|combo"),
    "CHAdeMO": re.compile("chademo"),
    "NACS": re.compile("nacs|j3400"),
    "GB/T": re.compile("gbt(?!ac)|gbdc"),
    TESLA: re.compile("tesla(?!dest|wall)|supercharger"),
}
_AC_NAMES = re.compile(
    "type?[123]|j1772|mennekes|schuko|nema|cee|domestic|62196t[123]|dest|gbtac|^ac|level[12]"
)

# Median kW of a DC port, by the start of its network's name (AFDC, Georgia, July 2026).
_NETWORK_KW = {
    "tesla": 250,
    "electrifyamerica": 350,
    "evgo": 350,
    "rivian": 300,
    "ionna": 400,
    "bppulse": 400,
    "mercedes": 400,
    **dict.fromkeys(("chargepoint", "evconnect", "blink", "rede", "ford"), 120),
}
# The median outside any network, and a cautious figure for the networks not listed.
_OTHER_KW = 50


class Ports(NamedTuple):
    """Like DC ports as a file gives them. `guessed` says that their number is not stated."""

    number: int
    power_kw: float | None
    connectors: frozenset[str] = frozenset()
    guessed: bool = False


@lru_cache(maxsize=1024)
def dc_connectors(text: str) -> frozenset[str]:
    """The DC connectors that some text names, in any of their spellings."""
    return frozenset(name for name, pattern in _DC_NAMES.items() if pattern.search(key(text)))


def names_ac(text: str) -> bool:
    """Whether some text names an AC plug."""
    return _AC_NAMES.search(key(text)) is not None


def estimate_kw(operator: str) -> float:
    """The usual power of a DC port on a charging network."""
    name = key(operator)
    usual = (kw for start, kw in _NETWORK_KW.items() if name.startswith(start))
    return next(usual, _OTHER_KW)


def one_port(plugs: Sequence[Ports]) -> Ports:
    """The port that offers these plugs, one at a time, at the power of the fastest."""
    power_kw = max((plug.power_kw or 0 for plug in plugs), default=0) or None
    return Ports(1, power_kw, frozenset().union(*(plug.connectors for plug in plugs)))


def share_chargers(plugs: Sequence[Ports], cars_at_once: int | None) -> list[Ports]:
    """Ports from a count of plugs, for formats that do not say which plugs hang on one charger.

    A charger often has cables of two kinds and serves one car. So the rarer kinds are paired with the
    commonest, until the ports are no more than `cars_at_once`.
    """
    kinds: Counter[frozenset[str]] = Counter()
    for plug in plugs:
        kinds[plug.connectors] += plug.number
    spare = kinds.total() - (cars_at_once or 0)
    if len(kinds) < 2 or spare <= 0:
        return list(plugs)
    commonest = kinds.most_common(1)[0][0]
    ports = [plug for plug in plugs if plug.connectors == commonest]
    for plug in (plug for plug in plugs if plug.connectors != commonest):
        left, paired = plug.number, []
        ports.sort(key=lambda host: abs((host.power_kw or 0) - (plug.power_kw or 0)))
        for index, host in enumerate(ports):
            if host.connectors >= commonest and host.connectors.isdisjoint(plug.connectors):
                pairs = min(left, host.number, spare)
                paired.append(one_port([host, plug])._replace(number=pairs, guessed=True))
                ports[index] = host._replace(number=host.number - pairs)
                left, spare = left - pairs, spare - pairs
        ports = [port for port in (*ports, *paired, plug._replace(number=left)) if port.number]
    return ports


def to_groups(ports: Iterable[Ports], operator: str, point: Point) -> tuple[PortGroup, ...]:
    """Groups of like ports, with power estimated where it is missing."""
    lat, lon = point
    tesla = "NACS" if lon < -30 or (lon > 124 and lat > 24) else "CCS"  # the Americas, Japan and Korea
    return join_groups(
        _group(
            port.number,
            round(port.power_kw, 3) if port.power_kw and port.power_kw >= 1 else None,
            frozenset(tesla if name == TESLA else name for name in port.connectors),
            port.guessed,
            operator,
        )
        for port in ports
    )


@lru_cache(maxsize=4096)
def _group(
    number: int, kw: float | None, connectors: frozenset[str], guessed: bool, operator: str
) -> PortGroup:
    return PortGroup(number, float(kw or estimate_kw(operator)), connectors, kw is None, guessed)


def join_groups(groups: Iterable[PortGroup]) -> tuple[PortGroup, ...]:
    """One group for each power and set of connectors, fastest first."""
    joined: dict[tuple[float, frozenset[str]], PortGroup] = {}
    for group in groups:
        kind = (group.power_kw, group.connectors)
        if other := joined.get(kind):
            group = PortGroup(
                group.ports + other.ports,
                *kind,
                group.power_estimated or other.power_estimated,
                group.ports_estimated or other.ports_estimated,
            )
        joined[kind] = group
    return tuple(sorted(joined.values(), key=lambda group: (-group.power_kw, sorted(group.connectors))))
