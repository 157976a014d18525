"""The topics that only a team has, and those of one robot as the others name them."""

from __future__ import annotations

from dataclasses import replace

from psg_patrol.live.team.namespaces import namespace_of
from psg_patrol.live.team.peers import Beat
from psg_patrol.msg import Heartbeat, Way
from psg_patrol.nodes.support.base import PatrolNode
from psg_patrol.nodes.support.topics import Topic

HEARTBEAT = Topic("heartbeat", Heartbeat, 1)
WAY = Topic("way", Way, 1, sensor=True)


def of_robot(node: PatrolNode, robot: str, topic: Topic) -> Topic:
    """``topic`` in the namespace of ``robot``. Without a name, it stays the node's own."""
    if not robot:
        return topic
    namespace = namespace_of(robot, node.get_namespace(), node.team)
    return replace(topic, name=f"{namespace}/{topic.name.lstrip('/')}")


def beat_of(message: Heartbeat) -> Beat:
    """What a heartbeat says."""
    sites = (tuple(names) for names in (message.share, message.extra, message.unable))
    share, extra, unable = sites
    return Beat(
        message.state, share, extra, unable, message.place, message.waits_for, message.charge
    )
