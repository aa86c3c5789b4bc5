"""Where trips start and end."""

from dataclasses import dataclass

from perp_core.model.checks import Checks


@dataclass(frozen=True, slots=True)
class Place:
    """A landmark: a town, or any point that a trip starts from or ends at.

    `snap_km` is the straight distance from the point that was asked for to what stands in for it.
    """

    id: str
    name: str = ""
    lat: float | None = None
    lon: float | None = None
    population: int = 0
    snap_km: float = 0.0

    def __post_init__(self) -> None:
        with Checks(f"Place '{self.id}'") as check:
            check.require(isinstance(self.id, str) and self.id != "", "id must be some text.")
            check.coordinates(self.lat, self.lon)

    @property
    def label(self) -> str:
        return self.name or self.id
