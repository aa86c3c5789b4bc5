"""What goes wrong on a real day, and how many drivers take part."""

from dataclasses import dataclass
from functools import partial
from typing import Any, Self

from perp_core.model.checks import Checks
from perp_core.model.declared import Preset, check_settings, explained, setting

_percent = partial(setting, between=(0, 100), unit="percent")

ORDINARY: dict[str, Any] = {
    "late_start_min": 5.0,
    "drive_noise_percent": 8.0,
    "energy_noise_percent": 8.0,
    "no_show_percent": 5.0,
    "port_failure_percent": 5.0,
}
"""The disturbances of an ordinary day. They are assumptions.

Published figures to compare them with: EVgo holds a booking for 20 minutes, about 5% of restaurant bookings
are no-shows (OpenTable), and forecasts of consumption miss by 12 to 14% (De Cauwer et al., Energies 10:608).
The US National Electric Vehicle Infrastructure programme demands 97% uptime, and a UC Berkeley survey found
72.5% of chargers working. We know of none for the spread of intercity drive times or no-shows at chargers.
"""


@explained("A real day")
@dataclass(frozen=True, slots=True, kw_only=True)
class RealDay:
    """Disturbances, and the share of drivers who take part. By default nothing goes wrong and all do."""

    day = Preset(
        "An ideal day, or an ordinary one with assumed disturbances. A flag that is given wins over it.",
        {"ideal": {}, "ordinary": ORDINARY},
    )

    late_start_min: float = setting(
        0.0, "The mean time between booking and leaving.", (0, 240), unit="minutes", flag="--late-start"
    )
    drive_noise_percent: float = _percent(
        0.0, "The spread of each leg's time, which a car learns by driving it.", flag="--drive-noise"
    )
    energy_noise_percent: float = _percent(
        0.0, "The spread of a trip's consumption, which a car learns on leaving.", flag="--energy-noise"
    )
    no_show_percent: float = _percent(0.0, "Trips that plan, never leave and never cancel.", flag="--no-show")
    port_failure_percent: float = _percent(
        0.0, "Ports that are dead all day, which nobody knows until a car tries one.", flag="--port-failure"
    )
    adoption_percent: float = _percent(
        100.0, "Trips that use the strategy. The rest drive as `live` does.", flag="--adoption"
    )
    grace_min: int = setting(
        10, "How long a port is held for a late car.", (0, 240), unit="minutes", flag="--grace"
    )

    def __post_init__(self) -> None:
        with Checks("A real day") as check:
            check_settings(check, self)

    @classmethod
    def ordinary(cls, **values: Any) -> Self:
        """The day of `--day ordinary`, with any values changed."""
        return cls(**ORDINARY | values)

    @property
    def is_disturbed(self) -> bool:
        """Whether anything can go other than planned."""
        return any(getattr(self, name) for name in ORDINARY)

    @property
    def is_ideal(self) -> bool:
        """Whether nothing goes wrong and everybody takes part."""
        return not self.is_disturbed and self.adoption_percent == 100

    def describe(self) -> str:
        """The assumptions in a sentence or two for the reader of results; empty for an ideal day."""
        phrases = {
            "late_start_min": "drivers leave {:g} min late on average",
            "drive_noise_percent": "drive times vary by {:g}%",
            "energy_noise_percent": "consumption varies by {:g}%",
            "no_show_percent": "{:g}% of trips never leave",
            "port_failure_percent": "{:g}% of ports are dead",
        }
        listed = [text.format(getattr(self, name)) for name, text in phrases.items() if getattr(self, name)]
        sentences = [f"These disturbances are assumptions: {', '.join(listed)}."] if listed else []
        if self.adoption_percent < 100:
            sentences.append(
                f"{self.adoption_percent:g}% of drivers take part, and the rest use today's apps."
            )
        return " ".join(sentences)
