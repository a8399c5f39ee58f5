"""The topics and services by which a driver reaches its base."""

import time
from collections.abc import Callable
from typing import Any

from geometry_msgs.msg import Twist, TwistStamped
from rclpy.node import Node
from sensor_msgs.msg import BatteryState

from rmfs_ros.drivers.base.driver import PERIOD, BaseDriver
from rmfs_ros.drivers.base.geometry import Velocity
from rmfs_ros.journal import Journal
from rmfs_ros.messages.robots import RobotState
from rmfs_ros.ros.base.lift_link import LiftLink
from rmfs_ros.ros.base.pose_source import PoseSource
from rmfs_ros.ros.base.subscribing import Subscriber
from rmfs_ros.ros.stamps import stamp
from rmfs_ros.settings.base_driver import BaseEntry
from rmfs_ros.warehouse.robots import Robot

VELOCITY_TYPES = {kind.__name__: kind for kind in (Twist, TwistStamped)}


class BaseInterface:
    """Owns the robot's driver. `complain(subject, text)` hears of messages that were rejected."""

    def __init__(
        self,
        node: Node,
        robot: Robot,
        entry: BaseEntry,
        report: Callable[[RobotState], None],
        complain: Callable[[str, str], None],
        journal: Journal | None = None,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self.topics = topics = entry.topics(robot.name)
        self.driver = driver = BaseDriver(robot.name, entry, robot.limits, report, self._ask_lift, journal)
        self._entry, self._clock = entry, clock
        self.commands = node.create_publisher(VELOCITY_TYPES[entry.cmd_vel_type], topics.cmd_vel, 1)
        self._subscriber = subscriber = Subscriber(node, complain)
        self.poses = PoseSource(node, subscriber, driver, entry, clock)
        self.lift = LiftLink(node, subscriber, entry, topics, driver.lift)
        subscriber.listen(BatteryState, topics.battery, "a reading", self._on_battery)

    def keep_in_touch(self, now: float) -> None:
        self._subscriber.work(now)
        self.lift.take_answer()
        self.poses.work(now)

    def control(self, now: float) -> None:
        self.keep_in_touch(now)
        self.driver.pose_trouble = self.poses.trouble
        velocity = self.driver.control(now)
        if self.driver.commanding:
            self.send(velocity, now)

    def send(self, velocity: Velocity, now: float) -> None:
        message = self.commands.msg_type()
        twist = getattr(message, "twist", message)
        twist.linear.x, twist.angular.z = map(float, velocity)
        if twist is not message:
            on_base = self.driver.tracker.time_on_base(now) if self._entry.cmd_vel_clock == "base" else None
            message.header.stamp = stamp(time.time() if on_base is None else on_base)
            message.header.frame_id = self._entry.base_frame
        self.commands.publish(message)

    def _ask_lift(self, raised: bool) -> None:
        self.lift.ask(raised)

    def _on_battery(self, message: Any) -> None:
        charging = message.power_supply_status == BatteryState.POWER_SUPPLY_STATUS_CHARGING
        self.driver.battery.hear(message.percentage, charging, self._clock())


def brake(links: list[BaseInterface], now: float) -> None:
    """For good. It counts the time itself, since a simulator's clock is no longer heard."""
    began = time.monotonic()
    for link in links:
        link.driver.close()
    while any(link.driver.commanding for link in links):
        time.sleep(PERIOD)
        for link in links:
            link.control(now + time.monotonic() - began)
