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
from rmfs_ros.ros.base.interface import BaseInterface, brake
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
            self._link.control(self.now())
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
        brake([self._link], self.now())
        for _ in range(3):  # the wiring check commands the base without the driver
            time.sleep(PERIOD)
            self._link.send(STILL, self.now())

    def _check_pose(self) -> Finding:
        topic, tracker = self._link.topics.odometry, self._link.driver.tracker
        if not self._comes(lambda: tracker.seen):
            raise TrialError(self._why_no_pose())
        times, began = set(), self.now()
        while self.now() - began < 1.5:
            self._executor.turn(PERIOD)
            times.add(tracker.seen_at)
        rate = (len(times) - 1) / (self.now() - began)
        if rate < _LEAST_RATE:
            raise TrialError(
                f"only {rate:.0f} new poses a second come on {topic}; steering needs 10, with new stamps. "
                "A slow pose, such as AMCL's, needs `odom_topic` beside it"
            )
        assert tracker.seen
        x, y, theta = tracker.seen
        return Finding(True, f"pose: {rate:.0f} Hz on {topic}; x {x:.2f}, y {y:.2f}, heading {theta:.2f}")

    def _why_no_pose(self) -> str:
        entry, link = self._entry, self._link
        no_odometry = entry.odom_topic and not link.poses.trouble
        key, topic = ("odom_topic", link.topics.odometry) if no_odometry else ("pose_topic", link.topics.pose)
        publishers = self._node.get_publishers_info_by_topic(topic)
        if not no_odometry:
            _check_type("pose_type", entry.pose_type.replace("TF", "TFMessage"), topic, publishers)
        cause = f"nobody publishes there; check `{key}`, `namespace` and ROS_DOMAIN_ID"
        if publishers:
            rare = "" if entry.odom_topic else "; a slow pose, such as AMCL's, needs `odom_topic` beside it"
            cause = link.poses.trouble or f"its publisher is silent{rare}"
        return f"no pose on {topic}: {self._rejected or cause}"

    def _check_commands(self) -> Finding:
        topic, kind = self._link.topics.cmd_vel, self._entry.cmd_vel_type
        if not self._comes(self._link.commands.get_subscription_count):
            _check_type("cmd_vel_type", kind, topic, self._node.get_subscriptions_info_by_topic(topic))
            raise TrialError(f"nobody listens to {topic}; check `cmd_vel_topic` and `namespace`")
        return Finding(True, f"commands: the base listens to {kind} on {topic}")

    def _check_lift(self) -> Finding:
        entry, link, lift = self._entry, self._link, self._link.driver.lift
        if entry.lift == "none":
            return Finding(True, "lift: it has none, so lifting and lowering are only pretended")
        if not self._comes(lambda: link.lift.is_there):
            raise TrialError(f"the lift is missing: nobody takes {entry.lift} on {link.lift.name}; check `lift`")
        if not self._comes(lambda: lift.read(self.now()) is not None):
            joint = f" with the joint {entry.lift_joint!r}" if entry.lift_feedback == "JointState" else ""
            cause = self._rejected or f"no {entry.lift_feedback} comes{joint}"
            raise TrialError(f"the lift gives no feedback on {link.topics.lift_state}: {cause}")
        if lift.position is not None and lift.position != LiftPosition.DOWN:
            raise TrialError(f"the lift is {lift.position.name}; lower it first, through {link.lift.name}")
        return Finding(True, f"lift: down, and takes {entry.lift} on {link.lift.name}")

    def _comes(self, condition: Callable[[], object]) -> bool:
        end = self.now() + _DISCOVERY
        while not condition() and self.now() < end:
            self._link.keep_in_touch(self.now())
            self._listen(PERIOD)
        return bool(condition())

    def _step(self, command: Velocity) -> float:
        self._link.send(command, self.now())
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
