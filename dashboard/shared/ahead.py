"""What is worked out before anybody asks for it."""

from collections.abc import Callable
from functools import partial

from dashboard.shared import background, work
from dashboard.shared.maps.backdrop import backdrop
from dashboard.shared.maps.geography import Geography
from dashboard.shared.presets import NEXT_DRIVERS, OPENING, WHOLE_DAY
from dashboard.shared.replay.show import replay_files
from perp_core.studies.scenario.scenario import Scenario


def jobs(scenario: Scenario, planner: str) -> list[Callable[[], object]]:
    """Jobs for the runs that Rush hour, Compare and the tour open on, and for the first move of a slider."""
    replays = [partial(_replay, scenario, strategy) for strategy in (planner, "live", "csdb")]
    if scenario != OPENING:  # Planning its run has made it ready.
        return [*replays]
    return [partial(work.get_ready, scenario, planner), partial(work.compile_planner, NEXT_DRIVERS), *replays]


def start_with_the_server() -> None:
    """Begin on the opening page while the first browser is still starting."""

    def opening() -> None:
        backdrop(Geography(work.network_of(OPENING)))
        work.run_of(OPENING, WHOLE_DAY)
        work.compile_planner(WHOLE_DAY)

    background.submit([opening], lambda: True)


def _replay(scenario: Scenario, strategy: str) -> None:
    replay_files(work.run_of(scenario, strategy))
