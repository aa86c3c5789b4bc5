"""What a driver asks for."""

from dataclasses import dataclass, field

from perp_core.model.checks import MAX_MINUTE, Checks
from perp_core.model.vehicle import Vehicle


@dataclass(frozen=True, slots=True)
class Request:
    """One trip. `origin` and `destination` are each a place's id or name, or 'lat, lon'."""

    origin: str
    destination: str
    depart_min: int = 0
    vehicle: Vehicle = field(default_factory=Vehicle)
    soc_percent: float = 100.0
    id: str = "trip"

    def __post_init__(self) -> None:
        with Checks(f"Trip '{self.id}'") as check:
            check.whole("depart_min", self.depart_min, 0, MAX_MINUTE)
            check.number("soc_percent", self.soc_percent, 0, 100)

    @property
    def start_wh(self) -> int:
        return self.vehicle.wh_at(self.soc_percent)
