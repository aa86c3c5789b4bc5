"""A trip moved onto its layered network, and the paths found there moved back."""

from dataclasses import replace

import numpy as np

from perp_core.charging.ledger import Ledger
from perp_core.charging.physics import arrival
from perp_core.model import ChargingPath, Stay, Stop
from perp_core.model.vehicle import avoiding_nothing
from perp_core.planning.prices.prices import Prices
from perp_core.planning.slotted.search import Search
from perp_core.planning.waypoints.layers import END, START, Layers
from perp_core.planning.waypoints.sections import Drive, Sections


class LayeredTrip:
    """A `request` with no waypoints, and the `search` and `prices` that any strategy can plan it with."""

    def __init__(self, sections: Sections, layers: Layers, real: Search, prices: Prices | None) -> None:
        self._sections, self._layers = sections, layers
        request, first = sections.request, real.encoder.first_group
        car = avoiding_nothing(request.vehicle)  # The layers hold no station that it avoids.
        self.request = replace(request, origin=START.id, destination=END.id, vehicle=car, via=())
        groups = np.array([g for at in layers.original for g in range(first[at], first[at + 1])], np.intp)
        ledger = Ledger(layers, real.settings.slot_min)
        _, ports, used, full, site, _ = real.table.slots
        ledger.table.slots = real.table.slots._replace(
            ports=ports[groups], used=used[groups], full=full[groups], site=site[groups]
        )
        settings = replace(real.settings, consumption_by_speed=False, speed_by_hour=())
        self.search = Search(layers, settings, ledger)
        if prices is not None:
            expected = None if prices.expected is None else prices.expected[:, groups]
            prices = replace(prices, values=prices.values[groups], expected=expected)
        self.prices = prices

    def unfold(self, path: ChargingPath) -> ChargingPath:
        """The same path on the real network, with its stays."""
        sections, layers = self._sections, self._layers
        request, encoder = sections.request, sections.encoder
        stops, stays = list[Stop](), list[Stay]()
        at, now, wh, km = None, path.depart_min, request.start_wh, 0.0
        for stop in (*path.stops, None):
            section = layers.section[int(stop.station)] if stop else len(request.via)
            while len(stays) < section:
                leg, waypoint = self._leg(len(stays), at, None), request.via[len(stays)]
                now, wh, km = arrival(encoder.timing, now, leg.minutes), wh - leg.wh, km + leg.km
                place = encoder.network.place(waypoint.place).id
                stays.append(Stay(place, now, now + waypoint.stay_min, wh, len(stops)))
                at, now = None, now + waypoint.stay_min
            station = layers.original[int(stop.station)] if stop else None
            km += self._km(section, at, station)
            if stop and station is not None:
                stops.append(replace(stop, station=encoder.network.stations[station].id))
                at, now, wh = station, stop.leave_min, stop.leave_wh
        return replace(path, stops=tuple(stops), km=km, via=tuple(stays))

    def _leg(self, section: int, start: int | None, end: int | None) -> Drive:
        """A leg with a station at one end at most. None stands for the place that the section has there."""
        first, last, direct = self._sections.parts[section]
        drives, station = (first, end) if start is None else (last, start)
        if station is None:
            return direct
        return Drive(drives.minutes.item(station), drives.wh.item(station), drives.km.item(station))

    def _km(self, section: int, start: int | None, end: int | None) -> float:
        if start is None or end is None:
            return self._leg(section, start, end).km
        legs, road_km = self._sections.graph.outward
        rows = slice(legs.start[start], legs.start[start + 1])
        return float(road_km[rows][legs.target[rows] == end][0])
