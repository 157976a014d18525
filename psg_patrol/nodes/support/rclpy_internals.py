"""The only use of rclpy beyond its public interface."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from rclpy.subscription import Subscription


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
