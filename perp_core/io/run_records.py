"""The model's dataclasses as JSON, with no code for any one field.

A file lists the fields that each kind of record had when it was written. A field added since then takes its
default, so that default must mean what older files meant. A field that this PERP lacks refuses the file.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import fields, is_dataclass
from typing import Any, TypeVar, get_args

import msgspec
import numpy as np

T = TypeVar("T")

Layout = Mapping[str, Sequence[str]]
"""The names of each record's fields, by the name of its class."""

# No run has waypoints, and a file that listed these fields would be refused by a PERP that lacks them.
_NOT_STORED = {("Request", "via"), ("ChargingPath", "via")}


def layout_of(*kinds: Any) -> dict[str, list[str]]:
    """The layout of these types, and of all the records inside them."""
    layout: dict[str, list[str]] = {}
    for kind in kinds:
        if isinstance(kind, type) and is_dataclass(kind):
            stored = [field for field in fields(kind) if (kind.__name__, field.name) not in _NOT_STORED]
            layout[kind.__name__] = [field.name for field in stored]
            layout |= layout_of(*(field.type for field in stored))
        layout |= layout_of(*get_args(kind))
    return layout


def to_plain(value: Any) -> Any:
    """Lists, dicts and plain values. Sets are sorted, so that equal records give equal bytes."""
    return msgspec.to_builtins(value, order="deterministic", enc_hook=np.generic.item)


def from_plain(stored: Any, kind: type[T]) -> T:
    """A checked record, or a ValueError. It is lenient, as programs may give 3.0 for 3, or 1 for True."""
    value = msgspec.convert(stored, kind, strict=False)
    if isinstance(value, float) and not math.isfinite(value):
        raise ValueError("a number was expected")
    return value


def fields_of(record: Any, without: str = "") -> dict[str, Any]:
    """The fields of a record that also holds things which JSON cannot."""
    return {field.name: getattr(record, field.name) for field in fields(record) if field.name != without}


def with_stored_fields(kind: Any, stored: Mapping[str, Any], **others: Any) -> Any:
    """The inverse of `fields_of`, given the fields that are stored in another way."""
    kept = (field for field in fields(kind) if field.name in stored and field.name not in others)
    return kind(**{field.name: from_plain(stored[field.name], field.type) for field in kept}, **others)  # type: ignore[arg-type]
