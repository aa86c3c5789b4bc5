"""Every strategy by name. The command line and the dashboard both read this."""

from perp_core.model.errors import unknown
from perp_core.strategies.base import CHOOSING, PREDICTING, WITHOUT_SLOTS, StrategyInfo
from perp_core.strategies.csdb import Csdb
from perp_core.strategies.live import Live
from perp_core.strategies.no_wait import NoWait
from perp_core.strategies.ocp import Ocp
from perp_core.strategies.ocp_empty import OcpEmpty
from perp_core.strategies.ocp_full import OcpFull
from perp_core.strategies.ocp_least_charge import OcpLeastCharge
from perp_core.strategies.ocp_least_unused import OcpLeastUnused
from perp_core.strategies.ocp_price import OcpPrice
from perp_core.strategies.ocp_proactive import OcpProactive
from perp_core.strategies.uncoordinated import Uncoordinated

# Colours are from the Okabe-Ito and Tol palettes, which colour-blind readers can tell apart.
_ALL = (
    StrategyInfo(
        "ocp",
        "Plain booking",
        "OCP",
        "Each driver books the ports of their fastest route on leaving.",
        "#0072B2",
        Ocp,
    ),
    StrategyInfo(
        "ocp-po",
        "Considerate booking",
        "OCP-PO",
        "Of equally fast routes, books the one that least delays the next few drivers.",
        "#009E73",
        OcpProactive,
        ignores=frozenset(),
    ),
    StrategyInfo(
        "ocp-price",
        "Look-ahead booking",
        "",
        "Books a fast route that spares the ports which a forecast of the whole day expects to be scarce.",
        "#AA4499",
        OcpPrice,
        uses_prices=True,
        ignores=PREDICTING,
    ),
    StrategyInfo(
        "ocp-f",
        "Full-charge booking",
        "OCP-F",
        "Books the fastest route that charges to full at every stop.",
        "#56B4E9",
        OcpFull,
        ignores=CHOOSING | {"lcb"},
    ),
    StrategyInfo(
        "ocp-oc",
        "Short-charge booking",
        "OCP-OC",
        "Of equally fast routes, books the one with the least time at the plug.",
        "#999933",
        OcpLeastCharge,
        ignores=PREDICTING,
    ),
    StrategyInfo(
        "ocp-ocs",
        "Power-matched booking",
        "OCP-OCS",
        "Of equally fast routes, books the one that best leaves powerful chargers to cars that can use them.",
        "#CC79A7",
        OcpLeastUnused,
        ignores=PREDICTING,
    ),
    StrategyInfo(
        "csdb",
        "Shared plans",
        "CSDB-style",
        "Nobody books. Drivers announce their stops, avoid the queues they foresee, and replan at each stop.",
        "#E69F00",
        Csdb,
        ports="queue",
        sees="announcements",
        ignores=WITHOUT_SLOTS,
    ),
    StrategyInfo(
        "live",
        "Today's apps",
        "",
        "Nobody books. Drivers see the free ports and the queues as they are now, and replan at each stop.",
        "#D55E00",
        Live,
        ports="queue",
        sees="lines",
        ignores=WITHOUT_SLOTS | {"adoption_percent", "grace_min"},
    ),
    StrategyInfo(
        "uncoordinated",
        "No live data (worst case)",
        "",
        "Drivers plan as if stations were empty, then queue however long it takes.",
        "#882255",
        Uncoordinated,
        ports="queue",
    ),
    StrategyInfo(
        "ocp-empty",
        "Empty stations",
        "",
        "Each car has the stations to itself. Any time above this is delay from crowding.",
        "#8C96A0",
        OcpEmpty,
        ports="unlimited",
        ignores=CHOOSING | {"adoption_percent", "grace_min"},
    ),
    StrategyInfo(
        "no-wait",
        "No waiting",
        "B&B-NW",
        "No queues, no timeslots and any amount of charge. On an ideal day no trip can be faster.",
        "#5B6470",
        NoWait,
        ports="unlimited",
        ignores=CHOOSING | {"adoption_percent", "grace_min"},
    ),
)

STRATEGIES = {info.name: info for info in _ALL}


def strategy_info(name: str) -> StrategyInfo:
    """The entry for a name; an unknown one raises an InputError with near names."""
    if name not in STRATEGIES:
        raise unknown("strategy", name, STRATEGIES)
    return STRATEGIES[name]
