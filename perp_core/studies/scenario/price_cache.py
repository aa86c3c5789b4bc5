"""Learnt prices kept on disk, under a digest of what they were learnt from. A failure here is never fatal."""

import hashlib
import logging
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import msgspec
import numpy as np

from perp_core import __version__
from perp_core.files import BUILTIN_DATA, cache_dir
from perp_core.io.prices_file import load_prices, save_prices
from perp_core.io.run_records import to_plain
from perp_core.model import InputError, Request, Settings
from perp_core.network.base import Network
from perp_core.planning.encoder import Encoder
from perp_core.planning.prices.prices import PriceKind, Prices
from perp_core.simulation.pricing import learn_prices
from perp_core.simulation.stream import Progress

# Raise this whenever the same forecast would give other prices.
METHOD = 1
SHIPPED = BUILTIN_DATA / "prices"
"""The prices of the dashboard's named scenarios, which data/prepare.py learns."""
MAX_BYTES = 200_000_000
WORTH_KEEPING_S = 1.0

_log = logging.getLogger(__name__)


def cached_prices(
    network: Network,
    days: Sequence[Sequence[Request]],
    settings: Settings,
    kind: PriceKind,
    progress: Progress | None = None,
) -> Prices:
    """`learn_prices`, unless its answer ships with PERP or is in the cache."""
    name = file_name(network, days, settings, kind)
    with suppress(InputError):
        return load_prices(SHIPPED / name, network)
    path = cache_dir("prices") / name
    try:
        prices = load_prices(path, network)
    except InputError:
        _log.info("Learning %s prices from %d forecast days, as the cache has none to use.", kind, len(days))
    else:
        with suppress(OSError):
            path.touch()
        return prices
    prices = learn_prices(network, days, settings, progress=progress, kind=kind)
    if prices.learning_s >= WORTH_KEEPING_S:
        with suppress(InputError, OSError):
            save_prices(prices, path)
            _drop_oldest(path.parent)
    return prices


def _drop_oldest(folder: Path) -> None:
    total = 0
    for file in sorted(folder.glob("*.prices"), key=lambda file: -file.stat().st_mtime):
        total += file.stat().st_size
        if total > MAX_BYTES:
            file.unlink()


def file_name(
    network: Network, days: Sequence[Sequence[Request]], settings: Settings, kind: PriceKind
) -> str:
    """A digest of all that the prices depend on, so that prices that are out of date are never found."""
    trips = [trip for day in days for trip in day]
    cars = {car: number for number, car in enumerate(dict.fromkeys(trip.vehicle for trip in trips))}
    rows = [
        [(t.origin, t.destination, t.depart_min, cars[t.vehicle], t.soc_percent) for t in day] for day in days
    ]
    pairs = sorted({(trip.origin, trip.destination) for trip in trips})
    direct = [network.direct_leg(*map(network.place, pair)) for pair in pairs]
    known = METHOD, __version__, kind, settings, network.stations, list(cars), rows, direct
    digest = hashlib.sha256(msgspec.msgpack.encode(to_plain(known)))

    # A network may also give legs that are out of reach, depending on what it was asked before.
    reach_km = max(map(Encoder(network, settings).reach_km, cars), default=0.0)
    legs = network.station_legs(reach_km)
    sources = np.repeat(np.arange(len(network.stations)), np.diff(legs.start))
    tables: list[tuple[np.ndarray, ...]] = [(sources, *legs[1:])]
    tables += [network.legs_from(network.place(name), reach_km) for name in sorted({a for a, _ in pairs})]
    tables += [network.legs_to(network.place(name), reach_km) for name in sorted({b for _, b in pairs})]
    for table in tables:
        for column in table:
            digest.update(column[table[-1] <= reach_km].tobytes() + b"|")
    return f"{digest.hexdigest()[:32]}.prices"
