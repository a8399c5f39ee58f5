"""Subscriptions that hear a base whatever QoS it publishes with."""

from collections.abc import Callable
from typing import Any

from rclpy.event_handler import SubscriptionEventCallbacks
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy

# Only the newest reading counts, and this hears reliable and best-effort publishers alike.
NEWEST = QoSProfile(depth=1, reliability=ReliabilityPolicy.BEST_EFFORT)
LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
# For a topic that several publishers share.
SHARED = QoSProfile(depth=100, reliability=ReliabilityPolicy.BEST_EFFORT)
SHARED_LATCHED = QoSProfile(depth=100, durability=DurabilityPolicy.TRANSIENT_LOCAL)


class Subscriber:
    """`complain(subject, text)` hears of each message that its handler refuses with a ValueError."""

    def __init__(self, node: Node, complain: Callable[[str, str], None]) -> None:
        self._node, self._complain = node, complain

    def listen(self, kind: Any, topic: str, what: str, handler: Callable[[Any], None], *profiles: QoSProfile) -> None:
        """With several profiles, a message may come once for each, and a publisher need fit only one."""

        def hear(message: Any) -> None:
            try:
                handler(message)
            except ValueError as error:
                self._complain(f"rejected {what} on {topic}", str(error))

        for qos in profiles or (NEWEST,):
            events = SubscriptionEventCallbacks(use_default_callbacks=len(profiles) < 2)
            self._node.create_subscription(kind, topic, hear, qos, event_callbacks=events)
