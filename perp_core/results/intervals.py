"""95% intervals over days, or over one day's trips, so that noise is never presented as a gain."""

import math
import statistics
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

Verdict = Literal["gain", "loss", "noise", "untested"]

CONFIDENCE = 0.95
ONE_DAY = (
    "One day's trips share the same queues, so an interval over them is only a guide; "
    "several days are the real test."
)

_BATCHES, _FEWEST_TRIPS = 10, 30


@dataclass(frozen=True)
class Interval:
    """A mean over `n` days, one a seed, and its 95% interval.

    Where `n` is 1, the interval is over that day's trips (see `trip_interval`), or there is none.
    """

    mean: float
    low: float | None
    high: float | None
    n: int

    @property
    def verdict(self) -> Verdict:
        """A gain or a loss only where the whole interval lies on one side of zero."""
        if self.low is None or self.high is None:
            return "untested"
        return "gain" if self.low > 0 else "loss" if self.high < 0 else "noise"

    @property
    def over(self) -> Literal["days", "trips"] | None:
        """What the interval is taken over."""
        return None if self.low is None else "days" if self.n > 1 else "trips"

    @property
    def coverage(self) -> str:
        """'over 5 days', or "over this day's trips"."""
        return f"over {self.n} days" if self.n > 1 else "over this day's trips"

    def scaled(self, factor: float) -> "Interval":
        """The same interval in another unit, or with a negative factor, seen from the other side."""
        if self.low is None or self.high is None:
            return Interval(self.mean * factor, None, None, self.n)
        low, high = sorted((self.low * factor, self.high * factor))
        return Interval(self.mean * factor, low, high, self.n)

    def text(self, unit: str = "h", digits: int = 0) -> str:
        """'12 h (95%: 8 to 16)', or '12 h (one seed)'."""
        mean = f"{self.mean:z,.{digits}f}{unit if unit in ('', '%') else ' ' + unit}"
        if self.low is None or self.high is None:
            return f"{mean} (one seed)"
        return f"{mean} (95%: {self.low:z,.{digits}f} to {self.high:z,.{digits}f})"

    def to_dict(self) -> dict[str, Any]:
        return asdict(self) | {"verdict": self.verdict, "over": self.over}


def interval(values: Iterable[float]) -> Interval:
    """Student's t interval for the mean of independent values."""
    sample = [float(value) for value in values]
    mean, count = statistics.fmean(sample), len(sample)
    if count == 1:
        return Interval(mean, None, None, 1)
    from scipy.special import stdtrit

    margin = float(stdtrit(count - 1, (1 + CONFIDENCE) / 2)) * statistics.stdev(sample) / math.sqrt(count)
    return Interval(mean, mean - margin, mean + margin, count)


def trip_interval(days: Sequence[NDArray[np.float64]]) -> Interval:
    """The mean of a value a trip, from each day's values in order of departure.

    Several days give an interval over days. One day's trips are not independent, since cars that leave
    together meet the same queues. So they are cut into batches of neighbours, and the interval is that of the
    batches' means. It cannot see what the whole day had in common, such as which ports were dead.
    """
    means = [float(values.mean()) if values.size else 0.0 for values in days]
    if len(days) > 1 or days[0].size < _FEWEST_TRIPS:
        return interval(means)
    batches = interval(batch.mean() for batch in np.array_split(days[0], _BATCHES))
    margin = (batches.high or 0) - batches.mean
    return Interval(means[0], means[0] - margin, means[0] + margin, 1)


def paired_interval(baseline: Iterable[float], other: Iterable[float]) -> Interval:
    """What `other` saves on `baseline`, where both hold one total for each of the same seeds."""
    return interval(before - after for before, after in zip(baseline, other, strict=True))
