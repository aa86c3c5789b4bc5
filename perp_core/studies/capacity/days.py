"""Which trips the advisor searches on, and which it is confirmed on."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from perp_core.model import Request
from perp_core.model.checks import MAX_MINUTE
from perp_core.model.clock import DAY_MIN
from perp_core.simulation.demand import MAX_SEED
from perp_core.studies.scenario.scenario import Scenario

_JITTER_MIN = 5


@dataclass(frozen=True)
class Days:
    """`independent` is true if the search never saw the `confirming` days. `how` says so in words."""

    searching: Sequence[Sequence[Request]]
    confirming: Sequence[Scenario]
    seeds: tuple[int, ...]
    independent: bool
    how: str


def split_days(scenario: Scenario, searching: int, confirming: int) -> Days:
    """Forecast days for the search. The scenario's own seed and the next ones, or its trips file, confirm."""
    network, travel = scenario.network(), scenario.travel
    forecast = travel.forecast_days(network, searching)
    if not travel.trips:
        seeds = tuple((travel.seed + step) % (MAX_SEED + 1) for step in range(confirming))
        days = [scenario.with_values(seed=seed) for seed in seeds]
        how = (
            f"Confirmed by simulation on {len(seeds)} days that the search never saw (seeds {seeds[0]} to "
            f"{seeds[-1]}), each with and without the new ports. Intervals are paired, at 95%."
        )
        return Days(forecast, days, seeds, True, how)

    if forecast:
        how = (
            "The search used the forecast, and the proposal was confirmed by simulating your trips file, "
            "which the search never saw. That is one day, so any interval is only over its trips."
        )
        return Days(forecast, [scenario], (), True, how)
    how = (
        "Not independently confirmed: the search used days resampled from your trips file, and the proposal "
        "was then simulated on that same file. Another day may gain less. "
        "Give a forecast (another day's trips) or an origin-destination matrix for a fair test."
    )
    trips = scenario.requests()
    return Days([resampled(trips, number) for number in range(searching)], [scenario], (), False, how)


def period_note(trips: Sequence[Request]) -> str:
    """A warning where the 'day' that all figures are for is longer than one."""
    departures = [trip.depart_min for trip in trips]
    days = (max(departures, default=0) - min(departures, default=0)) // DAY_MIN + 1
    return f" These trips leave over {days} days: read 'a day' as that whole period." if days > 1 else ""


def resampled(trips: Sequence[Request], number: int) -> list[Request]:
    """A similar day: as many trips, drawn from these with replacement, leaving a little earlier or later."""
    random = np.random.default_rng(number)
    picks = random.integers(len(trips), size=len(trips)).tolist()
    shifts = random.integers(-_JITTER_MIN, _JITTER_MIN + 1, len(trips)).tolist()
    return [
        replace(trips[pick], depart_min=min(max(trips[pick].depart_min + shift, 0), MAX_MINUTE))
        for pick, shift in zip(picks, shifts, strict=True)
    ]
