"""Which of a launch's arguments are meant for the patrol.

Launch keeps all arguments in one table, and Nav2's launch files use four of our names.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass

from psg_patrol.live.launching.node_values import concerns_patrol
from psg_patrol.values import user_path

OWN_NAMES = {name: f"patrol_{name}" for name in ("params_file", "map", "namespace", "use_sim_time")}
"""For each name that we share with Nav2, one that is ours alone."""

_LEFT_BY_NAV2 = {"autostart", "use_respawn"}


@dataclass(frozen=True)
class Inclusion:
    """How our launch file was reached. ``ros2 launch`` includes it too.

    Attributes:
        passed: the names of the include's own arguments.
        from_parents: the names that the enclosing launch files declare, or were given.
        before: the table as it was before the include wrote its arguments there.
    """

    passed: Collection[str]
    from_parents: Collection[str]
    before: Mapping[str, object]


def shared_values(table: Mapping[str, str], inclusion: Inclusion) -> dict[str, str]:
    """The patrol's value for each shared name. It is empty if the table's is somebody else's."""
    values = {}
    for name, own_name in OWN_NAMES.items():
        if table.get(own_name):
            values[name] = table[own_name]
        elif table.get(name) and _is_ours(name, table, inclusion):
            values[name] = table[name]
        else:
            values[name] = ""
    return values


def _is_ours(name: str, table: Mapping[str, str], inclusion: Inclusion) -> bool:
    if name in inclusion.passed:
        return True
    if name == "params_file":
        return concerns_patrol(user_path(table[name]))
    pushed = table.get("ros_namespace", "")
    if name == "namespace" and pushed.endswith("/" + table[name].strip("/")):
        return False
    return name in inclusion.from_parents or not _LEFT_BY_NAV2.issubset(inclusion.before)


def transform_remaps(namespace: str, remapped: Collection[str]) -> list[tuple[str, str]]:
    """Move tf into the namespace as Nav2 does, but for the topics that are ``remapped`` already."""
    if not namespace.strip("/"):
        return []
    return [(f"/{name}", name) for name in ("tf", "tf_static") if f"/{name}" not in remapped]
