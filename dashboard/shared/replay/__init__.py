"""The live replay: cars, stations and the reservation table on one clock, played in the browser."""

from dashboard.shared.replay.show import let_the_maps_go_first, show_replay

__all__ = ["let_the_maps_go_first", "show_replay"]
