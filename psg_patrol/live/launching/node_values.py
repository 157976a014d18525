"""Each node's values in a parameter file, or among those that a parent launch file has set."""

from __future__ import annotations

import difflib
import re
from collections.abc import Iterable
from pathlib import Path

from yaml import SequenceNode

from psg_patrol.errors import PatrolError, located, unknown
from psg_patrol.formats.params_file import Section, parse_params_file
from psg_patrol.formats.text import yaml_tree as tree
from psg_patrol.formats.text.files import read_text
from psg_patrol.game import ALL_VISIBILITIES
from psg_patrol.options.base import Values
from psg_patrol.options.nodes import NODE_OPTIONS, PARAMETERS, belongs_to_ros, checked
from psg_patrol.values import boolean, choice, user_path

ADVERSARIES = {f"adversary_{visibility}": visibility for visibility in ALL_VISIBILITIES}
EXECUTABLES = {
    **{name: name for name in NODE_OPTIONS if name != "adversary"},
    **dict.fromkeys(ADVERSARIES, "adversary"),
}
"""By the name of the node."""

ParentParameter = tuple[str, object] | str
"""A name and a value, or the path of a parameter file."""

_NAV2_NODE = re.compile(r"^\s*/?(amcl|bt_navigator|controller_server):", re.MULTILINE)


def file_values(path: Path, namespace: str) -> dict[str, Values]:
    """Each node's values in the file. Sections for other packages' nodes are passed over."""
    found: dict[str, Values] = {name: {} for name in EXECUTABLES}
    used = False
    for section in parse_params_file(read_text(path)):
        last = section.pattern[-1]
        if _is_misspelt(section):
            raise unknown("node", last, EXECUTABLES)
        for name in _nodes_of(section, namespace):
            found[name].update(_section_values(section, name, path.parent))
            used = True
    if not used:
        raise PatrolError(f"has no section for our nodes in the namespace {namespace}; try '/**'")
    return found


def parent_values(given: Iterable[ParentParameter], namespace: str) -> dict[str, Values]:
    """Each node's share of what is set for all nodes. Names that are not ours are passed over."""
    found: dict[str, Values] = {name: {} for name in EXECUTABLES}
    for item in given:
        if isinstance(item, str):
            _add_parents_file(found, Path(item), namespace)
        elif _is_known(item[0]):
            with located("a parameter that the parent launch file sets"):
                value = _checked(*item)
            for values in found.values():
                values[item[0]] = value
    return found


def concerns_patrol(path: Path) -> bool:
    """Whether a parameter file that may be somebody else's has anything to say to our nodes.

    A file that cannot be read counts, so that the fault is reported, unless it is clearly Nav2's.
    """
    text = ""
    try:
        text = read_text(path)
        return any(map(_is_for_patrol, parse_params_file(text)))
    except PatrolError:
        return not _NAV2_NODE.search(text)


def _is_for_patrol(section: Section) -> bool:
    if section.shared:
        names = [name for name in section.entries if not belongs_to_ros(name)]
        return 2 * sum(name in PARAMETERS for name in names) > len(names)
    return section.pattern[-1] in EXECUTABLES or _is_misspelt(section)


def _is_misspelt(section: Section) -> bool:
    last = section.pattern[-1]
    if last in EXECUTABLES or not PARAMETERS.keys() & section.entries.keys():
        return False
    return bool(difflib.get_close_matches(last, EXECUTABLES, cutoff=0.75))


def _add_parents_file(found: dict[str, Values], path: Path, namespace: str) -> None:
    with located(path):
        for section in parse_params_file(read_text(path)):
            ours = {name: entry for name, entry in section.entries.items() if _is_known(name)}
            for name in _nodes_of(section, namespace):
                values = _section_values(Section(section.pattern, ours), name, path.parent)
                found[name].update(values)


def _nodes_of(section: Section, namespace: str) -> list[str]:
    return [name for name in EXECUTABLES if section.applies_to(f"{namespace.rstrip('/')}/{name}")]


def _section_values(section: Section, node: str, folder: Path) -> Values:
    known = PARAMETERS if section.shared else NODE_OPTIONS[EXECUTABLES[node]].declared()
    values = {}
    for name, entry in section.entries.items():
        if belongs_to_ros(name) and name != "use_sim_time":
            continue
        if name == "datum" and isinstance(entry, SequenceNode):  # as robot_localization has it
            text = ",".join(tree.text(part, name) for part in entry.value)
        else:
            text = tree.text(entry, name)
        with tree.at(entry):
            value = _checked(choice("parameter", name, (*known, "use_sim_time")), text)
        is_path = name in PARAMETERS and PARAMETERS[name].is_path and text
        values[name] = str(folder / user_path(text)) if is_path else value
    return values


def _is_known(name: str) -> bool:
    return name in PARAMETERS or name == "use_sim_time"


def _checked(name: str, value: object) -> object:
    return boolean(name, value) if name == "use_sim_time" else checked(name, value)
