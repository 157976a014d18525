"""Readers and writers, one for each file format."""

from psg_patrol.formats.maps.occupancy_map import read_floor_plan
from psg_patrol.formats.sites.loading import load_game
from psg_patrol.formats.strategy_file import read_strategy, write_strategy
from psg_patrol.formats.strategy_graph import strategy_to_networkx
from psg_patrol.formats.team_file import read_team_strategy, write_team_strategy
from psg_patrol.formats.trace_csv import read_trace, write_trace

__all__ = [
    "load_game",
    "read_floor_plan",
    "read_strategy",
    "read_team_strategy",
    "read_trace",
    "strategy_to_networkx",
    "write_strategy",
    "write_team_strategy",
    "write_trace",
]
