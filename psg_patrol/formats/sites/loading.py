"""Opening any supported sites file as a game."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import Any

from psg_patrol.errors import PatrolError, located, unknown
from psg_patrol.formats.game_cache import cached_game
from psg_patrol.formats.maps.occupancy_map import read_floor_plan
from psg_patrol.formats.sites.patrolling_sim import parse_graph
from psg_patrol.formats.sites.route_graph import parse_route_graph
from psg_patrol.formats.sites.sites_csv import parse_sites_csv
from psg_patrol.formats.sites.sites_yaml import parse_sites_yaml
from psg_patrol.formats.sites.tsplib import parse_tsplib
from psg_patrol.formats.sites.waypoints_yaml import has_waypoints, parse_waypoints
from psg_patrol.formats.text import yaml_tree
from psg_patrol.formats.text.files import read_text
from psg_patrol.game import Game, Layout
from psg_patrol.shipped import sites_path
from psg_patrol.values import user_path

TABLES = (".csv", ".tsv", ".txt")
_YAML = (".yaml", ".yml")
_PARSERS = {
    ".graph": parse_graph,
    ".geojson": parse_route_graph,
    ".json": parse_route_graph,
    ".tsp": parse_tsplib,
}


def load_game(
    path: str | Path,
    *,
    speed: float | None = None,
    slot: float | None = None,
    max_idle: float | None = None,
    map: str | Path | None = None,
    keepout: str | Path | None = None,
    radius: float | None = None,
    visit_radius: float | None = None,
    turn_time: float | None = None,
    utility_column: str | None = None,
    name_column: str | None = None,
    cache: str | Path | None = None,
) -> Game:
    """Read a sites file, by its suffix. What is given here overrides what the file says.

    ``example``, ``office`` and ``small`` name the sites that come with the package. With a
    ``cache`` folder, the travel times and the fixed loop are worked out once for all processes.
    """
    path = sites_path(path)
    with located(path):
        layout, map_file, masks = _read(path, utility_column or "", name_column or "")
    map_file = user_path(map) if map else map_file
    masks = [user_path(keepout)] if keepout else masks
    asked: dict[str, Any] = {"speed": speed, "slot": slot, "max_idle": max_idle}
    asked |= {"radius": radius, "visit_radius": visit_radius, "turn_time": turn_time}
    with located(path):
        if masks and not map_file:
            raise PatrolError("a keep-out mask needs a map; give one")
        layout = replace(layout, **{k: value for k, value in asked.items() if value is not None})

    def work_out() -> Game:
        floor = read_floor_plan(map_file, masks) if map_file else None
        with located(path):
            return Game(replace(layout, floor=floor))

    if cache is None:
        return work_out()
    return cached_game(user_path(cache), layout, [map_file, *masks] if map_file else [], work_out)


def settles_travel(path: str | Path) -> bool:
    """Whether a file says all about travel: our own sites file does, and a TSPLIB instance."""
    path = sites_path(path)
    if path.suffix.lower() in _YAML:
        return not has_waypoints(yaml_tree.parse(read_text(path)))
    return path.suffix.lower() == ".tsp"


def _read(
    path: Path, utility_column: str, name_column: str
) -> tuple[Layout, Path | None, list[Path]]:
    """The layout, and the map and masks that the file names."""
    text, suffix = read_text(path), path.suffix.lower()
    if suffix in TABLES:
        return parse_sites_csv(text, utility_column, name_column), None, []
    if suffix not in (*_YAML, *_PARSERS):
        raise unknown("kind of sites file", suffix, [*_YAML, *TABLES, *_PARSERS])
    if utility_column or name_column:
        raise PatrolError("has no columns; a utility or name column applies to CSV files only")
    if suffix in _PARSERS:
        return _PARSERS[suffix](text), None, []
    root = yaml_tree.parse(text)
    if has_waypoints(root):
        return parse_waypoints(root), None, []
    return parse_sites_yaml(root, path.parent)
