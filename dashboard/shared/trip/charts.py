"""A trip's two small charts, as HTML. They are drawn with CSS, as loading Plotly would hold up the map."""

from collections.abc import Iterable, Sequence
from html import escape

from perp_core.model import ChargingPath, Request
from perp_core.model.clock import clock
from perp_core.results.legs import battery_points

_TICK_STEPS_MIN = (5, 15, 30, 60, 120, 180, 360, 720)
_MOST_TICKS = 5
_MOST_LINES = 60


def battery_chart(
    request: Request, path: ChargingPath, colour: str, title: str, letters: Sequence[str]
) -> str:
    """Charge against the clock. Each stay at a waypoint is a band under its letter."""

    def across(minute: int) -> float:
        return (minute - path.depart_min) / max(path.total_min, 1)

    shares = [
        (across(minute), wh / request.vehicle.battery_wh) for minute, wh in battery_points(request, path)
    ]
    stays = "".join(
        f'<b style="left:{across(stay.arrive_min):.2%};right:{1 - across(stay.leave_min):.2%}">{letter}</b>'
        for stay, letter in zip(path.via, letters, strict=True)
    )
    levels = "".join(f'<span style="bottom:{level}%">{level}%</span>' for level in (0, 50, 100))
    return _figure(title, _area(shares, colour) + stays + levels + _times(path.depart_min, path.arrive_min))


def table_row_chart(
    ports: int, booked: Sequence[int], own: Sequence[bool], minutes: range, colour: str, title: str
) -> str:
    """Ports against the clock: those `booked` by others in each slot, and this car's on top of them.

    `minutes` holds the start of each slot, as the clock at the station shows it.
    """

    def steps(counts: Iterable[int]) -> list[tuple[float, float]]:
        slots = list(enumerate(counts))
        return [((slot + side) / len(slots), count / ports) for slot, count in slots for side in (0, 1)]

    with_own = [count + 1 if is_own else 0 for count, is_own in zip(booked, own, strict=True)]
    tint = _area(steps(ports * is_own for is_own in own), colour, "tint")
    areas = tint + _area(steps(with_own), colour, "solid") + _area(steps(booked), "var(--others)", "solid")
    columns, lanes = (count if count <= _MOST_LINES else 1 for count in (len(booked), ports))
    grid = f'<i class="cells" style="background-size:{100 / columns:.4f}% {100 / lanes:.4f}%"></i>'
    levels = f'<span style="bottom:0">0</span><span style="bottom:100%">{ports}</span>'
    return _figure(title, areas + grid + levels + _times(minutes.start, minutes.stop))


def _figure(title: str, plot: str) -> str:
    return f'<figure class="perp-plot"><figcaption>{escape(title)}</figcaption><div>{plot}</div></figure>'


def _area(shares: Sequence[tuple[float, float]], colour: str, kind: str = "") -> str:
    """The area under a line through shares of the width and the height."""
    heights = [None, *(up for _, up in shares), None]
    corners = [point for index, point in enumerate(shares) if len(set(heights[index : index + 3])) > 1]
    outline = ", ".join(f"{100 * across:.2f}% {100 - 100 * up:.1f}%" for across, up in corners)
    return (
        f'<i class="{kind}" style="background:{colour};clip-path:polygon(0 100%, {outline}, 100% 100%)"></i>'
    )


def _times(first: int, last: int) -> str:
    span = max(last - first, 1)
    whole_days = 1440 * -(-span // (1440 * _MOST_TICKS))
    step = next((step for step in _TICK_STEPS_MIN if span <= step * _MOST_TICKS), whole_days)
    return "".join(
        f'<time style="left:{100 * (minute - first) / span:.2f}%">{clock(minute)}</time>'
        for minute in range(-(-first // step) * step, last, step)
    )
