"""Telling what kind a sites file is, and handing it to its reader."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from psg_patrol.errors import PatrolError, unknown
from psg_patrol.formats.sites.datum import Datum, placed
from psg_patrol.formats.sites.geojson_points import find_points
from psg_patrol.formats.sites.graphs.connected import connected_part
from psg_patrol.formats.sites.graphs.graphml import parse_graphml
from psg_patrol.formats.sites.graphs.patrolling_sim import parse_graph
from psg_patrol.formats.sites.graphs.rmf_graph import is_rmf_graph, parse_rmf_graph
from psg_patrol.formats.sites.graphs.route_graph import is_route_graph, parse_route_graph
from psg_patrol.formats.sites.graphs.tsplib import parse_tsplib
from psg_patrol.formats.sites.hints import Hints, Notes
from psg_patrol.formats.sites.kml import find_placemarks
from psg_patrol.formats.sites.poses.reading import read_sites
from psg_patrol.formats.sites.poses.tables import find_rows
from psg_patrol.formats.sites.poses.trees import find_waypoints
from psg_patrol.formats.sites.poses.vocabulary import Vocabulary
from psg_patrol.formats.sites.sites_yaml import is_sites_file, parse_sites_yaml
from psg_patrol.formats.text import plain_tree, yaml_tree
from psg_patrol.formats.text.files import read_text
from psg_patrol.formats.text.json_tree import parse_json
from psg_patrol.formats.text.xml_tree import read_xml_text
from psg_patrol.game import Layout

TABLES = (".csv", ".tsv", ".txt")
_YAML, _JSON = (".yaml", ".yml"), (".json", ".geojson")
_XML, _TSPLIB = (".graphml", ".kml"), (".tsp", ".atsp")
_SUFFIXES = (*_YAML, *TABLES, *_JSON, *_XML, ".graph", *_TSPLIB)


class SitesFile(NamedTuple):
    """What a file says.

    Attributes:
        settles_travel: whether it says all about travel, turns included.
    """

    layout: Layout
    map: Path | None = None
    masks: Sequence[Path] = ()
    settles_travel: bool = False


def read_sites_file(path: Path, hints: Hints, datum: Datum | None, notes: Notes) -> SitesFile:
    """Read a file, by its suffix."""
    suffix = path.suffix.lower()
    text = read_xml_text(path) if suffix in _XML else read_text(path)
    if suffix not in _SUFFIXES:
        raise unknown("kind of sites file", suffix, _SUFFIXES)
    if suffix not in TABLES and (hints.utility_column or hints.name_column):
        raise PatrolError("has no columns; a utility or name column applies to CSV files only")
    if suffix in _YAML:
        return _read_yaml(text, path.parent, hints, datum, notes)
    found = _read_other(text, path, hints, notes)
    return found._replace(layout=placed(found.layout, datum, notes))


def _read_other(text: str, path: Path, hints: Hints, notes: Notes) -> SitesFile:
    suffix, vocabulary = path.suffix.lower(), Vocabulary(hints.renames)
    if suffix in _JSON:
        return SitesFile(_read_json(text, hints, notes))
    if suffix == ".graphml":
        layout, map_file, masks, has_turns = parse_graphml(text, path.parent, hints, notes)
        return SitesFile(connected_part(layout, hints.group, notes), map_file, masks, has_turns)
    if suffix in (".graph", *_TSPLIB):
        hints.require_unset("group", "floor", "fields")
        if suffix == ".graph":
            return SitesFile(parse_graph(text))
        return SitesFile(parse_tsplib(text, notes), settles_travel=True)
    if suffix == ".kml":
        source = find_placemarks(text, hints, notes)
    else:
        source = find_rows(text, vocabulary, hints, notes)
    return SitesFile(read_sites(source, vocabulary, hints, notes)[0])


def _read_yaml(
    text: str, folder: Path, hints: Hints, datum: Datum | None, notes: Notes
) -> SitesFile:
    roots = yaml_tree.parse_all(text)
    if not hints.group and any(map(is_sites_file, roots)):
        if len(roots) > 1:
            raise PatrolError("is in several parts; remove each '---' but the first")
        hints.require_unset("floor", "fields")
        found = parse_sites_yaml(roots[0], folder, datum, hints.yaw_unit, notes)
        return SitesFile(*found, settles_travel=True)
    trees = [plain_tree.from_yaml(root) for root in roots]
    layout = _read_tree(trees[0] if len(trees) == 1 else trees, hints, notes, True)
    return SitesFile(placed(layout, datum, notes))


def _read_json(text: str, hints: Hints, notes: Notes) -> Layout:
    root = parse_json(text)
    plain_tree.require_shallow(root)
    if not (isinstance(root, dict) and "features" in root and "waypoints" not in root):
        return _read_tree(plain_tree.from_json(root), hints, notes, False)
    if is_route_graph(root):
        hints.require_unset("floor")
        return connected_part(parse_route_graph(root, hints, notes), hints.group, notes)
    source = find_points(plain_tree.from_json(root), hints, notes)
    fields = ",".join(f"{key}={meaning}" for key, meaning in hints.renames.items())
    return read_sites(source, Vocabulary(hints.renames), replace(hints, fields=fields), notes)[0]


def _read_tree(root: Any, hints: Hints, notes: Notes, is_yaml: bool) -> Layout:
    if is_rmf_graph(root):
        return connected_part(parse_rmf_graph(root, hints, notes), hints.group, notes)
    vocabulary = Vocabulary(hints.renames)
    source = find_waypoints(root, vocabulary, hints, notes, is_yaml)
    return read_sites(source, vocabulary, hints, notes)[0]
