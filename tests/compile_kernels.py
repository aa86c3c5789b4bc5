"""Fill the kernel cache: `python -m tests.compile_kernels`.

CI does this before the tests. Otherwise both workers and the dashboard's server compile the same kernels at
the same time.
"""

import gc

from perp_core import RealDay, learn_prices, simulate
from perp_core.network.examples import two_cars
from perp_core.simulation.stream import warm_up
from perp_core.strategies.registry import STRATEGIES
from perp_core.studies.scenario.scenario import Scenario


def compile_kernels():
    for strategy in STRATEGIES:
        warm_up(strategy)
        warm_up(strategy, day=RealDay.ordinary(adoption_percent=50))
    network, settings, request, future = two_cars()
    crowd = [request, request, *future]
    prices = learn_prices(network, [crowd], settings, kind="marginal")
    simulate(network, crowd, "ocp-price", settings, prices=prices)
    Scenario().with_values(vehicles=2).run("ocp")  # The road search.


if __name__ == "__main__":
    gc.disable()  # Numba makes millions of objects, and this process is short.
    compile_kernels()
