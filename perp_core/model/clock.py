"""Minutes as people read them. Minute 0 is midnight at the start of day 1."""

DAY_MIN = 24 * 60


def clock(minute: int) -> str:
    """'06:40', or '06:40 +1d' on a later day and '23:40 -1d' on an earlier one."""
    day, rest = divmod(int(minute), DAY_MIN)
    return f"{rest // 60:02}:{rest % 60:02}" + (f" {day:+}d" if day else "")


def duration(minutes: float) -> str:
    """'45 min' or '3 h 05 min'."""
    whole = round(minutes)
    hours, rest = divmod(abs(whole), 60)
    return ("-" if whole < 0 else "") + (f"{hours:,} h {rest:02} min" if hours else f"{rest} min")
