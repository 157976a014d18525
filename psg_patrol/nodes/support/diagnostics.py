"""A node's status on ``diagnostics`` and ``/diagnostics``. Problems are logged as they come."""

from __future__ import annotations

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue
from rclpy.node import Node

from psg_patrol.nodes.support import topics


class Diagnostics:
    """Publishes OK with the node's state, or WARN with its problems."""

    def __init__(self, node: Node) -> None:
        self._node = node
        # Aggregators listen to /diagnostics, whatever the namespace.
        by_name = {
            node.resolve_topic_name(topic.name): topic
            for topic in (topics.GLOBAL_DIAGNOSTICS, topics.DIAGNOSTICS)
        }
        self._publishers = [topic.publisher(node) for topic in by_name.values()]
        self._kinds: set[str] = set()

    def publish(self, state: str, problems: list[str], **facts: object) -> None:
        """Report. Empty problems do not count."""
        by_kind = {"".join(filter(str.isalpha, text)): text for text in problems if text}
        for kind in by_kind.keys() - self._kinds:  # a figure that changes is no new problem
            self._node.get_logger().warning(by_kind[kind])
        if self._kinds and not by_kind:
            self._node.get_logger().info("all is well again")
        self._kinds = set(by_kind)
        status = DiagnosticStatus(
            level=DiagnosticStatus.WARN if by_kind else DiagnosticStatus.OK,
            name=self._node.get_fully_qualified_name(),
            message="; ".join(by_kind.values()) or state,
            values=[KeyValue(key=key, value=str(value)) for key, value in facts.items()],
        )
        report = DiagnosticArray(status=[status])
        report.header.stamp = self._node.get_clock().now().to_msg()
        for publisher in self._publishers:
            publisher.publish(report)
