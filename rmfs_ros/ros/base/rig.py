"""One base and its driver with no warehouse, for `rmfs try-robot`."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from rclpy.node import Node

from rmfs_ros.drivers.base.driver import PERIOD
from rmfs_ros.drivers.base.geometry import STILL, Velocity
from rmfs_ros.drivers.base.wiring_check import WiringCheck
from rmfs_ros.drivers.trial import Finding, Stop, TrialError
from rmfs_ros.messages.lift import LiftPosition
from rmfs_ros.messages.robots import RobotState, Route
from rmfs_ros.ros.base.interface import BaseInterface
from rmfs_ros.ros.executor import Executor
from rmfs_ros.settings.base_driver import BaseEntry
from rmfs_ros.warehouse.robots import Robot

_DISCOVERY = 8.0  # seconds
_LEAST_RATE = 8.0  # poses a second


class BaseRig:
    def __init__(
        self, node: Node, executor: Executor, robot: Robot, entry: BaseEntry, watch: Callable[[], None]
    ) -> None:
        self._node, self._executor, self._watch = node, executor, watch
        # The trial's moves count from where the base stands, so it need not be on the map.
        self._entry = entry = entry.model_copy(update={"origin": entry.origin or (0.0, 0.0, 0.0)})
        self.state: RobotState | None = None
        self._rejected = ""
        self._link = BaseInterface(node, robot, entry, self._on_state, self._on_complaint)
        self._wiring_check = WiringCheck(self._link.driver, entry, robot.limits, self._step)

    def follow(self, route: Route) -> None:
        self._link.driver.follow(route, self.now())

    def wait(self, seconds: float) -> None:
        end = self.now() + seconds
        while self.now() < end:
            self._link.control()
            self._listen(PERIOD)

    def now(self) -> float:
        return time.monotonic()

    def findings(self) -> Iterator[Finding]:
        yield self._check_pose()
        yield self._check_commands()
        yield self._check_lift()
        yield from self._wiring_check.findings()

    def course(self, state: RobotState) -> tuple[Stop, Stop]:
        return self._wiring_check.course(state)

    def close(self) -> None:
        self._link.driver.close()
        while self._link.control() != STILL:
            time.sleep(PERIOD)
        for _ in range(3):
            time.sleep(PERIOD)
            self._link.send(STILL)

    def _check_pose(self) -> Finding:
        topic, tracker = self._link.topics.pose, self._link.driver.tracker
        if not self._comes(lambda: tracker.seen):
            _check_type("pose_type", self._entry.pose_type, topic, self._node.get_publishers_info_by_topic(topic))
            silent = "its publisher is silent" if self._node.count_publishers(topic) else "nobody publishes there"
            hint = "check `pose_topic`, `namespace` and ROS_DOMAIN_ID"
            raise TrialError(f"no pose on {topic}: {self._rejected or f'{silent}; {hint}'}")
        times, began = set(), self.now()
        while self.now() - began < 1.5:
            self._executor.turn(PERIOD)
            times.add(tracker.seen_at)
        rate = (len(times) - 1) / (self.now() - began)
        if rate < _LEAST_RATE:
            raise TrialError(f"only {rate:.0f} new poses a second come on {topic}; steering needs 10, with new stamps")
        assert tracker.seen
        x, y, theta = tracker.seen
        return Finding(True, f"pose: {rate:.0f} Hz on {topic}; x {x:.2f}, y {y:.2f}, heading {theta:.2f}")

    def _check_commands(self) -> Finding:
        topic, kind = self._link.topics.cmd_vel, self._entry.cmd_vel_type
        if not self._comes(self._link.commands.get_subscription_count):
            _check_type("cmd_vel_type", kind, topic, self._node.get_subscriptions_info_by_topic(topic))
            raise TrialError(f"nobody listens to {topic}; check `cmd_vel_topic` and `namespace`")
        return Finding(True, f"commands: the base listens to {kind} on {topic}")

    def _check_lift(self) -> Finding:
        topics, lift = self._link.topics, self._link.driver.lift
        if not self._comes(self._link.lift_client.service_is_ready):
            raise TrialError(f"the lift is missing: nobody serves rmfs_interfaces/srv/SetLift on {topics.lift_service}")
        if not self._comes(lambda: lift.position is not None):
            cause = self._rejected or "no rmfs_interfaces/msg/LiftState comes"
            raise TrialError(f"the lift gives no feedback on {topics.lift_state}: {cause}")
        if lift.position is not None and lift.position != LiftPosition.DOWN:
            raise TrialError(
                f"the lift is {lift.position.name}; lower it first, with the service {topics.lift_service}"
            )
        return Finding(True, f"lift: down, and served on {topics.lift_service}")

    def _comes(self, condition: Callable[[], object]) -> bool:
        end = self.now() + _DISCOVERY
        while not condition() and self.now() < end:
            self._listen(PERIOD)
        return bool(condition())

    def _step(self, command: Velocity) -> float:
        self._link.send(command)
        self._listen(PERIOD)
        self._watch()
        return self.now()

    def _listen(self, seconds: float) -> None:
        end = self.now() + seconds
        while self.now() < end:
            self._executor.turn(end - self.now())

    def _on_state(self, state: RobotState) -> None:
        self.state = state

    def _on_complaint(self, subject: str, text: str) -> None:
        self._rejected = f"{subject}: {text}"


def _check_type(key: str, expected: str, topic: str, endpoints: list[Any]) -> None:
    found = {endpoint.topic_type.rpartition("/")[2] for endpoint in endpoints}
    if found and expected not in found:
        raise TrialError(
            f"wrong message type: the base has {' and '.join(sorted(found))} on {topic}, but `{key}` is {expected}"
        )


@contextmanager
def open_base_rig(
    node: Node, executor: Executor, robot: Robot, entry: BaseEntry, watch: Callable[[], None]
) -> Iterator[BaseRig]:
    rig = BaseRig(node, executor, robot, entry, watch)
    try:
        yield rig
    finally:
        rig.close()
