"""What reading a station file gives."""

from dataclasses import dataclass, field
from typing import Any

from perp_core.io.text import plural
from perp_core.model import Station


@dataclass(frozen=True)
class StationFile:
    """The public, working DC stations of a file.

    `skipped` counts the entries left out, by reason. `notes` say what was assumed.
    """

    stations: tuple[Station, ...]
    format: str
    skipped: dict[str, int] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    credit: str = ""

    @property
    def ports(self) -> int:
        return sum(station.ports for station in self.stations)

    def estimates(self) -> list[str]:
        """A sentence for each kind of figure that the file did not give."""
        power = sum(station.power_estimated for station in self.stations)
        ports = sum(ports_estimated(station) for station in self.stations)
        sentences = [
            (power, "Power is estimated from the charging network at {}: the file gives no kW there."),
            (
                ports,
                "The number of ports is estimated at {}: the file does not say how many cars charge at once.",
            ),
        ]
        return [sentence.format(plural(count, "station")) for count, sentence in sentences if count]

    def summary(self) -> str:
        """What was read, skipped and assumed, as lines of plain text."""
        lines = [
            f"{self.format}: {plural(len(self.stations), 'station')} with {plural(self.ports, 'DC port')}."
        ]
        if self.skipped:
            reasons = "; ".join(f"{reason}: {count:,}" for reason, count in self.skipped.items())
            lines.append(f"Skipped {sum(self.skipped.values()):,} ({reasons}).")
        lines += [*self.estimates(), *self.notes]
        return "\n".join([*lines, f"Data: {self.credit}."] if self.credit else lines)

    def to_dict(self) -> dict[str, Any]:
        """The JSON of `perp stations`."""
        return {
            "stations": [_station_dict(station) for station in self.stations],
            "skipped": dict(self.skipped),
            "format": self.format,
            "notes": [*self.estimates(), *self.notes],
            "credit": self.credit,
        }


def ports_estimated(station: Station) -> bool:
    """Whether the file left open how many ports a station has."""
    return any(group.ports_estimated for group in station.groups)


def _station_dict(station: Station) -> dict[str, Any]:
    plain = ("id", "name", "lat", "lon", "ports", "power_kw", "power_estimated", "operator")
    return {name: getattr(station, name) for name in plain} | {
        "ports_estimated": ports_estimated(station),
        "groups": [
            {"ports": group.ports, "power_kw": group.power_kw, "connectors": sorted(group.connectors)}
            for group in station.groups
        ],
    }
