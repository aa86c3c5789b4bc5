"""Trip: how should this car go, and why?"""

from dashboard import state, text, work

run = work.run_of(state.scenario(), "ocp")
text.header("One trip", text.plain(run.summary()), run.network)
