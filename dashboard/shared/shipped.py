"""The runs of the opening scenario, which ship with PERP so that the first pages need no planning.

`python -m data.prepare` plans them, and a test plans them again to see that they are current.
"""

from dataclasses import replace
from functools import cache
from pathlib import Path

from dashboard.shared.presets import OPENING, WHOLE_DAY
from perp_core.files import BUILTIN_DATA
from perp_core.io.run_file import load_run
from perp_core.model import InputError
from perp_core.results.run import Run
from perp_core.studies.scenario.scenario import Scenario, without_ignored

FOLDER = BUILTIN_DATA / "runs"
NOTE = "The opening scenario was planned in advance, so its planning times are another machine's."


@cache
def scenarios() -> dict[str, Scenario]:
    """Each strategy that has a shipped run, and the scenario of that run."""
    return {name: without_ignored(OPENING, name) for name in (WHOLE_DAY, "live", "csdb")}


def file_of(strategy: str) -> Path:
    """Where a strategy's run is."""
    return FOLDER / f"{strategy}.perp"


def has_run(scenario: Scenario, strategy: str) -> bool:
    """Whether this run ships. The scenario must be without what the strategy ignores."""
    return scenarios().get(strategy) == scenario


def run_of(scenario: Scenario, strategy: str) -> Run | None:
    """The shipped run, on the real network. None where there is none, or where its file is damaged."""
    if not has_run(scenario, strategy):
        return None
    try:
        run = load_run(file_of(strategy))
    except InputError:
        return None
    return replace(run, network=scenario.network(), notes=(*run.notes, NOTE))
