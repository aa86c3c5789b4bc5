"""Peak memory, which each system reports in its own way."""

import math
import sys

import psutil


def peak_gb(*, children: bool = False) -> float:
    """The peak memory of this process, or of the largest that it started, which is NaN on Windows."""
    if sys.platform == "win32":
        return math.nan if children else psutil.Process().memory_info().peak_wset / 1e9
    import resource  # noqa: TID251

    usage = resource.getrusage(resource.RUSAGE_CHILDREN if children else resource.RUSAGE_SELF)
    return usage.ru_maxrss / (1e9 if sys.platform == "darwin" else 1e6)
