"""The base of the strategies that have no slots, and so no set of equally fast paths to choose among."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

from perp_core.model import ChargingPath, Request


class OnePath(ABC):
    """Its only alternative is its choice. Others may be as fast, so the list is not called complete."""

    @abstractmethod
    def choose(self, request: Request, predicted: Sequence[Request]) -> ChargingPath | None:
        """The path for one request, or None where there is none."""

    def alternatives(self, request: Request) -> tuple[list[ChargingPath], bool]:
        path = self.choose(request, ())
        return ([path], False) if path else ([], True)
