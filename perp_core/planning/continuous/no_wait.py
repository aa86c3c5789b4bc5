"""The fastest trip with no queues and any charge amounts, by charging function propagation (Baum et al.).

A label leaves open how much was charged at the last stop that charged. That amount is fixed only on
charging again, and only at the amounts that can be best, so the search is exact for any curve.
"Fill up or just enough" would not be exact: curves need not be concave, and a stop that charges nothing can
be needed where the fastest leg is too long.
"""

from typing import NamedTuple

import numpy as np

from perp_core.charging.arrays import Car, Ints, Records
from perp_core.charging.physics import least_drive, leg_wh, minutes_from_empty
from perp_core.jit import inlined, inner, lean_kernel
from perp_core.planning.arrays import ORIGIN
from perp_core.planning.continuous.bounds import (
    FULL,
    NO_PATH,
    REFILL_STEP_WH,
    ContinuousQuery,
    least_to_go,
    leg_home,
    legs_out_of,
)
from perp_core.planning.heap import Heap, clear, pop, push

CHARGES = -1
"""The `leg` of a label that stays at its parent's station and charges there."""

LABEL = np.dtype(
    [(name, np.float64) for name in ("base", "low", "high")]
    + [(name, np.int32) for name in ("station", "parent", "leg", "rate", "used", "rival")]
)
"""A car can leave `station` with any `wh` from `low` to `high`, at `base` + the time from empty to
`wh + used` at class `rate`. `used` is the energy driven since it last charged."""

_TIE = 1e-9


class Labels(NamedTuple):
    """Scratch space. `settled[station]` starts a chain, through `rival`, of the labels expanded there."""

    rows: Records
    heap: Heap
    settled: Ints


@inlined
def _time(car: Car, label: np.void, wh: float) -> float:
    return label["base"] + minutes_from_empty(car, label["rate"], max(wh, label["low"]) + label["used"])


@inlined
def _next_bend(car: Car, wh: float, used: int, other_used: int, high: float) -> float:
    """The next charge at which the gap between two labels' times can turn, or `high`."""
    if used == other_used:  # Of two ports, the stronger is never slower.
        return high
    band = car.battery_wh / len(car.band_watts)
    one = (int((wh + used) / band + _TIE) + 1) * band - used
    other = (int((wh + other_used) / band + _TIE) + 1) * band - other_used
    return min(one, other, high)


@inner
def _is_beaten(car: Car, rows: Records, rival: int, at: int) -> bool:
    """Whether one label of a chain is no later than this one with every charge that it can have."""
    label = rows[at]
    soonest, latest = _time(car, label, label["low"]) + _TIE, _time(car, label, label["high"]) + _TIE
    while rival >= 0:
        other = rows[rival]
        rival = other["rival"]
        if other["high"] < label["high"] or _time(car, other, label["low"]) > soonest:
            continue
        if _time(car, other, label["high"]) > latest:
            continue
        wh = max(label["low"], other["low"])
        while wh < label["high"] and _time(car, other, wh) <= _time(car, label, wh) + _TIE:
            wh = _next_bend(car, wh, label["used"], other["used"], label["high"])
        if wh >= label["high"]:
            return True
    return False


@inlined
def _write(label: np.void, station: int, parent: int, leg: int, rate: int, used: int) -> None:
    label["station"], label["parent"], label["leg"] = station, parent, leg
    label["rate"], label["used"] = rate, used


@inner
def _charge_here(query: ContinuousQuery, rows: Records, at: int, count: int) -> tuple[int, bool]:
    """Add a label for each arrival charge worth switching to this station's port at.

    Those are where the time gained over charging here from empty peaks, and beats all lower charges.
    Returns the new count, and whether it can pay to charge nothing here.
    """
    car, label = query.car, rows[at]
    rate, wh = query.rates.by_station[label["station"]], label["low"]
    least, record, passes = _time(car, label, wh) - minutes_from_empty(car, rate, wh), wh, False
    while True:
        is_last, base = wh >= label["high"], np.inf
        if not is_last:
            wh = _next_bend(car, wh, label["used"], 0, label["high"])
            base = _time(car, label, wh) - minutes_from_empty(car, rate, wh)
        if base < least - _TIE:
            least, record, passes = base, wh, True
        elif record >= 0:
            new = rows[count]
            _write(new, label["station"], at, CHARGES, rate, 0)
            new["base"], new["low"], new["high"] = least, record, car.battery_wh
            count, record = count + 1, -1.0
        if is_last:
            return count, passes


@inner
def _drive_on(query: ContinuousQuery, rows: Records, at: int, count: int) -> int:
    """Add a label for each leg in reach. Returns the new count."""
    car, label = query.car, rows[at]
    legs, first, end = legs_out_of(query, label["station"])
    for row in range(first, end):
        wh, station = leg_wh(car, legs.km[row]), legs.target[row]
        if label["high"] - wh < car.reserve_wh:
            break
        if query.bounds.work[station] < np.inf:
            new = rows[count]
            _write(new, station, at, row, label["rate"], label["used"] + wh)
            new["base"] = label["base"] + least_drive(query.timing, legs.minutes[row]) + query.timing.overhead
            new["low"], new["high"] = max(label["low"] - wh, car.reserve_wh), label["high"] - wh
            count += 1
    return count


@inlined
def _promise(query: ContinuousQuery, label: np.void) -> float:
    """A lower bound on the trips that go on from a label, whichever charge it leaves with."""
    station, low = label["station"], label["low"]
    soonest = _time(query.car, label, low)
    if label["used"] == 0 or low == label["high"]:
        return soonest + least_to_go(query, station, low)
    charged = minutes_from_empty(query.car, query.rates.fastest, low + label["used"])
    refill = query.rates.refill[label["used"] // REFILL_STEP_WH]
    return soonest + max(query.bounds.drive[station], query.bounds.work[station] - charged + refill)


@lean_kernel
def least_time(query: ContinuousQuery, start_wh: int, labels: Labels, limit: float) -> tuple[int, float]:
    """The last label of the fastest trip, and its minutes, by A*.

    Labels that promise more than `limit` are not kept. If the trip takes longer than that, the answer is
    NO_PATH and a lower bound on its minutes, which is infinite where it cannot be made.
    """
    car, rows, heap = query.car, labels.rows, labels.heap
    labels.settled[:] = -1
    _write(rows[0], ORIGIN, -1, CHARGES, query.rates.fastest, 0)
    rows[0]["low"] = rows[0]["high"] = start_wh
    rows[0]["base"] = -minutes_from_empty(car, query.rates.fastest, float(start_wh))
    room = len(rows) - len(labels.settled) - 2 * len(car.band_watts) - 2
    best, least, dropped, count = NO_PATH, np.inf, np.inf, 1
    size = push(heap, 0, 0, 0.0)

    while size and heap.keys[0] < least - _TIE and count < room:
        at, size = pop(heap, size)
        label, first, drives = rows[at], count, True
        station = label["station"]
        if _is_beaten(car, rows, labels.settled[station], at):
            continue
        if label["leg"] != CHARGES:
            count, drives = _charge_here(query, rows, at, count)
        if drives:
            label["rival"], labels.settled[station] = labels.settled[station], at
            minutes, wh = leg_home(query, station)
            if wh + car.arrival_reserve_wh <= label["high"]:
                total = _time(car, label, wh + car.arrival_reserve_wh) + least_drive(query.timing, minutes)
                if total < least - _TIE:
                    best, least = at, total
            count = _drive_on(query, rows, at, count)

        added, count = count, first
        for new in range(first, added):
            key = _promise(query, rows[new])
            if key > limit:
                dropped = min(dropped, key)
            elif key < least:
                rows[count] = rows[new]
                size, count = push(heap, size, count, key), count + 1
    clear(heap, size)
    if count >= room:
        return FULL, 0.0
    return (best, least) if least <= dropped + _TIE else (NO_PATH, dropped)
