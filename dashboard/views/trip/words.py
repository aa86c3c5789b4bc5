"""The Trip page's sentences, as Markdown. Every number in them comes from the plan."""

from dashboard.shared.text import plain
from dashboard.shared.trip.desk import Answer, influence
from dashboard.shared.trip.routes import stations_of
from perp_core.io.text import plural
from perp_core.model import ChargingPath, Plan
from perp_core.model.clock import clock, duration
from perp_core.network.base import Network
from perp_core.strategies.registry import strategy_info


def choice(answer: Answer) -> str:
    """Why this path and not another."""
    chosen, fastest = answer.plan.chosen, answer.fastest.chosen
    if chosen is None or fastest is None or not chosen.stops:
        return ""
    is_priced, drivers = strategy_info(answer.strategy).uses_prices, next_drivers(answer)
    own, worst = influence(chosen), influence(answer.rival)
    if late := chosen.arrive_min - fastest.arrive_min:
        slower = f"That is **{duration(late)}** more than the fastest path"
        if is_priced:
            return f"{slower}, which would take ports that later drivers need more."
        if spared := influence(fastest)[0] - own[0]:
            return f"{slower}, and spares {drivers} **{duration(spared)}**."
        return f"{slower}, and is kinder to {drivers}."
    if len(answer.fastest.paths) == 1 and answer.fastest.paths_complete:
        if is_priced or not answer.predicted:
            return "No other path is as fast."
        return f"No other path is as fast, and it delays {drivers} by **{duration(own[0])}**."
    paths = f"{_count(answer.fastest)} equally fast paths"
    if is_priced:
        return f"Of {paths}, it takes one whose ports later drivers need least."
    if not answer.predicted:
        return f"There are {paths}. With no later driver in view, it takes the first one found."
    if worst[0] > own[0]:
        return (
            f"Of {paths}, it takes one that delays {drivers} by **{duration(own[0])}**; "
            f"another would cost them **{duration(worst[0])}**."
        )
    if worst[1] > own[1]:
        return (
            f"Of {paths}, it takes one that closes **{own[1]:,}** good options of {drivers}; "
            f"another would close **{worst[1]:,}**."
        )
    return f"Of {paths}, it takes one that delays {drivers} by **{duration(own[0])}**."


def next_drivers(answer: Answer) -> str:
    """'the next 20 drivers'."""
    return "the next driver" if len(answer.predicted) == 1 else f"the next {len(answer.predicted)} drivers"


def partial(planned: int, earlier: int) -> str:
    """What stands in for the reason while the cars that leave earlier are still being planned."""
    return (
        f":orange[**Partial:**] only {planned:,} of the {plural(earlier, 'earlier car')} have booked so far."
    )


def paths_note(answer: Answer, shown: int, tolerance_min: int) -> str:
    """How many paths there are, beside the few that are shown, and what they were planned against."""
    plan, fastest = answer.plan, answer.fastest
    is_alone = len(fastest.paths) == 1 and fastest.paths_complete
    there_are = "One path is the fastest" if is_alone else f"{_count(fastest)} paths are equally fast"
    if tolerance_min and (len(plan.paths) > len(fastest.paths) or not plan.paths_complete):
        there_are += f", and {_count(plan)} are within the tolerance of {tolerance_min} min"
    picked = f" The table shows {shown} paths and leaves out their near copies." if shown > 1 else ""
    earlier = f"the {plural(answer.earlier, 'car')} that had left by {clock(plan.request.depart_min)}"
    chose = f"{strategy_info(answer.strategy).label} chose against the bookings of {earlier}."
    return f"{there_are[0].upper()}{there_are[1:]}.{picked} {chose}"


def avoidance(free: ChargingPath, now: ChargingPath) -> str:
    """What staying away from some stations costs, from the fastest paths with and without them."""
    later = now.arrive_min - free.arrive_min
    return f"adds {duration(later)} to the fastest path" if later else "costs no time"


def detour(network: Network, alone: ChargingPath, now: ChargingPath) -> str:
    """What the visitor's own bookings did to this car."""
    later = now.total_min - alone.total_min
    cost = (
        "at the same time" if not later else f"{duration(abs(later))} {'later' if later > 0 else 'earlier'}"
    )
    new = [name for name in stations_of(now) if name not in stations_of(alone)]
    if new:
        names = " and ".join(plain(network.station(name).label) for name in new[:2])
        return f"This car goes around your bookings: it charges at {names} instead, and arrives {cost}."
    if now.stops != alone.stops:
        return f"This car fits its stops around your bookings, and arrives {cost}."
    return "Ports are still free beside your bookings, so this car takes the same path. Book it too."


def _count(plan: Plan) -> str:
    return f"{'' if plan.paths_complete else 'at least '}{len(plan.paths):,}"
