"""Helpers for tests that read files."""

import json

import pytest

from perp_core.model import InputError


def saved(folder, content, name="input.csv", encoding="utf-8"):
    """A file of text, bytes or JSON."""
    if not isinstance(content, str | bytes):
        content = json.dumps(content)
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
    return path


def refusal(read, *args, **options):
    """The message with which a reader refuses its input."""
    with pytest.raises(InputError) as caught:
        read(*args, **options)
    return str(caught.value)


def groups(station):
    return [(group.ports, group.power_kw, " ".join(sorted(group.connectors))) for group in station.groups]
