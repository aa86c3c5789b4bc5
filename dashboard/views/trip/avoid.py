"""The stations and charging networks that this one car stays away from. They live in the link."""

from typing import NamedTuple

import streamlit as st

from dashboard.shared.trip.actions import button
from dashboard.views.trip.names import read_names, write_names
from perp_core.model.errors import unknown
from perp_core.network.base import Network

_STATIONS, _OPERATORS = "trip.avoid", "trip.avoid_networks"


class Avoided(NamedTuple):
    """Stations by id, and charging networks by their operator's name."""

    stations: list[str]
    operators: list[str]

    @classmethod
    def in_link(cls, network: Network) -> "Avoided":
        def check_operator(name: str) -> None:
            if name not in (known := {station.operator for station in network.stations} - {""}):
                raise unknown("charging network", name[:40], known)

        return cls(read_names(_STATIONS, network.station), read_names(_OPERATORS, check_operator))

    def station_ids(self, network: Network) -> set[str]:
        """Every station that is ruled out."""
        return {*self.stations, *(at.id for at in network.stations if at.operator in self.operators)}


def follow(verb: str, subject: str, network: Network) -> None:
    """Act on a click on one of the buttons that avoid something or allow it again."""
    if verb in ("avoid", "allow", "avoid-network", "allow-network"):
        avoided = Avoided.in_link(network)
        key, names = (_OPERATORS, avoided.operators) if "network" in verb else (_STATIONS, avoided.stations)
        rest = [name for name in names if name != subject]
        write_names(key, [*rest, subject] if verb.startswith("avoid") else rest)


def undo_buttons(avoided: Avoided, network: Network, effect: str) -> None:
    """What is avoided, and its `effect`. A click on one allows it again."""
    items = [(f"all of {name}", "allow-network", name) for name in avoided.operators]
    items += [(network.station(name).label, "allow", name) for name in avoided.stations]
    if buttons := [button(*item, tip="Allow it again", kind="perp-chip undo") for item in items]:
        st.html(f'<div class="perp-avoided">Avoiding {"".join(buttons)} {effect}</div>')
