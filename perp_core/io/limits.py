"""How much input PERP accepts. Each limit is far above real use."""

from perp_core.model import InputError, checks

MAX_FILE_MB = 300
MAX_UNPACKED_MB = 1_000
MAX_ROWS = 2_000_000
MAX_COLUMNS = 5_000
MAX_NESTING = 50
MAX_STATIONS = 250_000
MAX_TRIPS = checks.MAX_TRIPS
MAX_NETWORK_NODES = 50_000
MAX_NETWORK_LEGS = 3_000_000
MAX_HEADER_ROW = 100
# Formatting can stretch a sheet to a million empty rows, so a gap this long ends it.
MAX_EMPTY_SHEET_ROWS = 10_000

MB = 1_000_000


def check_limit(name: str, amount: float, limit: int, what: str) -> None:
    """Refuse a file that has more of something than PERP reads."""
    if amount > limit:
        raise InputError(f"{name} is over the limit of {limit:,} {what}. Cut it down to what you study.")
