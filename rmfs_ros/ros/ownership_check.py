"""Notices a warehouse, or a driver of one, that has a robot in its hands, in any namespace of the domain."""

import time
from typing import Any

from rclpy.node import Node

from rmfs_ros.bringup.domain import running_warehouses
from rmfs_ros.errors import InputError
from rmfs_ros.messages.robots import RobotState, Route
from rmfs_ros.ros.convert import ros_type
from rmfs_ros.ros.executor import Executor
from rmfs_ros.ros.topics import TOPICS

_LISTEN, _LONGEST = 3.0, 20.0  # seconds; routes and states are repeated every second


class OwnershipCheck:
    def __init__(self, node: Node, executor: Executor, robot: str) -> None:
        self._node, self._executor, self._robot = node, executor, robot
        self._taken = False
        self._first_heard_at: float | None = None
        self._topics: dict[str, type] = {}

    def listen(self) -> None:
        """Until it is sure. Raises InputError if the robot is taken."""
        began = time.monotonic()
        while (now := time.monotonic()) - (self._first_heard_at or began) < _LISTEN or self._awaits_warehouse():
            if now - began > _LONGEST and self._first_heard_at is None:
                raise InputError(
                    f"a warehouse is running, and does not say whether it drives {self._robot}; end it first"
                )
            self._executor.turn(0.1)
            self.glance()

    def glance(self) -> None:
        self._subscribe()
        self._executor.turn(0.0)
        if self._taken:
            raise InputError(f"a running warehouse drives {self._robot}; end it first")

    def _awaits_warehouse(self) -> bool:
        if self._first_heard_at is not None:
            return False
        routed = any(self._node.count_publishers(name) for name, kind in self._topics.items() if kind is Route)
        return routed or self._node.context.get_domain_id() in [each.domain for each in running_warehouses()]

    def _subscribe(self) -> None:
        for name, _ in self._node.get_topic_names_and_types():
            for kind in (Route, RobotState):
                if name.endswith(f"/{TOPICS[kind].name}") and name not in self._topics:
                    self._topics[name] = kind
                    self._node.create_subscription(ros_type(kind), name, self._on_message, TOPICS[kind].depth)

    def _on_message(self, message: Any) -> None:
        self._first_heard_at = self._first_heard_at or time.monotonic()
        self._taken |= message.robot == self._robot
