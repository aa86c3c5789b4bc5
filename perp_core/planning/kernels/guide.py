"""The A* guide: the time from every state to one destination when no slot is taken."""

from perp_core.jit import lean_kernel
from perp_core.network.legs import Legs
from perp_core.planning.kernels.arrays import NEVER, Car, Chargers, Guide, Timing
from perp_core.planning.kernels.heap import Heap, pop, push
from perp_core.planning.kernels.moves import last_leg, leave_wh_for, ready_slot
from perp_core.planning.kernels.physics import least_charge_minutes, least_drive, leg_wh, whole_slots


@lean_kernel
def fill_guide(timing: Timing, chargers: Chargers, inward: Legs, car: Car, guide: Guide, heap: Heap) -> None:
    """Dijkstra backwards from the destination, in the fastest hour and at full power.

    Cars leave stations on slot boundaries, so on an empty table the bound is exact, rounding included.
    """
    to_go, size = guide.to_go, 0
    for state in range(len(to_go)):
        minutes = last_leg(car, guide, state)
        to_go[state] = NEVER if minutes == NEVER else least_drive(timing, minutes)
        if minutes != NEVER:
            size = push(heap, size, state, float(to_go[state]))

    while size:
        state, size = pop(heap, size)
        station, level = divmod(state, car.width)
        guide.station_to_go[station] = min(guide.station_to_go[station], to_go[state])
        for row in range(inward.start[station], inward.start[station + 1]):
            wh = leg_wh(car, inward.km[row])
            if car.levels[-1] - wh < car.reserve_wh:
                break
            drive = least_drive(timing, inward.minutes[row])
            for before in range(len(car.levels) - 1, -1, -1):
                source = inward.target[row] * car.width + before
                arrive_wh = car.levels[before] - wh
                if arrive_wh < car.reserve_wh:
                    break
                if to_go[state] + drive + timing.overhead + timing.slot >= to_go[source]:
                    continue
                leave_wh = leave_wh_for(car, guide, station, level, arrive_wh)
                if leave_wh == 0:
                    continue
                charge = float(NEVER)
                for group in range(chargers.first_group[station], chargers.first_group[station + 1]):
                    charge = min(charge, least_charge_minutes(car, group, arrive_wh, leave_wh))
                total = to_go[state] + (ready_slot(timing, drive) + whole_slots(timing, charge)) * timing.slot
                if total < to_go[source]:
                    to_go[source] = total
                    size = push(heap, size, source, float(total))
