"""The paper's evaluation as one page, each figure at one port a station and at the real ports."""

from collections.abc import Callable
from typing import Any, NamedTuple

from perp_core.io.text import plural
from perp_core.network.base import Network
from perp_core.report.charts.sweep import Series, sweep_chart
from perp_core.report.charts.theme import PARTS
from perp_core.report.pages.page import Block, Page, bullets, chart, columns, table
from perp_core.report.provenance import add_sources, notices
from perp_core.report.tables import TextTable
from perp_core.results.figures import Figures
from perp_core.results.intervals import interval
from perp_core.strategies.registry import STRATEGIES
from perp_core.studies.paper import PORTS, Reproduction

_DASHES = ("solid", "dash", "dashdot", "dot")
_AXES = {
    "vehicles": "Cars",
    "distance_km": "Trip length (km)",
    "accuracy": "Predictor accuracy (%)",
    "lcb": "Charge up to (LCB, %)",
    "slot_min": "Timeslot (min)",
}


class _Line(NamedTuple):
    experiment: str
    labels: dict[str, Any]
    name: str = ""
    dash: str = "solid"


class _Measure(NamedTuple):
    """`of` takes a run and the run that it is set against, if any."""

    title: str
    of: Callable[[Figures, Figures], float]
    log: bool = False


_TOTAL = _Measure("Total travel time (h)", lambda run, _: run.total_min / 60)
_SAVED = _Measure(
    "Minutes a car saved on OCP", lambda run, base: base.a_trip("total_min") - run.a_trip("total_min")
)
_QUERY = _Measure(
    "CPU ms a trip", lambda run, _: 1000 * (run.cpu_s or 0) / (run.served + run.unserved), log=True
)
_ROWS = _Measure("Rows in the routing table", lambda run, _: run.routing_rows or 0)
_RELATIVE = _Measure(
    "Time against 50, 75, 100 (%)",
    lambda run, base: 100 * (run.a_trip("total_min") / (base.a_trip("total_min") or 1) - 1),
)


def _extra(part: str) -> _Measure:
    title = f"{PARTS[part].label}: h more than OCP"
    return _Measure(title, lambda run, base: (getattr(run, part) - getattr(base, part)) / 60)


def paper_page(study: Reproduction, network: Network) -> Page:
    """The claims first, then a section for each experiment."""
    page = Page("The paper's evaluation", _lead(study), [*notices(network), *_warnings(study)])
    steady = f"{study.sweeps['slots'].base.travel.vehicles:,} cars, 2 a minute"
    fixed = f"{steady}, on trips of {study.sweeps['slots'].base.travel.distance_km:g} km (SDS)."
    cars, distance = _strategies(study, "cars"), _strategies(study, "distance")
    ahead = [*_strategies(study, "heuristics")[1:], *_lookaheads(study, "lookahead")]
    ocp, lcb = _Line("heuristics", {"strategy": "ocp"}), _strategies(study, "lcb")

    page.section("The paper's claims, and ours", table(*claims_table(study)), _reading(study))
    page.section(
        "Number of cars", "The rush between the cities (RDS).", _pair(study, "vehicles", cars, _TOTAL)
    )
    page.section(
        "Lookahead",
        "The same rush, choosing among equally fast paths. Above zero is faster than OCP.",
        _pair(study, "vehicles", ahead, _SAVED, ocp),
    )
    page.section(
        "Where lookahead changes the time",
        *(
            _pair(study, "vehicles", ahead, _extra(part), ocp)
            for part in ("charge_min", "wait_min", "drive_min")
        ),
    )
    page.section(
        "Trip length", f"{steady}, between random towns (SDS).", _pair(study, "distance_km", distance, _TOTAL)
    )
    accuracy = study.sweeps["accuracy"]
    blind = _Line("accuracy", {"strategy": "ocp", "lookahead": accuracy.grid["lookahead"][0]})
    page.section(
        "Predictor accuracy",
        f"The rush with {accuracy.base.travel.vehicles:,} cars, over {plural(len(accuracy.seeds), 'seed')}.",
        _pair(study, "accuracy", _lookaheads(study, "accuracy"), _SAVED, blind),
    )
    page.section(
        "Charge levels (LCB)",
        f"{fixed} The routing table is what the paper's Algorithm 1 would keep; PERP stores none.",
        _pair(study, "lcb", lcb, _RELATIVE, _Line("lcb", {"lcb": study.sweeps["lcb"].base.settings.lcb})),
        _pair(study, "lcb", lcb, _ROWS),
    )
    page.section("Timeslot length", fixed, _pair(study, "slot_min", _strategies(study, "slots"), _TOTAL))
    page.section(
        "Query time",
        "Measured as this report was run. The paper has about 2,000 ms for OCP, and over 30,000 for CSDB.",
        _pair(study, "vehicles", cars[:-1], _QUERY),
        _pair(study, "vehicles", ahead, _QUERY),
        _pair(study, "distance_km", [*distance[:-1], *_lookaheads(study, "distance ahead")], _QUERY),
        _pair(study, "lcb", lcb, _QUERY._replace(log=False)),
    )
    page.section("The strategies", bullets(_glossary(study)))
    return add_sources(page, network)


def claims_table(study: Reproduction) -> TextTable:
    """A row for each claim."""
    rows = [
        [
            claim.text,
            f"{claim.paper:g}{'' if claim.unit == '%' else ' '}{claim.unit}",
            *(ours.text(claim.unit, 1).removesuffix(" (one seed)") for ours in claim.ours.values()),
        ]
        for claim in study.claims()
    ]
    return TextTable(["Claim", "Paper", *PORTS.values()], rows)


def _lead(study: Reproduction) -> str:
    claim, over_apps = study.claims()[0], study.claims()[-2]
    one, real, one_apps, real_apps = (
        f"{abs(ours.mean):.1f}% {'less' if ours.mean >= 0 else 'more'}"
        for ours in (*claim.ours.values(), *over_apps.ours.values())
    )
    return (
        f"With one port a station, as in the paper, booking (OCP) takes {one} time than CSDB-style routing, "
        f"and with the real ports {real}. The paper reports {claim.paper:g}% less. "
        f"Against today's apps, which the paper does not have, it takes {one_apps} and {real_apps}."
    )


def _reading(study: Reproduction) -> str:
    seeds = len(study.sweeps["cars"].seeds)
    noise = (
        f"Figures are means over {seeds} seeds, with 95% intervals."
        if seeds > 1
        else "These figures are from one seed, so small ones may be noise: --seeds 3 adds 95% intervals."
    )
    return (
        f"A negative saving is a loss. {noise} The paper's stations and trip shares are not public, "
        "so this repeats its method and not its data. Its figures for the rush are at 4,000 cars."
    )


def _warnings(study: Reproduction) -> list[str]:
    worst = max(run.unserved / (run.served + run.unserved) for run in study.results.values())
    gaps = f"Up to {worst:.1%} of a run's trips cannot be made on these stations. Times cover the others."
    return ["The trips are generated.", *([gaps] if worst else [])]


def _glossary(study: Reproduction) -> list[str]:
    used = {name for sweep in study.sweeps.values() for name in sweep.strategies}
    infos = (info for name, info in STRATEGIES.items() if name in used)
    return [f"{info.full_label}: {info.description}" for info in infos]


def _name(strategy: str) -> str:
    """The paper's term where it has one, so that the charts can be held against the paper's."""
    info = STRATEGIES[strategy]
    return info.paper_name or info.label


def _strategies(study: Reproduction, experiment: str) -> list[_Line]:
    return [
        _Line(experiment, {"strategy": name}, _name(name)) for name in study.sweeps[experiment].strategies
    ]


def _lookaheads(study: Reproduction, experiment: str) -> list[_Line]:
    lookaheads = sorted(study.sweeps[experiment].grid["lookahead"], reverse=True)
    return [
        _Line(experiment, {"strategy": "ocp-po", "lookahead": n}, f"OCP-PO({n})", dash)
        for n, dash in zip(lookaheads, _DASHES, strict=False)
    ]


def _pair(
    study: Reproduction, axis: str, lines: list[_Line], measure: _Measure, base: _Line | None = None
) -> Block:
    """One chart for each kind of ports, side by side. Runs are set against `base` seed by seed."""
    x = study.sweeps[lines[0].experiment].grid[axis]

    def values(line: _Line, **at: Any) -> list[float]:
        own, other = (study.runs(each.experiment, **(at | each.labels)) for each in (line, base or line))
        return [measure.of(*pair) for pair in zip(own, other, strict=True)]

    charts = []
    for one_port, caption in PORTS.items():
        series = [
            Series(
                line.labels["strategy"],
                [interval(values(line, one_port=one_port, **{axis: value})) for value in x],
                line.name,
                line.dash,
            )
            for line in lines
        ]
        figure = sweep_chart(x, series, _AXES[axis], measure.title)
        if measure.log:
            figure.update_yaxes(type="log", dtick="D2", minorloglabels="complete")
        charts.append(chart(figure, caption))
    return columns(*charts)
