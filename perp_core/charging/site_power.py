"""A site's shared power in the reservation table.

At a capped site a car holds, with its port and for its whole stop, the most power that it can draw there.
It starts only when that much is spare, so no later booking can slow it down. A station's `busy` periods take
ports but no power, since their cars are not known. `power_by_hour` scales a port's power, but neither the cap
nor what a car holds.
"""

import numpy as np

from perp_core.charging.arrays import NEVER, Ints, Slots
from perp_core.charging.slots import earliest_run
from perp_core.jit import inlined, inner, lean_kernel


@inlined
def last_short_slot(slots: Slots, group: int, start: int, end: int, watts: int) -> int:
    """The last of slots `[start, end)` in which a group's site has less than `watts` spare; else -1."""
    site, unbooked = slots.site[group], slots.spare.shape[1] - 1
    for slot in range(end - 1, start - 1, -1):
        if slots.spare[site, min(slot - slots.first_slot, unbooked)] < watts:
            return slot
    return -1


@inner
def earliest_powered_run(slots: Slots, group: int, slot: int, length: int, watts: int) -> int:
    """As `earliest_run`, for a car that also holds `watts` of its site's power."""
    while True:
        start = earliest_run(slots, group, slot, length)
        if watts == 0 or start == NEVER:
            return start
        slot = last_short_slot(slots, group, start, start + length, watts) + 1
        if slot == 0:
            return start


@lean_kernel
def add_power(slots: Slots, group: int, start: int, end: int, watts: int) -> bool:
    """Hold `watts` more in slots `[start, end)` of a capped site. Returns whether it has that much."""
    site, fits = slots.site[group], True
    for column in range(max(start - slots.first_slot, 0), end - slots.first_slot):
        slots.spare[site, column] -= watts
        fits &= slots.spare[site, column] >= 0
    return fits


@lean_kernel
def copy_least_spare(
    minutes: Slots, slots: Slots, slot_min: int, group: int, start_min: int, end_min: int
) -> None:
    """Give each slot that these minutes overlap the least power that is spare in any of its minutes."""
    site = slots.site[group]
    for slot in range(max(start_min // slot_min, slots.first_slot), (end_min + slot_min - 1) // slot_min):
        first, least = slot * slot_min - minutes.first_slot, slots.spare[site, -1]
        for column in range(max(first, 0), min(first + slot_min, minutes.spare.shape[1])):
            least = min(least, minutes.spare[site, column])
        slots.spare[site, slot - slots.first_slot] = least


def free_with_power(free: Ints, in_use: Ints, site: Ints, cap: Ints, held: Ints) -> Ints:
    """Each group's `free` ports, as far as its site has power for more cars like those that it charges now.

    `cap` and `held` are watts, by capped site.
    """
    capped = np.flatnonzero(site >= 0)
    cars = np.bincount(site[capped], in_use[capped], len(cap))
    room = np.where(held > 0, (cap - held) * cars // np.maximum(held, 1), NEVER)
    free = free.copy()
    free[capped] = np.clip(room[site[capped]], 0, free[capped])
    return free
