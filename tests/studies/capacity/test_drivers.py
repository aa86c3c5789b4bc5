"""Capacity results for other drivers and days than `ocp` on an ideal one."""

from dataclasses import replace

import pytest

from perp_core import InputError, advise, booking_worth
from perp_core.results.figures import Figures
from perp_core.results.intervals import interval
from perp_core.studies.capacity.advice import Check
from perp_core.studies.capacity.booking_worth import BookingWorth, Lead
from perp_core.studies.capacity.bottlenecks import find_bottlenecks
from perp_core.studies.capacity.changes import AddPorts, Close, changed
from perp_core.studies.capacity.conditions import Conditions
from perp_core.studies.capacity.effects import effect_of
from perp_core.studies.capacity.headroom import find_headroom
from perp_core.studies.capacity.outages import worst_outages
from perp_core.studies.capacity.what_if import what_if
from tests.studies.capacity import planted


def plain_effect(scenario, strategy, changes):
    network = changed(scenario.network(), changes)[0]
    return effect_of(scenario.run(strategy), scenario.run(strategy, network=network))


@pytest.mark.parametrize(
    ("strategy", "values", "label"),
    [
        ("live", {"day": "ordinary"}, "Today's apps, ordinary day"),
        (
            "ocp",
            {"adoption_percent": 40, "no_show_percent": 9},
            "Plain booking (40% take part), disturbed day",
        ),
    ],
)
def test_every_question_follows_the_strategy_and_the_day(tmp_path, strategy, values, label):
    scenario, changes = planted.queue(tmp_path, **values), [AddPorts("narrow", 2)]
    tried = what_if(scenario, changes, strategy=strategy)
    advice = advise(scenario, ports=2, strategy=strategy, quick=True)
    outages = worst_outages(scenario, 2, strategy=strategy)
    headroom = find_headroom(scenario, 600, strategy=strategy)

    assert tried.effect == advice.saved.effects[0] == plain_effect(scenario, strategy, changes)
    assert advice.saved.effects[2] == plain_effect(scenario.with_values(seed=3), strategy, changes)
    assert [check.under for check in advice.checks] == [advice.under, Conditions()]
    assert (
        advice.checks[1].saved.effects[0]
        == plain_effect(planted.queue(tmp_path), "ocp", changes)
        != tried.effect
    )
    worst = outages.outages[0]
    assert worst.effect == plain_effect(scenario, strategy, [Close(worst.station.id)])
    assert headroom.today.p95_wait_min == Figures.of(scenario.run(strategy)).p95_wait_min
    assert {each.to_dict()["under"]["label"] for each in (tried, advice, outages, headroom)} == {label}


def test_a_stranded_car_counts_as_unserved(tmp_path):
    before, after = (planted.queue(tmp_path, energy_noise_percent=noise).run("live") for noise in (0, 60))
    totals = after.totals()
    assert totals.stranded > 0
    assert effect_of(before, after).newly_served == -totals.stranded - totals.unserved


def test_bottlenecks_are_those_of_an_ideal_day_and_say_so(tmp_path):
    found = find_bottlenecks(planted.queue(tmp_path, day="ordinary", adoption_percent=50)).to_dict()
    assert found == find_bottlenecks(planted.queue(tmp_path)).to_dict()
    assert found["under"]["label"] == "Plain booking, ideal day"


@pytest.fixture(scope="module")
def advice(tmp_path_factory):
    """Today's apps see no line at `near` on leaving, so they crowd it. Bookings spread out to `far`."""
    folder = tmp_path_factory.mktemp("race")
    roads = [("A", "near", "B", 2, 60), ("A", "far", "B", 60, 66)]
    return advise(planted.scenario_of(folder, roads), budget=6_000_000, quick=True)


def test_a_plan_in_money_is_checked_with_todays_apps(advice):
    booked, live = advice.checks
    assert (booked.saved, live.under.strategy, live.verdict) == (advice.saved, "live", "holds")


@pytest.mark.parametrize(
    ("saved_min", "unserved", "verdict"),
    [
        ((60, 61, 62), 0, "holds"),
        ((60, -50, 5), 0, "unclear"),
        ((-60, -61, -62), 0, "fails"),
        ((0, 0, 0), 0, "fails"),
        ((60, 61, 62), 3, "unclear"),
    ],
)
def test_a_plan_holds_only_on_a_clear_gain(advice, saved_min, unserved, verdict):
    day = advice.saved.effects[0]
    effects = tuple(replace(day, saved_min=interval([each]), unserved_after=unserved) for each in saved_min)
    assert Check(Conditions(), replace(advice.saved, effects=effects)).verdict == verdict


def test_booking_is_worth_the_budget_at_which_todays_apps_catch_up(advice):
    worth = booking_worth(advice)
    low, high = worth.between

    assert low.hours.mean > 0 >= high.hours.mean
    assert 0.95 * low.cost <= worth.dollars <= 1.05 * high.cost < advice.budget
    day = advice.scenario.with_values(rules="recommended")
    days = [day.with_values(seed=seed) for seed in advice.seeds]
    leads = [each.run("live").totals().total_min - each.run("ocp").totals().total_min for each in days]
    assert worth.leads[0].hours.mean == pytest.approx(sum(leads) / 60 / len(days))
    assert worth.summary().startswith("Booking replaces about $")


def test_a_budget_that_never_gets_there_gives_a_lower_limit(advice):
    worth = booking_worth(advise(advice.scenario, budget=120_000, quick=True))
    assert (worth.verdict, worth.dollars) == ("beyond_budget", None)
    assert worth.summary().startswith("Booking replaces more than $120,000")


@pytest.mark.parametrize(
    ("hours", "words"), [((-5, -6, -7), "is slower"), ((9, -8, 1), "is not clearly faster")]
)
def test_booking_that_is_no_better_replaces_nothing(hours, words):
    worth = BookingWorth(1e6, (Lead(0, interval(hours), interval([0]), interval(hours)),), Conditions())
    assert (worth.verdict, worth.dollars) == ("no_lead", None)
    assert words in worth.summary()
    assert worth.summary().endswith("replaces no ports.")


def test_booking_is_not_weighed_against_a_number_of_ports(tmp_path):
    with pytest.raises(InputError, match="budget in dollars"):
        booking_worth(advise(planted.queue(tmp_path), ports=1, quick=True))
