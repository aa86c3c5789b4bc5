"""What is worked out before anybody asks for it."""

from collections.abc import Callable
from functools import partial

from dashboard.shared import background, work
from dashboard.shared.maps.backdrop import backdrop
from dashboard.shared.maps.geography import Geography
from dashboard.shared.presets import OPENING, WHOLE_DAY
from dashboard.shared.replay.show import replay_files
from perp_core.studies.scenario.scenario import Scenario


def replays(scenario: Scenario, planner: str) -> list[Callable[[], object]]:
    """Jobs for the runs that Rush hour, Compare and the tour open on, ready to be replayed."""
    return [partial(_replay, scenario, strategy) for strategy in (planner, "live", "csdb")]


def start_with_the_server() -> None:
    """Begin on the opening page while the first browser is still starting."""

    def opening() -> None:
        backdrop(Geography(work.network_of(OPENING)))
        work.run_of(OPENING, WHOLE_DAY)

    background.submit([opening], lambda: True)


def _replay(scenario: Scenario, strategy: str) -> None:
    replay_files(work.run_of(scenario, strategy))
