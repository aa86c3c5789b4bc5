"""Which predicted paths a candidate's stops would block (the paper's correlation, with counted ports)."""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from perp_core.charging.arrays import Ints, Slots
from perp_core.charging.site_power import last_short_slot
from perp_core.charging.slots import earliest_run, is_last_port
from perp_core.jit import inlined, kernel, lean_kernel, trailing_zeros
from perp_core.planning.arrays import ARRIVED, Steps


class Claims(NamedTuple):
    """The distinct stops, among all candidates, that would take a slot's last port or a capped site's power.

    `runs` are rows of (group, start, end, watts). The rows that can clash form a chain, one for each capped
    site and each other group: `latest[chain]` is its last row and `before[row]` the one before, or -1.
    `holders[row]` has a bit for each candidate that makes the stop.
    """

    runs: Ints
    latest: Ints
    before: Ints
    holders: NDArray[np.uint64]


class Needs(NamedTuple):
    """The stops of several predicted requests: those of number `i` are rows `first[i]:first[i + 1]`.

    `runs` are rows of (group, start, end, watts), and a group of ARRIVED ends a path. Each request has its
    best path first, and then its listed ones. Kernels read all at once, as a call costs more than the work.
    """

    runs: Ints
    first: NDArray[np.int64]


def needs_of(runs: Sequence[Ints]) -> Needs:
    """Join what `runs_of` gave for each request."""
    first = np.array([0, *accumulate(map(len, runs))], np.int64)
    return Needs(np.concatenate([np.empty((0, 4), np.int32), *runs]), first)


@kernel
def runs_of(best: Steps, paths: Steps, watts: Ints) -> Ints:
    """One request's rows of `Needs`."""
    runs = np.empty((len(best) + len(paths), 4), np.int32)
    for at in range(len(runs)):
        step = best[at] if at < len(best) else paths[at - len(best)]
        runs[at, 0] = ARRIVED if step["state"] == ARRIVED else step["group"]
        runs[at, 1], runs[at, 2], runs[at, 3] = step["start"], step["end"], watts[step["group"]]
    return runs


@inlined
def _fills(slots: Slots, group: int, start: int, end: int) -> bool:
    while start < end and not is_last_port(slots, group, start):
        start += 1
    return start < end


@inlined
def _chain(slots: Slots, group: int) -> int:
    return group if slots.site[group] < 0 else len(slots.ports) + slots.site[group]


@inlined
def _blocks(slots: Slots, claims: Claims, row: int, runs: Ints, at: int) -> bool:
    """Whether a claim takes the last port of a slot that a stop needs, or leaves it too little power."""
    group, start, end = (
        runs[at, 0],
        max(runs[at, 1], claims.runs[row, 1]),
        min(runs[at, 2], claims.runs[row, 2]),
    )
    if group == claims.runs[row, 0] and _fills(slots, group, start, end):
        return True
    both = runs[at, 3] + claims.runs[row, 3]
    return both > 0 and last_short_slot(slots, group, start, end, both) >= 0


@kernel
def claims_of(slots: Slots, steps: Steps, candidates: int, watts: Ints) -> Claims:
    """The claims of the paths in `steps`, whose `parent` is the number of their candidate.

    `watts` is the `held_watts` of the car that drives the steps.
    """
    runs, before = np.empty((len(steps), 4), np.int32), np.empty(len(steps), np.int32)
    latest = np.full(len(slots.ports) + len(slots.spare), -1, np.int32)
    holders = np.zeros((len(steps), (candidates + 63) // 64), np.uint64)
    count = 0
    for at in range(len(steps)):
        group, start, end = steps[at]["group"], steps[at]["start"], steps[at]["end"]
        if start == end or not (watts[group] > 0 or _fills(slots, group, start, end)):
            continue
        chain = _chain(slots, group)
        row = latest[chain]
        while row >= 0 and (runs[row, 0] != group or runs[row, 1] != start or runs[row, 2] != end):
            row = before[row]
        if row < 0:
            row, count = count, count + 1
            runs[row, 0], runs[row, 1], runs[row, 2], runs[row, 3] = group, start, end, watts[group]
            before[row], latest[chain] = latest[chain], row
        holders[row, steps[at]["parent"] >> 6] |= np.uint64(1) << np.uint64(steps[at]["parent"] & 63)
    return Claims(runs[:count], latest, before[:count], holders[:count])


@lean_kernel
def is_bookable(slots: Slots, runs: Ints) -> bool:
    """Whether every stop still has its slots."""
    for at in range(len(runs)):
        group, start, end, watts = runs[at, 0], runs[at, 1], runs[at, 2], runs[at, 3]
        if start == end:
            continue
        if earliest_run(slots, group, start, end - start) != start:
            return False
        if watts > 0 and last_short_slot(slots, group, start, end, watts) >= 0:
            return False
    return True


@lean_kernel
def mark_bookable(slots: Slots, needs: Needs, bookable: NDArray[np.bool_]) -> None:
    """`is_bookable` for each request."""
    for number in range(len(bookable)):
        bookable[number] = is_bookable(slots, needs.runs[needs.first[number] : needs.first[number + 1]])


@lean_kernel
def mark_blockers(slots: Slots, claims: Claims, runs: Ints, blockers: NDArray[np.bool_]) -> int:
    """Set `blockers[row]` for each claim that takes a slot from the first path. Returns its length."""
    for at in range(len(runs)):
        if runs[at, 0] == ARRIVED:
            return at + 1
        row = claims.latest[_chain(slots, runs[at, 0])]
        while row >= 0:
            blockers[row] |= _blocks(slots, claims, row, runs, at)
            row = claims.before[row]
    return 0


@inlined
def _count_blocked(
    slots: Slots, claims: Claims, runs: Ints, weight: int, bits: np.ndarray, counts: np.ndarray
) -> None:
    """Add `weight` to each candidate's count for every path that it blocks. `bits` is zeroed scratch."""
    for at in range(len(runs)):
        if runs[at, 0] == ARRIVED:
            for word in range(len(bits)):
                while bits[word]:
                    counts[64 * word + np.int64(trailing_zeros(bits[word]))] += weight
                    bits[word] &= bits[word] - np.uint64(1)
            continue
        row = claims.latest[_chain(slots, runs[at, 0])]
        while row >= 0:
            if _blocks(slots, claims, row, runs, at):
                for word in range(len(bits)):
                    bits[word] |= claims.holders[row, word]
            row = claims.before[row]


@lean_kernel
def meet(
    slots: Slots,
    claims: Claims,
    needs: Needs,
    weights: NDArray[np.int64],
    bits: np.ndarray,
    counts: np.ndarray,
    blockers: NDArray[np.bool_],
) -> None:
    """Mark the `blockers` of each request's best path, and count the listed ones that a candidate blocks."""
    for number in range(len(weights)):
        runs = needs.runs[needs.first[number] : needs.first[number + 1]]
        best_rows = mark_blockers(slots, claims, runs, blockers[number])
        _count_blocked(slots, claims, runs[best_rows:], weights[number], bits, counts)
