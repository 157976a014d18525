"""Publishing what belongs in the record of a shift."""

from __future__ import annotations

import secrets

from psg_patrol.formats.event_log import EventKind
from psg_patrol.msg import PatrolEvent
from psg_patrol.nodes.support import messages, topics
from psg_patrol.nodes.support.base import PatrolNode
from psg_patrol.nodes.support.team_topics import of_robot


class Events:
    """A node's end of ``patrol_events``."""

    def __init__(self, node: PatrolNode, robot: str = "") -> None:
        self._node = node
        self._publisher = of_robot(node, robot, topics.EVENTS).publisher(node)

    def tell(
        self, kind: EventKind, site: str = "", detail: str = "", seconds: float | None = None
    ) -> None:
        """Publish an event that happens now, or at ``seconds``."""
        stamp = messages.to_stamp(self._node.seconds() if seconds is None else seconds)
        self._publisher.publish(
            PatrolEvent(
                stamp=stamp, id=secrets.randbits(63), kind=kind.value, site=site, detail=detail
            )
        )
