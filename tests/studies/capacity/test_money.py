import json
import random
from collections import Counter
from dataclasses import replace

import pytest

from perp_core import Costs, InputError, advise, save_advice
from perp_core.io.candidate_sites import Candidate
from perp_core.model import Place, PortGroup, Station
from perp_core.network.explicit import ExplicitNetwork
from perp_core.report.tables.advice import findings, sites_table
from perp_core.studies.capacity.advisor import completed
from perp_core.studies.capacity.costs import money
from perp_core.studies.capacity.sites import Sites, Step
from tests.studies.capacity import planted

PORT = 120_000


def test_the_default_prices_add_up_to_the_published_totals():
    costs = Costs()
    assert 104_443 <= costs.of_works(1, 0, 150, 150) == PORT <= 124_665
    assert costs.site_cost + costs.of_works(6, 0, 350, 6 * 350) == 1_728_000


@pytest.mark.parametrize(
    ("dollars", "text"),
    [(28.2, "$28.20"), (0, "$0"), (120_000, "$120,000"), (999_999.9, "$1 million"), (1e7, "$10 million")],
)
def test_money_is_written_plainly(dollars, text):
    assert money(dollars) == text


def sites_of(cap=None, candidates=(), costs=None):
    station = Station("s", (PortGroup(2, 50), PortGroup(2, 150)), site_power_kw=cap)
    return Sites(ExplicitNetwork([station], [Place("A")], {}), candidates, 150, costs or Costs())


@pytest.mark.parametrize(
    ("cap", "kinds", "cost", "cap_after"),
    [
        (None, ["port"], PORT, None),
        (None, ["faster"], 2 * 60_000 + 200 * 200, None),
        (200, ["port"], PORT, 350),
        (200, ["power"], 150 * 200, 350),
        (200, ["power", "power"], 200 * 200, 400),
        (500, ["port"], 90_000 + 50 * 200, 550),
    ],
)
def test_each_step_pays_for_the_grid_power_that_it_needs(cap, kinds, cost, cap_after):
    (works,) = sites_of(cap).works([Step(0, kind) for kind in kinds]).values()
    assert (works.cost, works.station.site_power_kw) == (cost, cap_after)


def test_any_steps_cut_to_a_budget_stay_within_it():
    draw = random.Random(1)
    for _ in range(100):
        costs = Costs(port_cost=draw.uniform(1, 5e4), grid_cost_per_kw=draw.uniform(0, 300))
        candidates = (Candidate(Place("near"), 1_000.5, 2), Candidate(Place("far")))
        sites, budget = sites_of(draw.choice([None, 120, 900]), candidates, costs), draw.uniform(0, 2e6)
        steps = [Step(draw.randrange(3), draw.choice(["port", "faster", "power"])) for _ in range(30)]
        plan = sites.within(budget, steps)
        assert sites.cost(plan) <= budget
        assert len(sites.works(plan)) == len({step.site for step in plan})
        assert Counter(plan)[Step(1)] <= 2


def test_a_completed_draft_is_the_whole_advice(tmp_path):
    draft, whole = (advise(planted.queue(tmp_path), budget=5e5, quick=True, draft=it) for it in (True, False))
    assert (len(draft.curve), len(draft.checks), draft.summary()) == (1, 1, whole.summary())
    assert completed(draft, quick=True).to_dict() == whole.to_dict()


@pytest.mark.parametrize(("budget", "ports"), [(PORT - 1, 0), (PORT, 1), (500_000, 4)])
def test_no_plan_exceeds_its_budget(tmp_path, budget, ports):
    advice = advise(planted.queue(tmp_path), budget=budget, quick=True)

    assert (advice.saved.ports, advice.cost) == (ports, ports * PORT)
    assert sum(row["cost"] for row in advice.to_dict()["sites"]) == advice.to_dict()["cost"] <= budget
    assert advice.summary().startswith(
        "With Plain booking, spending" if ports else "Nothing that $119,999 can buy"
    )


def test_a_cheap_fix_beats_a_dear_one_that_saves_more(tmp_path):
    """Either site closes the desert, and Lafayette is the quicker way."""

    def chosen(lafayette, remington):
        path = tmp_path / f"sites-{lafayette}.csv"
        rows = f"Lafayette,40.417,-86.823,{lafayette}\nRemington,40.765,-87.05,{remington}"
        path.write_text(f"name,lat,lon,site_cost\n{rows}")
        advice = advise(planted.desert(tmp_path), budget=1_000_000, new_sites=path, quick=True)
        assert advice.saved.newly_served.mean == 6
        return advice.sites[0].station.name

    assert chosen(800_000, 10_000) == "Remington"
    assert chosen(10_000, 800_000) == "Lafayette"


def test_more_site_power_beats_more_ports_where_ports_stand_idle(tmp_path):
    roads = [("A", "capped", "B", 8, 60)]
    scenario = planted.scenario_of(tmp_path, roads, more={"capped": {"site_power_kw": 150}})
    advice = advise(scenario, budget=PORT, quick=True)

    (site,) = advice.sites
    assert (site.ports, site.station.site_power_kw) == (0, 150 + site.grid_kw)
    assert "More site power" in sites_table(advice).rows[0]
    assert advice.saved.hours.mean > advise(scenario, ports=1, quick=True).saved.hours.mean > 0


def test_faster_ports_beat_more_ports_where_ports_are_slow(tmp_path):
    scenario = planted.scenario_of(tmp_path, [("A", "slow", "B", 4, 60)], more={"slow": {"power_kw": 20}})
    advice = advise(scenario, budget=4 * 86_000, quick=True)

    (site,) = advice.sites
    assert (site.ports, site.faster, site.station.power_kw) == (0, 4, 150)
    assert advice.saved.hours.mean > advise(scenario, ports=2, quick=True).saved.hours.mean > 0


@pytest.fixture(scope="module")
def advice(tmp_path_factory):
    return advise(planted.queue(tmp_path_factory.mktemp("queue")), budget=12 * PORT)


def valued(advice, **values):
    return replace(advice, choices=replace(advice.choices, costs=Costs(**values)))


def test_cost_for_each_hour_and_payback_follow_from_the_hours(advice):
    advice = valued(advice, value_of_time=20, days_a_year=50, years=8)
    hours_a_year = advice.saved.hours.mean * 50
    assert advice.cost_per_hour == pytest.approx(advice.cost / (hours_a_year * 8))
    assert advice.payback_years == pytest.approx(advice.cost / (hours_a_year * 20))


def test_the_next_dollar_stops_paying_where_the_curve_flattens(advice):
    first, second = advice.curve[:2]
    slope = (second.hours.mean - first.hours.mean) / (second.cost - first.cost)
    just_too_little = valued(advice, value_of_time=0.99 / (slope * 300))

    assert just_too_little.pays_up_to == first.cost
    assert f"stops paying at about {money(first.cost)}" in findings(just_too_little)[0]
    assert valued(advice, value_of_time=1.01 / (slope * 300)).pays_up_to == second.cost
    assert valued(advice, value_of_time=1e6).pays_up_to == advice.cost
    worthless = valued(advice, value_of_time=0)
    assert (worthless.pays_up_to, worthless.payback_years) == (0, None)
    assert findings(worthless)[0].startswith(f"Not even the first {money(first.cost)} pays back")


def test_the_busiest_stations_get_the_same_money(advice):
    (busiest,) = advice.rivals
    assert advice.cost <= busiest.saved.cost == advice.budget


def test_the_built_network_gives_the_confirmed_hours(advice):
    before, after = (advice.scenario.run("ocp", network=each) for each in (advice.network, advice.built()))
    assert before.totals().total_min - after.totals().total_min == advice.saved.effects[0].saved_min.mean


def test_it_is_saved_by_the_ending_of_the_name(advice, tmp_path):
    save_advice(advice, tmp_path / "plan.geojson")
    (feature,) = json.loads((tmp_path / "plan.geojson").read_text("utf-8"))["features"]
    assert feature["properties"]["cost"] == advice.cost
    with pytest.raises(InputError, match=r"\.html, \.geojson, \.csv"):
        save_advice(advice, tmp_path / "plan.pdf")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "either a budget"),
        ({"budget": 1e6, "ports": 2}, "either a budget"),
        ({"budget": float("nan")}, "budget .dollars. must be"),
        ({"ports": 2, "costs": Costs()}, "costs need a budget"),
        ({"ports": 2, "strategy": "lvie"}, "Did you mean live"),
    ],
)
def test_a_bad_question_is_refused(tmp_path, options, message):
    with pytest.raises(InputError, match=message):
        advise(planted.queue(tmp_path), **options)
