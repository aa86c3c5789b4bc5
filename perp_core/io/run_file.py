"""Saved runs: a zip archive of JSON that opens with no planning and no road data. See docs/exports.md.

`manifest.json` has `format`, `version`, the version of `perp`, and `layout`, which lists the fields of each
kind of record. Version 1 has no `layout`; `run_trips.VERSION_1_ROWS` stands in for it.

`run.json` has the fields of `Run`, with `settings` and `day` as objects of their own fields, and:

- `vehicles`, the distinct cars.
- `trips`, a row for each: the fields of `Request`, with `vehicle` as an index into `vehicles`, and then the
  other fields of `TripResult`. Paths and stops are rows too, and `layout` gives the order in every row.
- `network`, a `StoredNetwork`. Its routes and basemap are packed as `run_lines` describes.
- `prices`, which is null or has their `shape` and says whether `expected` is stored.

With prices, `prices.f32` holds them as little-endian 32-bit floats, a row of slots for each group of ports.
Marginal prices add `expected.f32`, as in a prices file.

`tests/io/fixtures` has a file of each version, which every later PERP must open.
"""

import json
import zipfile
from dataclasses import replace
from pathlib import Path
from typing import Any

import msgspec

from perp_core import __version__
from perp_core.files import write_atomic
from perp_core.io.archive import archive_bytes
from perp_core.io.prices_file import price_arrays, price_members
from perp_core.io.run_network import StoredNetwork, read_network, write_network
from perp_core.io.run_records import Layout, fields_of, from_plain, layout_of, to_plain, with_stored_fields
from perp_core.io.run_trips import VERSION_1_ROWS, read_trip, write_trip
from perp_core.io.text import Source, shown, tidy
from perp_core.model import InputError, Vehicle
from perp_core.planning.prices.prices import Prices
from perp_core.results.run import Run
from perp_core.strategies.registry import STRATEGIES

FORMAT = "perp-run"
# A new field needs no new version. Raise it when the meaning or the place of an old one changes.
VERSION = 2

_LAYOUT = layout_of(Run, StoredNetwork)
_MANIFEST, _RUN = "manifest.json", "run.json"
_REMEDY = "Save the run again with `perp simulate --out RUN.perp`, or copy the file again."
# What a document of the wrong shape raises on its way through the records and the model.
_WRONG_SHAPE = (ValueError, TypeError, LookupError, AttributeError, OverflowError, RecursionError, OSError)


class _Manifest(msgspec.Struct):
    format: str
    version: int
    perp: str = "0.1.0"
    layout: dict[str, list[str]] = msgspec.field(default_factory=dict)


class _NeedsUpgradeError(InputError):
    """The file is sound, and this PERP is too old for it."""


def save_run(run: Run, path: str | Path) -> None:
    """Save a run as one self-contained file, by convention RUN.perp."""
    write_atomic(path, run_bytes(run))


def load_run(path: str | Path) -> Run:
    """Open a saved run. It gives the same figures, maps and exports, but cannot be planned on."""
    source = Source.read(path)
    if not source.is_zip:
        raise InputError(f"{source.name} is not a saved run. Make one with `perp simulate --out RUN.perp`.")
    with source.archive() as archive:
        if _MANIFEST not in archive.namelist():
            raise InputError(f"{source.name} is a zip archive but not a saved run. {_REMEDY}")
        try:
            layout = _read_layout(msgspec.json.decode(archive.read(_MANIFEST), type=_Manifest))
            return _read_run(msgspec.json.decode(archive.read(_RUN)), layout, archive)
        except _NeedsUpgradeError as error:
            raise InputError(f"{source.name} was saved by a newer PERP: {error}. Upgrade PERP.") from None
        except _WRONG_SHAPE as error:
            cause = f"{shown(error.args[0])} is missing" if isinstance(error, KeyError) else tidy(error)[:200]
            raise InputError(f"{source.name} is damaged ({cause}). {_REMEDY}") from error


def run_bytes(run: Run) -> bytes:
    """The content of a run's file. The same run always gives the same bytes."""
    manifest = _Manifest(FORMAT, VERSION, __version__, _LAYOUT)
    members = {_MANIFEST: _json(manifest), _RUN: _json(_write_run(run))}
    if run.prices is not None:
        members |= price_members(run.prices)
    return archive_bytes("This run", members)


def _json(document: Any) -> bytes:
    return json.dumps(to_plain(document), allow_nan=False, separators=(",", ":")).encode()


def _read_layout(manifest: _Manifest) -> Layout:
    if manifest.format != FORMAT or manifest.version < 1:
        raise ValueError(f"its format is not {FORMAT}")
    if manifest.version > VERSION:
        raise _NeedsUpgradeError(
            f"it has format version {manifest.version}, and this one reads up to {VERSION}"
        )
    for kind, known in _LAYOUT.items():
        for name in manifest.layout.get(kind, ()):
            if name not in known:
                raise _NeedsUpgradeError(f"this one does not know the field {shown(name)} of a {kind}")
    return VERSION_1_ROWS if manifest.version == 1 else manifest.layout


def _write_run(run: Run) -> dict[str, Any]:
    cars = {car: index for index, car in enumerate(dict.fromkeys(trip.request.vehicle for trip in run.trips))}
    prices = run.prices and _write_prices(run.prices)
    return fields_of(run) | {
        "prices": prices,
        "vehicles": list(cars),
        "trips": [write_trip(trip, cars) for trip in run.trips],
        "network": write_network(run),
    }


def _read_run(stored: dict[str, Any], layout: Layout, archive: zipfile.ZipFile) -> Run:
    if from_plain(stored["strategy"], str) not in STRATEGIES:
        raise _NeedsUpgradeError(f"this one has no strategy {shown(stored['strategy'])}")
    network = read_network(from_plain(stored["network"], StoredNetwork))
    cars = dict(enumerate(from_plain(stored["vehicles"], list[Vehicle])))
    prices = None if stored["prices"] is None else _read_prices(stored["prices"], archive)
    trips = tuple(read_trip(row, layout, cars, network) for row in from_plain(stored["trips"], list))
    run: Run = with_stored_fields(Run, stored, network=network, trips=trips, prices=prices)
    if prices is not None:
        prices.check(network, run.settings)
    if "booked" not in layout["TripResult"] and STRATEGIES[run.strategy].keeps_bookings(run.queue):
        # Before trips said so themselves, every served trip of such a run had booked.
        run = replace(run, trips=tuple(replace(trip, booked=trip.path is not None) for trip in trips))
    return run


def _write_prices(prices: Prices) -> dict[str, Any]:
    arrays = {"shape": prices.values.shape, "expected": prices.expected is not None}
    return fields_of(prices, without="values") | arrays


def _read_prices(stored: dict[str, Any], archive: zipfile.ZipFile) -> Prices:
    groups, slots = stored["shape"]
    values, expected = price_arrays(archive, groups, slots, marginal=bool(stored.get("expected")))
    return with_stored_fields(Prices, stored, values=values, expected=expected)
