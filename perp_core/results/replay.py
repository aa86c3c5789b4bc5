"""A finished run's bookings, entered in a ledger again in the order they were made."""

from collections.abc import Callable, Iterator

from perp_core.charging.ledger import Ledger
from perp_core.charging.table import ReservationTable
from perp_core.model import BookingError, ChargingPath, Request
from perp_core.results.run import Run, TripResult


def replay(
    run: Run, ledger: Ledger, instead: Callable[[Request], ChargingPath | None] | None = None
) -> Iterator[tuple[int, TripResult]]:
    """Each trip with its number, while the ledger stands as that trip met it. The trip is booked next.

    Where the ledger holds other bookings that leave a trip no room, `instead` gives it another path.
    """
    for number, trip in enumerate(run.trips):
        yield number, trip
        ledger.advance(trip.request.depart_min)
        try:
            if trip.path is not None:
                ledger.book(trip.path, number)
        except BookingError:
            if instead is None or (path := instead(trip.request)) is None:
                raise
            ledger.book(path, number)


def whole_table(run: Run) -> ReservationTable:
    """The table with every booking of a run, from minute 0 on."""
    ledger = Ledger(run.network, run.settings.slot_min)
    for trip in run.trips:
        if trip.path is not None:
            ledger.book(trip.path)
    return ledger.table
