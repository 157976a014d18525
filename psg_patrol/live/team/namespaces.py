"""Each robot's nodes run in a namespace of its name, inside that of the team."""

from __future__ import annotations

from collections.abc import Sequence

from psg_patrol.errors import PatrolError, listing


def robot_in(namespace: str, names: Sequence[str]) -> str:
    """The robot that a node in ``namespace`` belongs to, which is nobody without a team."""
    last = namespace.rpartition("/")[2]
    if names and last not in names:
        raise PatrolError(
            f"the namespace {namespace} is no robot's; end it with one of {listing(names)}"
        )
    return last if names else ""


def namespace_of(robot: str, own: str, names: Sequence[str]) -> str:
    """A robot's namespace, as seen from the team's or from any robot's."""
    parent, _, last = own.rpartition("/")
    return f"{parent if last in names else own.rstrip('/')}/{robot}"
