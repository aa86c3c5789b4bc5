"""Saved prices: a zip archive of one JSON object and raw arrays. See docs/pricing.md."""

import zipfile
from pathlib import Path
from typing import Annotated

import msgspec
import numpy as np
from numpy.typing import NDArray

from perp_core import __version__
from perp_core.files import write_atomic
from perp_core.io.archive import archive_bytes
from perp_core.io.text import Source, tidy
from perp_core.model import InputError
from perp_core.network.base import Network
from perp_core.planning.prices.prices import Prices, fingerprint

FORMAT = "perp-prices"
VERSION = 1

_MANIFEST, _VALUES, _EXPECTED = "prices.json", "prices.f32", "expected.f32"
_NUMBER = "<f4"
_REMEDY = "Save them again with `perp simulate --strategy ocp-price --save-prices FILE`."

_Count = Annotated[int, msgspec.Meta(ge=0)]


class _Header(msgspec.Struct):
    format: str
    version: int


class _Manifest(_Header):
    perp: str
    shape: tuple[_Count, _Count]
    slot_min: Annotated[int, msgspec.Meta(ge=1, le=60)]
    learning_s: float
    learnt_for: str
    marginal: bool


def save_prices(prices: Prices, path: str | Path) -> None:
    """Save prices as one file, by convention NAME.prices."""
    groups, slots = prices.values.shape
    about = int(prices.slot_min), float(prices.learning_s), prices.learnt_for, prices.kind == "marginal"
    manifest = _Manifest(FORMAT, VERSION, __version__, (groups, slots), *about)
    members = {_MANIFEST: msgspec.json.encode(manifest), **price_members(prices)}
    write_atomic(path, archive_bytes("This table of prices", members))


def load_prices(path: str | Path, network: Network) -> Prices:
    """Open saved prices. They must have been learnt for this network's stations, ports and power."""
    source = Source.read(path)
    not_prices = InputError(f"{source.name} does not hold saved prices. {_REMEDY}")
    if not source.is_zip:
        raise not_prices
    with source.archive() as archive:
        if _MANIFEST not in archive.namelist():
            raise not_prices
        try:
            header = msgspec.json.decode(archive.read(_MANIFEST), type=_Header)
            prices = _read(archive) if (header.format, header.version) == (FORMAT, VERSION) else None
        except (ValueError, KeyError, OverflowError, RecursionError, OSError) as error:
            raise InputError(f"{source.name} is damaged ({tidy(error)[:200]}). {_REMEDY}") from error
    if header.format == FORMAT and header.version > VERSION:
        raise InputError(
            f"{source.name} has format version {header.version}, and this PERP reads up to {VERSION}. "
            "Upgrade PERP."
        )
    if prices is None:
        raise not_prices
    if prices.learnt_for not in ("", fingerprint(network)):
        raise InputError(
            f"The prices in {source.name} were learnt for other stations, ports or power than these. "
            "Give the network that they were learnt for, or learn them again."
        )
    return prices


def price_members(prices: Prices) -> dict[str, bytes]:
    """The arrays of some prices, as members of an archive."""
    arrays = {_VALUES: prices.values, _EXPECTED: prices.expected}
    return {name: array.astype(_NUMBER).tobytes() for name, array in arrays.items() if array is not None}


def price_arrays(
    archive: zipfile.ZipFile, groups: int, slots: int, *, marginal: bool
) -> tuple[NDArray[np.float32], NDArray[np.float32] | None]:
    """The inverse of `price_members`: `values` and `expected`, or a ValueError or KeyError."""

    def array(name: str, *shape: int) -> NDArray[np.float32]:
        numbers = np.frombuffer(archive.read(name), _NUMBER).reshape(shape).astype(np.float32)
        if not np.isfinite(numbers).all():
            raise ValueError("a price is not a number")
        return numbers

    return array(_VALUES, groups, slots), array(_EXPECTED, 3, groups, slots) if marginal else None


def _read(archive: zipfile.ZipFile) -> Prices:
    stored = msgspec.json.decode(archive.read(_MANIFEST), type=_Manifest)
    values, expected = price_arrays(archive, *stored.shape, marginal=stored.marginal)
    if (values < 0).any():
        raise ValueError("a price is negative")
    return Prices(values, stored.slot_min, stored.learning_s, expected, stored.learnt_for)
