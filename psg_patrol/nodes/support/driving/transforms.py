"""Poses from tf. This is the only code that uses tf2, which a ROS 2 install may lack."""

from __future__ import annotations

from rclpy.time import Time

from psg_patrol.floor.poses import Pose, yaw_of
from psg_patrol.nodes.support import messages
from psg_patrol.nodes.support.base import PatrolNode


class Transforms:
    """Looks up where frames lie. Without tf2, it warns once and finds none."""

    def __init__(self, node: PatrolNode) -> None:
        self._node, self._asked_at = node, 0.0
        self._buffer = None
        try:
            import tf2_ros
        except ImportError:
            node.get_logger().warning("tf2_ros is not installed, so no pose comes from tf")
            return
        self._buffer, self._missing = tf2_ros.Buffer(), tf2_ros.TransformException
        self._listener = tf2_ros.TransformListener(self._buffer, node)

    def latest(self, child: str, frame: str) -> tuple[Pose, float] | None:
        """The newest pose of ``child`` in ``frame``, and its stamp, or 0 if it never changes."""
        if self._buffer is None:
            return None
        now = self._node.seconds()
        if now < self._asked_at:  # the buffer would ignore all that is older than what it holds
            self._buffer.clear()
        self._asked_at = now
        try:
            found = self._buffer.lookup_transform(frame.lstrip("/"), child.lstrip("/"), Time())
        except self._missing:
            return None
        place, turn = found.transform.translation, found.transform.rotation
        pose = Pose(place.x, place.y, yaw_of(turn.w, turn.x, turn.y, turn.z))
        return pose, messages.from_stamp(found.header.stamp)
