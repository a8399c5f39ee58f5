"""Subscriptions that hear a base whatever QoS it publishes with."""

import math
from collections.abc import Callable
from typing import Any

from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy

# Only the newest reading counts, and this hears reliable and best-effort publishers alike.
NEWEST = QoSProfile(depth=1, reliability=ReliabilityPolicy.BEST_EFFORT)
LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
# For a topic that several publishers share.
SHARED = QoSProfile(depth=100, reliability=ReliabilityPolicy.BEST_EFFORT)
SHARED_LATCHED = QoSProfile(depth=100, durability=DurabilityPolicy.TRANSIENT_LOCAL)
_LOOK_EVERY = 0.5  # seconds

Handler = Callable[[Any], None]


class Subscriber:
    """`complain(subject, text)` hears of each message that its handler refuses with a ValueError."""

    def __init__(self, node: Node, complain: Callable[[str, str], None]) -> None:
        self._node, self._complain = node, complain
        self._maybe_latched: list[tuple[Any, str, str, Handler]] = []
        self._looked_at = -math.inf

    def listen(self, kind: Any, topic: str, what: str, handler: Handler, qos: QoSProfile = NEWEST) -> None:
        def hear(message: Any) -> None:
            try:
                handler(message)
            except ValueError as error:
                self._complain(f"rejected {what} on {topic}", str(error))

        self._node.create_subscription(kind, topic, hear, qos)

    def listen_to_rare(self, kind: Any, topic: str, what: str, handler: Handler) -> None:
        """If its publisher latches, this gets the last message too, and from then on each twice."""
        self.listen(kind, topic, what, handler)
        self._maybe_latched.append((kind, topic, what, handler))

    def work(self, now: float) -> None:
        """To ask for latching where none is offered would put a warning in the robot's log."""
        if now - self._looked_at >= _LOOK_EVERY:
            self._looked_at = now
            for wanted in list(self._maybe_latched):
                offers = (each.qos_profile.durability for each in self._node.get_publishers_info_by_topic(wanted[1]))
                if DurabilityPolicy.TRANSIENT_LOCAL in offers:
                    self._maybe_latched.remove(wanted)
                    self.listen(*wanted, LATCHED)
