"""Make the prices and the runs that ship for the dashboard's scenarios: `python -m data.prepare`."""

from collections.abc import Sequence

from dashboard.shared import shipped
from dashboard.shared.presets import PRESETS, WHOLE_DAY
from perp_core.io.prices_file import save_prices
from perp_core.io.run_file import save_run
from perp_core.model import Request, Settings
from perp_core.network.base import Network
from perp_core.planning.prices.marginal import learning_rules
from perp_core.simulation.pricing import FORECAST_DAYS, learn_prices
from perp_core.studies.scenario.price_cache import SHIPPED, file_name


def wanted() -> dict[str, tuple[Network, Sequence[Sequence[Request]], Settings]]:
    """Each file of prices that should ship, with what they are learnt from."""
    files = {}
    for scenario in (preset.scenario for preset in PRESETS if preset.planner == WHOLE_DAY):
        network, rules = scenario.network(), learning_rules(scenario.settings)
        days = scenario.travel.forecast_days(network, FORECAST_DAYS)
        files[file_name(network, days, rules, "marginal")] = network, days, rules
    return dict(files)


def main() -> None:
    """Write the files, and remove those that are out of date."""
    files = wanted()
    SHIPPED.mkdir(exist_ok=True)
    for name, source in files.items():
        save_prices(learn_prices(*source, kind="marginal"), SHIPPED / name)
        print(f"Wrote {name}.")
    for old in SHIPPED.iterdir():
        if old.name not in files:
            old.unlink()
    shipped.FOLDER.mkdir(exist_ok=True)
    for strategy, scenario in shipped.scenarios().items():
        save_run(scenario.run(strategy), shipped.file_of(strategy))
        print(f"Wrote {shipped.file_of(strategy).name}.")


if __name__ == "__main__":
    main()
