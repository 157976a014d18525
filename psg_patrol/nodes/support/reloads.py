"""Following the planner when it takes up a changed sites file."""

from __future__ import annotations

from collections.abc import Callable

from psg_patrol.errors import PatrolError
from psg_patrol.game import Game
from psg_patrol.live.shared_game import shared_game
from psg_patrol.msg import SitesReload
from psg_patrol.nodes.support import topics
from psg_patrol.nodes.support.base import PatrolNode
from psg_patrol.nodes.support.team_topics import of_robot
from psg_patrol.options.groups import SitesOptions


def follow_reloads(
    node: PatrolNode, options: SitesOptions, take: Callable[[Game], None], own: bool = False
) -> None:
    """Call ``take`` with the new game, whose sites may have other numbers, after each reload.

    A node that starts after a reload is called once with the game that it has already.

    Args:
        own: in a team, follow only the planner in the node's namespace, and not all.
    """

    def reload(_: SitesReload) -> None:
        try:
            take(shared_game(options))
        except PatrolError as error:
            node.get_logger().error(f"keeping the former sites, unlike the planner: {error}")

    for robot in ("",) if own else node.robots:
        of_robot(node, robot, topics.RELOADS).subscribe(node, reload)
