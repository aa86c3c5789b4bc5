"""Any strategy's paths for a trip with waypoints, optimal over the whole trip."""

import math
from dataclasses import replace

from perp_core.model import InputError, Plan, Request
from perp_core.planning.slotted.search import Search
from perp_core.planning.waypoints.explain import explain_sections
from perp_core.planning.waypoints.layered_trip import LayeredTrip
from perp_core.planning.waypoints.layers import Layers
from perp_core.planning.waypoints.sections import Sections
from perp_core.strategies.base import Context, StrategyInfo, offer

# The first limit lies this far above the lower bound. These decide only how often the layers are built.
_FIRST_MARGIN_MIN, _FIRST_MARGIN_SHARE = 20, 0.1
_WIDEN = 3


def plan_with_waypoints(info: StrategyInfo, context: Context, own: Search, request: Request) -> Plan:
    """Plan on layers that hold every path up to a limit, and raise it until the answer lies within it.

    `own` is the search that the strategy would use on the real network.
    """
    context.search.table.check_not_past(request.depart_min)
    if len(own.encoder.timing.speed):
        raise InputError(
            "Waypoints cannot be planned while speeds change by the hour. Leave out one of them."
        )
    sections = Sections(own.encoder, request)
    least, bounds = sections.bounds()
    # A strategy may look as far as the tolerance, and `no-wait` rounds its total down.
    slack = own.settings.tolerance_min * info.uses_tolerance + 1
    margin = _FIRST_MARGIN_MIN + _FIRST_MARGIN_SHARE * max(least - sum(sections.stays), 0)
    limit = least + margin + slack
    while limit < math.inf:
        layers = Layers(sections, bounds, limit)
        trip = LayeredTrip(sections, layers, context.search, context.prices)
        chooser = info.create(Context(trip.search, trip.prices))
        chosen = chooser.choose(trip.request, ())
        if chosen and (layers.is_whole or chosen.total_min + slack <= limit):
            plan = offer(chooser, trip.request, chosen)
            paths = tuple(map(trip.unfold, plan.paths))
            return replace(plan, request=request, chosen=paths[0], paths=paths)
        if chosen:
            limit = chosen.total_min + slack
        elif layers.is_whole or len(list(sections.most_charge(sections.car.battery_wh))) < len(
            request.places
        ):
            break
        else:
            limit = least + _WIDEN * (limit - least)
    return Plan(request, None, reason=explain_sections(sections))
