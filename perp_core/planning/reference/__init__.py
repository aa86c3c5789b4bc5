"""The planner in plain Python, as the paper writes it. Tests hold the compiled search to it.

It shares no code with the compiled search, and is thousands of times slower.
"""

from perp_core.planning.reference.planner import ReferencePlanner, Row, correlated

__all__ = ["ReferencePlanner", "Row", "correlated"]
