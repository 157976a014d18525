"""The only uses of rclpy beyond its public interface."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from rclpy.node import Node
from rclpy.subscription import Subscription


def parameter_overrides(node: Node) -> dict[str, object]:
    """Every parameter that a node was started with, a misspelt one too.

    rclpy's only public way is to declare them all unchecked. That raises on an empty list without
    naming it, and publishes what was meant for other nodes, such as the planner's seed.
    """
    return {name: parameter.value for name, parameter in node._parameter_overrides.items()}


def queued(subscription: Subscription, most: int) -> Iterator[Any]:
    """Take up to ``most`` messages that are waiting.

    rclpy's only public way is its executor, which hands over one message in each pass, and a pass
    costs several times as much as the work on a visit. Nor could ``gpn_server`` batch its requests.
    """
    for _ in range(most):
        with subscription.handle:
            taken = subscription.handle.take_message(subscription.msg_type, False)
        if taken is None:
            return
        yield taken[0]
