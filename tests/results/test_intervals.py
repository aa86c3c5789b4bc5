import numpy as np
import pytest
from scipy import stats

from perp_core.results.amounts import saving_phrase
from perp_core.results.intervals import interval, paired_interval, trip_interval


@pytest.mark.parametrize("seeds", [2, 3, 10])
def test_the_interval_is_that_of_a_paired_t_test(seeds):
    before, after = np.random.default_rng(seeds).normal(100, 10, (2, seeds))
    found = paired_interval(before, after)
    assert (found.low, found.high) == pytest.approx(stats.ttest_rel(before, after).confidence_interval(0.95))


def test_pairing_finds_a_small_steady_gain_among_very_different_days():
    assert paired_interval([1000, 5000, 9000], [990, 4989, 8991]).verdict == "gain"


def test_noise_is_called_a_gain_or_a_loss_one_time_in_twenty():
    days = np.random.default_rng(1).normal(0, 1, (2000, 4))
    assert np.mean([interval(day).verdict != "noise" for day in days]) == pytest.approx(0.05, abs=0.015)


def test_one_seed_gives_no_interval_and_no_verdict():
    found = paired_interval([900], [100])
    assert found.to_dict() == {
        "mean": 800,
        "low": None,
        "high": None,
        "n": 1,
        "verdict": "untested",
        "over": None,
    }
    assert found.scaled(0.5).text() == "400 h (one seed)"


def test_trips_that_share_a_queue_do_not_pass_for_independent():
    """Each run of 50 neighbours shares its luck, and there is no true gain."""
    rng = np.random.default_rng(1)
    days = np.repeat(rng.normal(0, 1, (400, 40)), 50, axis=1) + rng.normal(0, 1, (400, 2000))
    assert np.mean([trip_interval([day]).verdict != "noise" for day in days]) == pytest.approx(0.05, abs=0.03)
    assert np.mean([interval(day).verdict != "noise" for day in days[:40]]) > 0.5


def test_a_gain_says_what_its_interval_is_over():
    day = 10 + np.sin(np.arange(35.0))
    assert trip_interval([day]).mean == day.mean()
    assert "a trip (95% interval over this day's trips: " in saving_phrase(trip_interval([day]))
    assert saving_phrase(trip_interval([day[:5] * 0 + 4])) == "saves 4.0 min a trip"
    days = trip_interval([np.full(40, minutes) for minutes in (-10.0, -11.0, -12.0)])
    assert saving_phrase(days) == "loses 11.0 min a trip (95% interval over 3 days: 8.5 to 13.5)"
    assert saving_phrase(days, brief=True) == "loses 11.0 min (8.5 to 13.5)"


def test_no_difference_at_all_is_no_gain():
    assert paired_interval([5, 7], [5, 7]).verdict == "noise"


def test_a_gain_seen_from_the_other_side_is_a_loss():
    found = interval([10, 11, 12]).scaled(-1)
    assert (found.verdict, found.text("min", 1)) == ("loss", "-11.0 min (95%: -13.5 to -8.5)")
