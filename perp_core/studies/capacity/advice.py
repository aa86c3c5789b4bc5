"""What the advisor answers."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any, Literal, Self

from perp_core.io.text import plural
from perp_core.model import Station
from perp_core.network.base import Network
from perp_core.results.amounts import amount, saving_phrase
from perp_core.results.difference import Difference, saved_a_trip
from perp_core.results.intervals import Interval, interval
from perp_core.strategies.registry import strategy_info
from perp_core.studies.capacity.conditions import Conditions
from perp_core.studies.capacity.costs import Costs, money
from perp_core.studies.capacity.effects import worth_h
from perp_core.studies.capacity.sites import Sites, Step
from perp_core.studies.scenario.scenario import Scenario

COLUMNS = (
    *("priority", "station", "name", "lat", "lon", "new_site"),
    *("ports_added", "power_kw", "ports_before", "cars_a_day", "stations_generated"),
)
_MONEY_COLUMNS = ("ports_made_faster", "grid_kw", "cost")


@dataclass(frozen=True)
class Site:
    """What to build at one place, where `station` then stands and `cars` stop on a mean day.

    It gets `ports` new ports, `faster` of its old ones are replaced, and its connection grows by `grid_kw`.
    `cost` is None where the budget is in ports.
    """

    station: Station
    ports: int
    ports_before: int
    cars: float
    faster: int = 0
    grid_kw: float = 0
    cost: float | None = None

    @property
    def is_new(self) -> bool:
        return self.ports_before == 0


@dataclass(frozen=True)
class Saving:
    """What a plan with some new `ports` does, as one `Difference` for each confirming day.

    `cars` is how many then stop at each station on a mean day.
    """

    ports: int
    effects: tuple[Difference, ...]
    cost: float | None = None
    cars: Mapping[str, float] = field(default_factory=dict, compare=False, repr=False)

    @property
    def hours(self) -> Interval:
        """Saved on a day, over the trips served with and without the ports."""
        return interval(effect.saved_h for effect in self.effects)

    @property
    def a_trip_min(self) -> Interval:
        """The same saving as minutes a trip."""
        return saved_a_trip(self.effects)

    @property
    def newly_served(self) -> Interval:
        return interval(effect.newly_served for effect in self.effects)

    @property
    def trips_gained(self) -> int:
        """The trips made possible on a mean day. A number that may be chance counts as none."""
        served = self.newly_served
        return 0 if served.verdict == "noise" else round(served.mean)

    @property
    def worth_h(self) -> float:
        return sum(worth_h(effect) for effect in self.effects)

    @property
    def is_clear(self) -> bool:
        """Whether it saves time that stands out from chance, as far as the days can tell."""
        return self.hours.mean > 0 and self.hours.verdict != "noise"

    def lead_over(self, other: Self) -> Interval:
        """The hours that this saves beyond `other`, paired by day."""
        return interval(
            own.saved_h - its.saved_h for own, its in zip(self.effects, other.effects, strict=True)
        )

    def lead_a_trip_over(self, other: Self) -> Interval:
        """The same lead as minutes a trip."""
        trips = sum(effect.compared for effect in self.effects) / len(self.effects)
        return self.lead_over(other).scaled(60 / max(trips, 1))

    def to_dict(self) -> dict[str, Any]:
        return {
            "ports": self.ports,
            **({} if self.cost is None else {"cost": self.cost}),
            "saved_a_trip_min": self.a_trip_min.to_dict(),
            "saved_h": self.hours.to_dict(),
            "newly_served": self.newly_served.to_dict(),
            "days": [effect.before_and_after() for effect in self.effects],
        }


@dataclass(frozen=True)
class Rival:
    """A simple way to spend the same budget. `rule` says how exactly."""

    name: str
    label: str
    rule: str
    saved: Saving


@dataclass(frozen=True)
class Check:
    """What the whole proposal saves under some conditions."""

    under: Conditions
    saved: Saving

    @property
    def verdict(self) -> Literal["holds", "unclear", "fails"]:
        """A proposal holds if it clearly serves more trips, or clearly saves time and serves no fewer."""
        hours = self.saved.hours
        if self.saved.trips_gained > 0:
            return "holds"
        if self.saved.trips_gained < 0:
            return "unclear" if self.saved.is_clear else "fails"
        if self.saved.is_clear:
            return "holds"
        return "unclear" if hours.verdict == "noise" and hours.low != hours.high else "fails"

    def to_dict(self) -> dict[str, Any]:
        return {"under": self.under.to_dict(), "verdict": self.verdict} | self.saved.to_dict()


@dataclass(frozen=True, eq=False, kw_only=True)
class Advice:
    """A proposal for a scenario's network, with `sites` in the order they were first chosen.

    `budget` is in dollars where there are `costs`, and otherwise in ports. `curve` is the confirmed saving of
    ever more of the plan, `under` the conditions that were asked for. `checks` are the whole plan's savings
    under those and others. `confirmation` tells a reader which days were used.
    """

    scenario: Scenario
    budget: float
    sites: tuple[Site, ...]
    curve: tuple[Saving, ...]
    rivals: tuple[Rival, ...]
    under: Conditions
    checks: tuple[Check, ...]
    seeds: tuple[int, ...]
    independent: bool
    confirmation: str
    choices: Sites = field(repr=False)
    plan: tuple[Step, ...] = field(repr=False)

    @property
    def network(self) -> Network:
        """The network as it is today."""
        return self.choices.network

    @property
    def power_kw(self) -> float:
        return self.choices.power_kw

    @property
    def costs(self) -> Costs | None:
        return self.choices.costs

    @property
    def saved(self) -> Saving:
        """The whole proposal's saving."""
        return self.curve[-1]

    @property
    def cost(self) -> float | None:
        """The proposal's cost in dollars, which never exceeds the budget. None for a budget in ports."""
        return self.saved.cost

    @property
    def grid_kw(self) -> float:
        """The new grid power that it needs."""
        return sum(site.grid_kw for site in self.sites)

    @property
    def cost_per_hour(self) -> float | None:
        """The cost for each hour saved in the chargers' life, if any clearly is."""
        if not (self.costs and self.saved.is_clear):
            return None
        return self.costs.per_hour_saved(self.cost or 0, self.saved.hours.mean)

    @property
    def payback_years(self) -> float | None:
        """How long the time saved takes to be worth the cost, if any clearly is saved."""
        if not (self.costs and self.saved.is_clear):
            return None
        return self.costs.payback_years(self.cost or 0, self.saved.hours.mean)

    @property
    def pays_up_to(self) -> float | None:
        """The cost at the curve's point where time saved is worth the most beyond it: 0 if none pays."""
        if not (costs := self.costs):
            return None
        gains = {
            point.cost: costs.lifetime_value(point.hours.mean) - point.cost
            for point in self.curve
            if point.cost and point.is_clear
        }
        return max((cost for cost in gains if gains[cost] >= 0), key=gains.__getitem__, default=0)

    def built(self) -> Network:
        """The network with the proposal carried out, for `Scenario.run(strategy, network=...)`."""
        return self.choices.built(self.plan)

    def times(self, rival: Rival) -> float | None:
        """The proposal's hours as a multiple of a rival's, if both clearly save time and serve as many."""
        own, its = self.saved, rival.saved
        gap = interval(a.newly_served - b.newly_served for a, b in zip(own.effects, its.effects, strict=True))
        alike = round(gap.mean) == 0 or (self.under.day.is_disturbed and gap.verdict == "noise")
        return own.hours.mean / its.hours.mean if own.is_clear and its.is_clear and alike else None

    def summary(self) -> str:
        """One sentence for people."""
        if not self.sites:
            if self.costs:
                return f"Nothing that {money(self.budget)} can buy was found to save time on these trips."
            return "No new port would save any time on these trips."
        saved, served = self.saved.hours, self.saved.trips_gained
        what = plural(self.saved.ports, "port")
        text = f"With {strategy_info(self.under.strategy).label}, "
        text += f"spending {money(self.cost or 0)}" if self.costs else f"adding {what}"
        text += f" at {plural(len(self.sites), 'site')}"
        if served > 0:
            text += f" makes {plural(served, 'more trip')} a day possible, and for the others"
        text += f" {saving_phrase(self.saved.a_trip_min, loses='costs')}"
        if saved.verdict == "noise" or saved.mean == 0:
            return f"{text}."
        if self.costs:
            text += f", or {amount(abs(60 * saved.mean))} of travel a day"
        if self.rivals and (times := self.times(self.rivals[0])):
            same = "money saves" if self.costs else "ports save"
            text += f", {times:.1f} times what the same {same} at the busiest stations"
        return f"{text}."

    def rows(self) -> list[dict[str, Any]]:
        """The proposal, one row a site: the columns of its CSV and the properties of its GeoJSON."""
        rows = []
        for priority, site in enumerate(self.sites, 1):
            where = site.station.id, site.station.label, site.station.lat, site.station.lon, site.is_new
            what = site.ports, self.power_kw, site.ports_before, round(site.cars, 1), self.network.generated
            price = site.faster, site.grid_kw, site.cost
            rows.append(dict(zip(self.columns, (priority, *where, *what, *price), strict=False)))
        return rows

    @property
    def columns(self) -> tuple[str, ...]:
        return (*COLUMNS, *_MONEY_COLUMNS) if self.costs else COLUMNS

    def to_dict(self) -> dict[str, Any]:
        """The JSON of `perp capacity --ports` and `--budget`."""
        names = ("cost", "grid_kw", "cost_per_hour", "payback_years", "pays_up_to")
        priced = {name: getattr(self, name) for name in names}
        return {
            "budget": self.budget,
            "power_kw": self.power_kw,
            **(priced | {"costs": asdict(self.costs)} if self.costs else {}),
            "sites": self.rows(),
            "under": self.under.to_dict(),
            "saved": self.saved.to_dict(),
            "curve": [point.to_dict() for point in self.curve],
            "rivals": {
                rival.name: rival.saved.to_dict()
                | {"rule": rival.rule, "advisor_lead_h": self.saved.lead_over(rival.saved).to_dict()}
                for rival in self.rivals
            },
            "checks": [check.to_dict() for check in self.checks],
            "seeds": list(self.seeds),
            "independent": self.independent,
            "confirmation": self.confirmation,
        }
