import contextlib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from perp_core.charging.ledger import Hold, Ledger
from perp_core.charging.slots import first_free_run
from perp_core.model import BookingError, ChargingPath, InputError, Period, Place, PortGroup, Station, Stop
from perp_core.network.explicit import ExplicitNetwork


def ledger_of(*stations):
    stations = stations or [Station("one", (PortGroup(1, 50),)), Station("two", (PortGroup(2, 50),))]
    return Ledger(ExplicitNetwork(stations, [Place("A")], {}), 5)


def holding(*stops):
    return ChargingPath(
        0, 0, tuple(Stop(name, start, start, end, 0, 1) for name, start, end in stops), 0, 0, 0
    )


def test_ports_are_counted():
    ledger = ledger_of()
    ledger.book(holding(("two", 10, 30)))
    ledger.book(holding(("two", 25, 40)))
    assert [ledger.table.ports_in_use("two", minute) for minute in (9, 10, 25, 30, 40)] == [0, 1, 2, 1, 0]
    with pytest.raises(BookingError, match="No port is free"):
        ledger.book(holding(("two", 20, 30)))


def test_a_booking_of_several_stops_is_all_or_nothing():
    ledger = ledger_of()
    ledger.book(holding(("one", 100, 120)))
    before = ledger.table.slots.used.copy(), ledger.table.slots.full.copy()
    with pytest.raises(BookingError):
        ledger.book(holding(("two", 10, 30), ("one", 115, 130)))
    assert np.array_equal(ledger.table.slots.used, before[0])
    assert np.array_equal(ledger.table.slots.full, before[1])


def test_a_booking_is_cancelled_once_and_only_where_it_was_made():
    ledger, path = ledger_of(), holding(("one", 10, 30))
    booking = ledger.book(path)
    with pytest.raises(BookingError):
        ledger_of().cancel(booking)
    ledger.cancel(booking)
    ledger.book(path)
    with pytest.raises(BookingError, match="cancelled already"):
        ledger.cancel(booking)
    assert ledger.table.ports_in_use("one", 10) == 1


def test_a_booking_may_move_into_its_own_ports_and_stands_if_the_move_fails():
    ledger = ledger_of()
    ledger.book(holding(("one", 10, 30)), owner="me")
    ledger.book(holding(("one", 40, 50)), owner="you")
    assert ledger.exchange([Hold("me", 0, 10, 30)], [Hold("me", 0, 20, 40)])
    assert not ledger.exchange([Hold("me", 0, 20, 40)], [Hold("me", 0, 25, 45)])
    assert ledger.holds(0) == [Hold("you", 0, 40, 50), Hold("me", 0, 20, 40)]
    assert [ledger.table.ports_in_use("one", minute) for minute in (15, 20, 45)] == [0, 1, 1]


STEPS = st.tuples(
    st.sampled_from(["book", "book", "cancel", "move", "wait"]),
    st.sampled_from(["one", "two"]),
    st.integers(0, 200),
    st.integers(1, 90),
)


@given(st.lists(STEPS, min_size=10, max_size=40))
def test_the_table_is_always_that_of_the_holds(steps):
    def in_use(holds, slot_starts):
        return {
            (name, start): sum(
                h.group == group and h.start_min < start + 5 and h.end_min > start for h in holds
            )
            for group, name in enumerate(("one", "two"))
            for start in slot_starts
        }

    ledger, held = ledger_of(), []
    for action, station, later, minutes in steps:
        path = holding((station, ledger.now_min + later, ledger.now_min + later + minutes))
        (hold,) = ledger.holds_for(path, None)
        if action == "wait":
            ledger.advance(ledger.now_min + 2 * later)
        elif action == "book":
            with contextlib.suppress(BookingError):
                ledger.book(path)
                held.append(hold)
        elif action == "move" and held:
            if ledger.exchange([held[later % len(held)]], [hold]):
                held[later % len(held)] = hold
        elif held:
            assert ledger.exchange([held.pop(later % len(held))], [])
        cells = in_use(held, range(ledger.now_min // 5 * 5 + 5, ledger.now_min + 300, 5))
        assert {cell: ledger.table.ports_in_use(*cell) for cell in cells} == cells
        assert (ledger.table.slots.used <= ledger.table.slots.ports[:, None]).all()


def test_the_table_slides_for_a_year_in_the_same_memory():
    ledger = ledger_of()
    for minute in range(0, 500_000, 1000):
        ledger.advance(minute)
        ledger.book(holding(("two", minute + 900, minute + 1100)))
        assert ledger.table.ports_in_use("two", minute) == (minute > 0)
        assert ledger.table.slots.used.shape[1] <= 512
    with pytest.raises(InputError, match="order of departure"):
        ledger.book(holding(("one", 10, 30)))


def test_a_busy_period_takes_every_slot_it_overlaps():
    ledger = ledger_of(Station("s", (PortGroup(3, 50),), busy=(Period(9, 11, 2),), outages=(Period(12, 16),)))
    assert [ledger.table.ports_in_use("s", minute) for minute in (0, 5, 10, 15, 20)] == [0, 2, 3, 3, 0]


@given(
    st.lists(st.tuples(st.booleans(), st.sampled_from([1, 2, 5, 64, 90])), max_size=30),
    st.integers(0, 270),
    st.sampled_from([1, 3, 8, 64, 100]),
)
@settings(max_examples=400)
def test_the_bitset_finds_the_first_free_run_across_words(stretches, at, length):
    full = ([taken for taken, slots in stretches for _ in range(slots)] + [False] * 256)[:256]
    words = np.packbits(full, bitorder="little").view(np.uint64).reshape(1, -1)
    expected = next(start for start in range(at, 999) if not any(full[start : start + length]))
    assert first_free_run(words, 0, at, length) == expected
