"""Numba compilation with a disk cache that cannot go stale.

Numba checks only a function's own file, so a kernel would keep old code for a callee that changed in
another file. Each kernel is therefore cached in a folder named after all the sources it draws on.
"""

import hashlib
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from perp_core.files import cache_dir

F = TypeVar("F", bound=Callable[..., Any])

_modules_used: dict[str, frozenset[str]] = {}


def kernel(function: F) -> F:
    """Compile a function that may allocate arrays."""
    return _compile(function)


def lean_kernel(function: F) -> F:
    """Compile a function that allocates nothing, without the reference counting that slows inner loops."""
    return _compile(function, _nrt=False)


def inlined(function: F) -> F:
    """As `lean_kernel`, for a few lines that belong inside their caller's loop."""
    return _compile(function, _nrt=False, forceinline=True)


def is_compiled(function: Callable[..., Any]) -> bool:
    """Whether calling this kernel will be quick: it is loaded, or waiting in the disk cache."""
    dispatcher = cast(Any, function)
    return bool(dispatcher.signatures) or any(
        Path(dispatcher.stats.cache_path).glob(f"*.{function.__name__}-*.nbc")
    )


def _compile(function: F, **options: bool) -> F:
    used = {function.__module__}
    for value in function.__globals__.values():
        module = getattr(value, "__module__", None)
        if isinstance(module, str) and module.startswith("perp_core."):
            used |= _modules_used.get(module, {module})
    _modules_used[function.__module__] = frozenset(used)

    default = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(cache_dir("kernels") / _digest(frozenset(used)))
    try:
        return cast(F, numba.njit(cache=True, nogil=True, error_model="numpy", **options)(function))
    finally:
        numba.config.CACHE_DIR = default


@cache
def _digest(modules: frozenset[str]) -> str:
    sources = (Path(str(sys.modules[name].__file__)).read_bytes() for name in sorted(modules))
    return hashlib.sha256(b"".join(sources)).hexdigest()[:16]
