"""Trip: how should this car go, and why?"""

from dashboard import saved, state
from dashboard.trip.day import Day
from dashboard.trip.page import look_up_a_trip, plan_a_trip

if (run := saved.opened_run()) is not None:
    look_up_a_trip(run)
else:
    plan_a_trip(Day.of(state.scenario()))
