"""Words on the page: users' text kept as text, units, headers, labels and error messages."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from dashboard.shared import state
from perp_core.files import cache_dir
from perp_core.model import PerpError
from perp_core.network.base import Network

KM_PER_MILE = 1.609344

# Streamlit finds emoji codes, addresses and arrows after it has undone escapes; a word joiner hides them.
_STILL_ACTIVE = re.compile(
    r":(?=[\w+/-]+:|//|material)|www(?=\.)|(?<=\w)@(?=\w)|[<>~-](?=[-=>])", re.IGNORECASE
)
_GAIN = re.compile(r"((?:saves|loses|adds|costs) [\d.,]+ min(?: a trip)?)")
_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")


def plain(text: object) -> str:
    """Text that Markdown shows as it is. Use it for every name and message that comes from a user."""
    escaped = _PUNCTUATION.sub(r"\\\g<0>", _STILL_ACTIVE.sub("\\g<0>\u2060", str(text)))
    return "  \n".join(line.strip() for line in escaped.splitlines())


def finding(sentence: str) -> str:
    """As `plain`, with each gain or loss in bold."""
    parts = _GAIN.split(sentence)
    # `plain` trims its text, so the spaces around a gain are put back.
    return "".join(
        f"**{plain(part)}**" if number % 2 else part.replace(part.strip(), plain(part), 1)
        for number, part in enumerate(parts)
    )


def in_miles() -> bool:
    """Whether this visitor reads miles."""
    return unit() == "mi"


def unit() -> str:
    """'km' or 'mi'."""
    return state.view("show.unit", "km", ("km", "mi"))


def in_unit(km: float) -> float:
    """A length in the visitor's unit."""
    return km / KM_PER_MILE if in_miles() else km


def distance(km: float) -> str:
    """'412 km' or '256 mi'; short lengths get a decimal."""
    length = in_unit(km)
    return f"{length:,.{0 if length >= 10 else 1}f} {unit()}"


def is_dark() -> bool:
    """Whether the visitor sees the dark theme."""
    return st.context.theme.type == "dark"


def header(title: str, sentence: str, network: Network | None = None) -> None:
    """A page's title, the labels of its data, and a computed sentence (Markdown) on what it shows."""
    with st.container(key="perp-header"):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.title(title, anchor=False, width="content")
            if network is not None:
                data_labels(network)
        st.container(key="perp-sentence").markdown(sentence)


def data_labels(network: Network) -> None:
    """Badges that say which stations these are, and what about them is generated or estimated."""
    count = f"{len(network.stations):,}"
    if network.generated:
        why = "Made-up stations at real towns and junctions. Load real ones from the sidebar."
        st.badge(f"{count} generated stations", color="orange", help=why)
    else:
        st.badge(f"{count} stations", color="gray")
    groups = [group for station in network.stations if not station.generated for group in station.groups]
    if any(group.power_estimated for group in groups):
        st.badge("Power estimated", color="orange", help="PERP found no kW for some stations.")
    if any(group.ports_estimated for group in groups):
        st.badge("Ports estimated", color="orange", help="PERP found no port count for some stations.")


def message(error: object) -> str:
    """An error as Markdown, with stored files called by their own names and not by the server's paths."""
    folder = re.escape(str(cache_dir("uploads")))
    return plain(re.sub(rf"{folder}[/\\]\w+[/\\]", "", str(error)))


@contextmanager
def guarded() -> Iterator[None]:
    """Show a PerpError as a message in place of the rest of the block. Every page runs inside one."""
    try:
        yield
    except PerpError as error:
        st.error(message(error), icon=":material/error:")
