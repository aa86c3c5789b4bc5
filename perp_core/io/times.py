"""Times as people type them (minutes, clock times, dates) turned into minutes from the first midnight."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import Literal

from perp_core.io.numbers import Quantity
from perp_core.io.table import Row, Table
from perp_core.io.text import key, shown
from perp_core.model import InputError
from perp_core.model.checks import MAX_MINUTE
from perp_core.model.clock import DAY_MIN

DateOrder = Literal["dmy", "mdy"]

_MINUTES = Quantity(0, MAX_MINUTE, dict.fromkeys(("min", "mins", "minutes"), 1), whole=True)
# Spreadsheets count days from the end of 1899. These are the years 2000 to 2099.
_SERIAL = Quantity(36_526, 73_050)
_SERIAL_ZERO = datetime(1899, 12, 30)
_CLOCK = re.compile(
    r"(?:^|(?<=[ t,]))(?P<hour>\d{1,3})"
    r"(?:[:h](?P<minute>[0-5]\d)(?::[0-5]\d(?:[.,]\d+)?)?|(?= ?[ap]\.?m))"
    r" ?(?:(?P<half>[ap])\.?m\.?|uhr|h)?"
    r" ?(?:\+(?P<days>\d{1,3}) ?d|(?P<utc>z|utc|gmt)?(?P<zone>[+-]\d\d(?::?\d\d)?)?)$"
)
_MONTHS = ("jan", "feb", "mar", "apr", "may mai", "jun", "jul", "aug", "sep", "oct okt", "nov", "dec dez")
_MONTH_NUMBER = {name: number for number, names in enumerate(_MONTHS, 1) for name in names.split()}
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_EXAMPLES = "Write minutes (510), a clock time (08:30) or a date and time (2026-07-03 08:30)."


@dataclass(frozen=True, slots=True)
class Moment:
    """`minute` counts from midnight. `days` is its date read day first and month first, where it has one."""

    minute: int
    days: tuple[date | None, date | None] | None = None
    utc_offset_min: int | None = None


def parse_moment(text: str, decimal: str = "", in_minutes: bool = True) -> Moment:
    """One cell. Where the column does not say that it is `in_minutes`, a number may be a spreadsheet date."""
    plain = unicodedata.normalize("NFKC", text).lower()
    clock = _CLOCK.search(plain) if len(plain) < 60 else None
    day_text = re.sub(r"(?<=\d)t$|[ ,]+(at )?$", "", plain[: clock.start()]) if clock else plain
    days = _days(day_text)
    if not clock:
        return Moment(0, days) if days else _from_number(text, decimal, in_minutes)
    hour = int(clock["hour"])
    if (day_text and not days) or (clock["half"] and not 1 <= hour <= 12) or (days and hour > 24):
        raise InputError(f"{shown(text)} is not a time. {_EXAMPLES}")
    if clock["half"]:
        hour = hour % 12 + (12 if clock["half"] == "p" else 0)
    minute = int(clock["days"] or 0) * DAY_MIN + hour * 60 + int(clock["minute"] or 0)
    return Moment(minute, days, _offset_min(clock["zone"] or ("+00" if clock["utc"] else "")))


def _offset_min(zone: str) -> int | None:
    if not zone:
        return None
    digits = zone[1:].replace(":", "")
    return (int(digits[:2]) * 60 + int(digits[2:] or 0)) * (-1 if zone[0] == "-" else 1)


def _from_number(text: str, decimal: str, in_minutes: bool) -> Moment:
    if not re.fullmatch(r"[-+−]?[\d\s.,']+(e[-+]?\d+)? ?(min[a-z]*)?", text, re.IGNORECASE):
        raise InputError(f"{shown(text)} is not a time. {_EXAMPLES}")
    if in_minutes:
        return Moment(int(_MINUTES.parse(text, decimal)))
    if re.fullmatch(r"0\d{3}|\d{1,2}[.,]\d+|\d{9,}", text):
        raise InputError(f"{shown(text)} could be read as several times. {_EXAMPLES}")
    try:
        moment = _SERIAL_ZERO + timedelta(seconds=round(_SERIAL.parse(text, decimal) * DAY_MIN * 60))
    except InputError:
        return Moment(int(_MINUTES.parse(text, decimal)))
    return Moment(moment.hour * 60 + moment.minute, (moment.date(), moment.date()))


def _days(text: str) -> tuple[date | None, date | None] | None:
    """A date read day first and month first, or None where the text is no date."""
    parts = re.findall(r"\d+|[^\W\d]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", _WEEKDAY.sub("", text[:60])))
    if len(parts) != 3:
        return None
    numbers = [part for part in parts if part.isdecimal()]
    if len(numbers) == 2:
        month = _MONTH_NUMBER.get(key(next(part for part in parts if not part.isdecimal()))[:3], 0)
        day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
        day_first = month_first = _date(year, month, int(day))
    elif len(numbers) < 2:
        return None
    elif len(numbers[0]) == 4:
        day_first = month_first = _date(numbers[0], int(numbers[1]), int(numbers[2]))
    else:
        day_first = _date(numbers[2], int(numbers[1]), int(numbers[0]))
        # Nobody who puts the month first writes dates with dots.
        month_first = day_first if "." in text else _date(numbers[2], int(numbers[0]), int(numbers[1]))
    return (day_first, month_first) if day_first or month_first else None


def _date(year: str, month: int, day: int) -> date | None:
    try:
        return date(int(year) + (2000 if len(year) == 2 else 0), month, day) if len(year) in (2, 4) else None
    except (ValueError, OverflowError):
        return None


def read_moment(table: Table, row: Row, column: str | None, in_minutes: bool = True) -> Moment | None:
    """The time in a cell that must hold one."""
    try:
        if text := row.value(column):
            return parse_moment(text, table.decimal, in_minutes)
        table.complain(row, column, f"it is empty. {_EXAMPLES}")
    except InputError as error:
        table.complain(row, column, error)
    return None


def to_minutes(
    table: Table, column: str | None, moments: Sequence[tuple[Row, Moment]], order: DateOrder | None
) -> dict[int, int]:
    """Each row's minute, by row number. Minute 0 is midnight of the first day, in the first time's zone."""
    if order not in (None, "dmy", "mdy"):
        raise InputError(f"The date order must be dmy or mdy, not {shown(order)}.")
    if not _alike(table, column, moments):
        return {}
    orders = [0, 1] if order is None else [("dmy", "mdy").index(order)]
    readings = [minutes for index in orders if (minutes := _read_in_order(moments, index)) is not None]
    unclear = [
        (row, moment.days) for row, moment in moments if moment.days and moment.days[0] != moment.days[1]
    ]
    if not readings:
        row = next(row for row, days in unclear if days[orders[0]] is None)
        problem = "does not have day and month in the same order as the rest. Write dates as 2026-07-03."
        table.complain(row, column, f"{shown(row.text(column))} {problem}")
        return {}
    if readings[0] != readings[-1]:
        row = unclear[0][0]
        problem = "could be day or month first. Write dates as 2026-07-03, or give --date-order dmy or mdy."
        table.complain(row, column, f"{shown(row.text(column))} {problem}")
        return {}
    for (row, _), minute in zip(moments, readings[0], strict=True):
        if minute > MAX_MINUTE:
            table.complain(
                row, column, f"it is over the limit of {MAX_MINUTE // DAY_MIN} days from the first."
            )
    return {row.number: minute for (row, _), minute in zip(moments, readings[0], strict=True)}


def _alike(table: Table, column: str | None, moments: Sequence[tuple[Row, Moment]]) -> bool:
    """Times can share a clock only if all or none have a date, and all or none a time zone."""
    for what, lacking in (
        ("date", [row for row, moment in moments if moment.days is None]),
        ("time zone", [row for row, moment in moments if moment.utc_offset_min is None]),
    ):
        if 0 < len(lacking) < len(moments):
            for row in lacking:
                table.complain(row, column, f"it has no {what}, but other rows do. Write all times alike.")
            return False
    return True


def _read_in_order(moments: Sequence[tuple[Row, Moment]], order: int) -> list[int] | None:
    instants = []
    for _, moment in moments:
        day = moment.days[order] if moment.days else date.min
        if day is None:
            return None
        offset = moment.utc_offset_min or 0
        instants.append(((day.toordinal() - 1) * DAY_MIN + moment.minute - offset, offset))
    first, offset = min(instants, default=(0, 0))
    midnight = (first + offset) // DAY_MIN * DAY_MIN if moments and moments[0][1].days else 0
    return [instant + offset - midnight for instant, _ in instants]
