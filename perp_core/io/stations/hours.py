"""Opening hours from text: OpenStreetMap's notation, and plain forms such as '8am-5pm M-F, 9am-1pm Sat'.

A result lists the open periods of a week. It is empty for a site that never opens, and None where the hours
cannot be told.
"""

import re
from collections.abc import Iterable
from datetime import datetime, timedelta
from functools import lru_cache
from itertools import groupby

from perp_core.io.stations.words import spaced
from perp_core.model.clock import DAY_MIN
from perp_core.model.hours import WEEK_MIN, Hours, merged_hours

ALWAYS: Hours = ((0, WEEK_MIN),)
DAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")

_MAX_LENGTH = 1_000
_DAY_NAMES = (
    "monday mon mo m montag lundi lun lunes lunedi maandag ma",
    "tuesday tues tue tu t dienstag di mardi mar martes martedi dinsdag",
    "wednesday weds wed we w mittwoch mi mercredi mer miercoles mie mercoledi woensdag wo",
    "thursday thurs thur thu th donnerstag do jeudi jeu jueves jue giovedi gio donderdag",
    "friday fri fr f freitag vendredi ven viernes vie venerdi vrijdag vr",
    "saturday sat sa samstag samedi sam sabado sab sabato zaterdag za",
    "sunday sun su sonntag so dimanche dim domingo dom domenica zondag zo",
)
_DAYS_BY_WORD = {name: [day] for day, names in enumerate(_DAY_NAMES) for name in names.split()} | {
    word: list(days)
    for words, days in (
        ("daily everyday taglich", range(7)),
        ("weekdays workdays", range(5)),
        ("weekend weekends", (5, 6)),
    )
    for word in words.split()
}
_FILLERS = frozenset(
    ["open", "and", "from", "on", "only", "hours", "uhr", "von", "und", "de", "du", "et", "le", "y"]
)
_ALL_DAY = re.compile(
    r"\b24 ?[/x] ?7\b|\b247\b|\b24 ?h ?/ ?24h?\b|\b24/24h?\b|\bh24\b"
    r"|(?<![-:\d])\b24 ?(hours?|hrs?|h|stunden|horas|heures|ore|uur)\b( a day)?"
)
_EVERY_DAY = re.compile(r"\b7 ?(j|jours|giorni|gg)? ?/ ?7j?\b|\b7 days( a week)?|every day|tous les jours")
_CLOCK = r"(\d{1,2})(?:[:.h](\d\d)(?::00)?|h)? ?(am|pm)?"
_TO = r" ?(?:-|\b(?:to|through|thru|bis|au|a|à|tot)\b) ?"
_TOKEN = re.compile(
    rf"{_CLOCK}{_TO}{_CLOCK}|(?P<first>[^\W\d]+)(?:\.?{_TO}(?P<last>[^\W\d]+))?|(?P<stray>\d+)"
)
_ABOUT_HOURS = re.compile(
    r"\d ?[ap]m\b|\d:\d\d|\bclosed\b|overnight|dawn|dusk|sunrise|sunset|daylight|season"
)
_CLOSED = re.compile(r"\b(closed|off|geschlossen|fermé|cerrado|chiuso|gesloten)\b")
_OSM = re.compile(r"\b(Mo|Tu|We|Th|Fr|Sa|Su|PH|off|closed)\b|24/7|\d\d:\d\d")
# A Monday in each season. Hours that differ between these weeks are no weekly pattern.
_SAMPLE_WEEKS = [datetime(2026, month, day) for month, day in ((1, 12), (4, 20), (7, 6), (10, 12))]


@lru_cache(maxsize=4096)
def parse_hours(text: str) -> Hours | None:
    """The hours in a cell that is meant for them. With no text, a site is always open."""
    if text in ("", "24/7"):
        return ALWAYS
    if len(text) > _MAX_LENGTH:
        return None
    if _OSM.search(text) and (hours := _osm_hours(text)) is not None:
        return hours
    return _plain_hours(text)


@lru_cache(maxsize=4096)
def hours_in_remarks(text: str) -> Hours | None:
    """As `parse_hours`, for text that may be about something else, such as 'Pay lot'."""
    if hours := _plain_hours(text[:_MAX_LENGTH]):
        return hours
    return None if "hours" in text.lower() or _ABOUT_HOURS.search(text.lower()) else ALWAYS


def daily_hours(periods: Iterable[tuple[str, str, str]]) -> Hours | None:
    """The hours of (days, from, to), such as ('Monday', '08:00', '18:00')."""
    return _plain_hours("; ".join(f"{spaced(days)} {start}-{end}" for days, start, end in periods))


def _osm_hours(text: str) -> Hours | None:
    from opening_hours import OpeningHours, State, validate

    text = text.replace("-23:59", "-24:00")
    if re.search("sunrise|sunset|dawn|dusk", text) or not validate(text):
        return None
    rules = OpeningHours(text)
    weeks, minute = set(), timedelta(minutes=1)
    for monday in _SAMPLE_WEEKS:
        states = list(rules.intervals(monday, monday + timedelta(days=7)))
        if any(state == State.UNKNOWN for _, _, state, _ in states):
            return None
        weeks.add(
            tuple(
                ((start - monday) // minute, (end - monday) // minute)
                for start, end, state, _ in states
                if state == State.OPEN
            )
        )
    if len(weeks) > 1:
        return None
    periods = weeks.pop()
    if periods:
        return merged_hours(periods) or ALWAYS
    return () if text in ("off", "closed") else None


def _plain_hours(text: str) -> Hours | None:
    """Days and times come in turns, in either order. Clauses on other matters are passed over."""
    text = re.sub("[–—−]", "-", text.lower()).replace("a.m.", "am").replace("p.m.", "pm")
    text = text.replace("noon", "12pm").replace("midnight", "12am")
    text = _EVERY_DAY.sub(" daily ", _ALL_DAY.sub(" 00:00-24:00 ", text))
    tokens: list[list[int] | range] = []
    closed: list[int] = []
    for clause in re.split(r"[;,|\n]|\. (?=[a-z]{4})", text):
        if (shut := _CLOSED.sub("", clause)) != clause and (found := _tokens(shut.strip())):
            if not all(isinstance(token, list) for token in found):
                return None
            closed += [day for token in found for day in token]
        elif (found := _tokens(" ".join(clause.split()))) is not None:
            tokens += found
        elif _ABOUT_HOURS.search(clause):
            return None
    turns = [list(turn) for _, turn in groupby(tokens, type)]
    if len(turns) == 1:
        turns.append([list(range(7))])
    if not turns or len(turns) % 2:
        return None
    periods = []
    for one, other in zip(turns[::2], turns[1::2], strict=True):
        days = [day for token in one + other if isinstance(token, list) for day in token]
        days = [day for day in days if day not in closed]
        for time in (token for token in one + other if isinstance(token, range)):
            for day in days:
                start, end = day * DAY_MIN + time.start, day * DAY_MIN + time.stop
                periods.append((start, min(end, WEEK_MIN)))
                periods += [(0, end - WEEK_MIN)] if end > WEEK_MIN else []
    return (merged_hours(periods) or ALWAYS) if periods else None


def _tokens(clause: str) -> list[list[int] | range] | None:
    """A clause's lists of days and ranges of minutes, or None if it holds anything else."""
    tokens: list[list[int] | range] = []
    for match in _TOKEN.finditer(clause):
        if match[1]:
            if (time := _minutes(match)) is None:
                return None
            tokens.append(time)
        elif match["first"] in _FILLERS and not match["last"]:
            continue
        elif (days := _DAYS_BY_WORD.get(spaced(match["first"] or ""))) is None:
            return None
        elif not match["last"]:
            tokens.append(days)
        elif last := _DAYS_BY_WORD.get(spaced(match["last"])):
            tokens.append([(days[0] + step) % 7 for step in range((last[-1] - days[0]) % 7 + 1)])
        else:
            return None
    return tokens


def _minutes(match: re.Match[str]) -> range | None:
    """The minutes from midnight of a time range. One that runs past midnight ends on the next day."""
    ends = []
    for hour, minute, half in (match.groups()[:3], match.groups()[3:6]):
        if int(hour) > (12 if half else 24) or int(minute or 0) > 59:
            return None
        ends.append((int(hour) % 12 + 12 * (half == "pm") if half else int(hour)) * 60 + int(minute or 0))
    start, end = ends
    # "9-5" and "1-5pm" leave open which half of the day is meant.
    if bool(match[3]) != bool(match[6]) or (end <= start and not (match[2] or match[3])):
        return None
    end += end == DAY_MIN - 1
    return range(start, end if end > start else end + DAY_MIN) if start < DAY_MIN >= end else None


def hours_text(hours: Hours) -> str:
    """A station's `open_hours` in OpenStreetMap's notation, such as 'Mo-Fr 08:00-18:00'."""

    def times(day: int) -> str:
        midnight = day * DAY_MIN
        cut = [(max(start - midnight, 0), min(end - midnight, DAY_MIN)) for start, end in hours]
        return ",".join(f"{a // 60:02}:{a % 60:02}-{b // 60:02}:{b % 60:02}" for a, b in cut if a < b)

    parts = []
    for text, run in groupby(range(7), times):
        first, *others = (DAYS[day][:2].title() for day in run)
        parts += [f"{'-'.join([first, *others[-1:]])} {text}"] if text else []
    return "; ".join(parts) or "24/7"
