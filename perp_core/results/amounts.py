"""Minutes a trip, sums of minutes and counts of trips, as people read them."""

from perp_core.results.intervals import ONE_DAY, Interval


def amount(minutes: float) -> str:
    """A sum of minutes over many trips: '45 min', '5.2 h' or '1,240 h'."""
    scale, unit, digits = _unit(minutes)
    return f"{minutes * scale:z,.{digits}f} {unit}"


def minutes_text(minutes: Interval) -> str:
    """One trip's minutes in a table: '4.2 min', or '4.2 min (95%: 3.1 to 5.3)' where there is an interval."""
    return minutes.text("min", _digits(minutes)).removesuffix(" (one seed)")


def minutes_a_trip(minutes: Interval, *, brief: bool = False) -> str:
    """'4.2 min a trip (95% interval over 5 days: 3.1 to 5.3)'. A `brief` one follows such a figure."""
    mean, digits = minutes.mean, _digits(minutes)
    text = f"{mean:z,.{digits}f} min{'' if brief else ' a trip'}"
    if minutes.low is None or minutes.high is None:
        return text
    about = "" if brief else f"95% interval {minutes.coverage}: "
    return f"{text} ({about}{minutes.low:z,.{digits}f} to {minutes.high:z,.{digits}f})"


def saving_phrase(saved: Interval, *, brief: bool = False, loses: str = "loses") -> str:
    """'saves 4.2 min a trip (...)' or 'loses ...'. What may be noise is called neither."""
    if saved.verdict == "noise" and saved.low != saved.high:
        return f"makes no clear difference, at {minutes_a_trip(saved, brief=brief).replace(' (', ' saved (')}"
    if abs(saved.mean) < 0.005:
        return "makes no difference"
    verb, size_min = ("saves", saved) if saved.mean > 0 else (loses, saved.scaled(-1))
    return f"{verb} {minutes_a_trip(size_min, brief=brief)}"


def interval_note(saved: Interval) -> str:
    """What a chart's whiskers or a table's brackets are."""
    if saved.over is None:
        return "One day of so few trips gives no interval, so a difference may be noise."
    return f"Intervals are 95%, paired, and {saved.coverage}." + f" {ONE_DAY}" * (saved.n == 1)


def amount_text(minutes: Interval) -> str:
    """An `amount`, with its interval if it has one."""
    scale, unit, digits = _unit(max(abs(minutes.low or minutes.mean), abs(minutes.high or 0)))
    return minutes.scaled(scale).text(unit, digits).removesuffix(" (one seed)")


def change(saved_min: float) -> str:
    """A saving in words: '5.2 h less' or '45 min more'."""
    return f"{amount(abs(saved_min))} {'less' if saved_min >= 0 else 'more'}"


def count(trips: float) -> str:
    """A number of trips, which as a mean over seeds may be small without being none."""
    return f"{trips:.2g}" if trips < 10 else f"{trips:,.0f}"


def _digits(minutes: Interval) -> int:
    size = max(abs(minutes.low or minutes.mean), abs(minutes.high or 0))
    return 0 if size >= 100 else 2 if 0 < size < 0.5 else 1


def _unit(minutes: float) -> tuple[float, str, int]:
    return (1, "min", 0) if abs(minutes) < 120 else (1 / 60, "h", 1 if abs(minutes) < 6_000 else 0)
