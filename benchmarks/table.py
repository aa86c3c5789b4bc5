"""The parts of the benchmark table."""

from pathlib import Path

from benchmarks import planner
from benchmarks.memory import peak_gb
from benchmarks.planner import Row, midwest


def frvcpy(data: Path) -> list[Row]:
    """One empty-table trip against frvcpy."""
    from benchmarks.against_frvcpy import measure

    rows = []
    for count in (200, 792):
        figures = measure(midwest(data).network(), count)
        cold, warm, floor = map(figures.speed_up, ("ocp-empty, cold", "ocp-empty, warm", "no-wait, cold"))
        measured = (
            f"{cold:,.0f} times as fast as its {figures.seconds['frvcpy']:.2f} s, the guide included; "
            f"{warm:,.0f} times with it built; `no-wait` {floor:,.0f} times"
        )
        rows.append(Row(f"One `ocp-empty` trip against frvcpy, {count} stations", measured))
    return rows


def sweep(data: Path) -> list[Row]:
    """A sweep on two cores against one."""
    from benchmarks.sweep import measure

    seconds = measure(midwest(data).source.stations)
    ratio = seconds[1] / seconds[2]
    measured = f"{ratio:.2f} times as fast: {seconds[2]:.0f} against {seconds[1]:.0f} s"
    return [Row("A sweep on two cores against one", measured)]


PARTS = {
    "reference": planner.reference,
    "lookahead": planner.lookahead,
    "prices": planner.prices,
    "frvcpy": frvcpy,
    "ten-days": planner.ten_days,
    "country": planner.country,
    "first-country-run": planner.first_country_run,
    "opening": planner.opening,
    "sweep": sweep,
    "starts": planner.starts,
}
_IN_OTHER_PROCESSES = ("first-country-run", "sweep", "starts")


def measure(part: str, data: Path) -> str:
    """One part's lines of Markdown."""
    rows = PARTS[part](data)
    memory = f"{peak_gb(children=part in _IN_OTHER_PROCESSES):.2f} GB"
    return "\n".join(f"| {row.what} | {row.measured} | {memory} |" for row in rows)
