"""Notices a warehouse, or a driver of one, that has a robot in its hands."""

import time
from typing import Any

from rclpy.node import Node

from rmfs_ros.bringup.domain import running_domains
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
        for kind in (Route, RobotState):
            node.create_subscription(ros_type(kind), TOPICS[kind].name, self._on_message, TOPICS[kind].depth)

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
        self._executor.turn(0.0)
        if self._taken:
            raise InputError(f"a running warehouse drives {self._robot}; end it first")

    def _awaits_warehouse(self) -> bool:
        if self._first_heard_at is not None:
            return False
        routes = self._node.resolve_topic_name(TOPICS[Route].name)
        return bool(self._node.count_publishers(routes)) or self._node.context.get_domain_id() in running_domains()

    def _on_message(self, message: Any) -> None:
        self._first_heard_at = self._first_heard_at or time.monotonic()
        self._taken |= message.robot == self._robot
