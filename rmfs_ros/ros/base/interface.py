"""The topics and the service by which a driver reaches its base."""

import math
import time
from collections.abc import Callable
from typing import Any

from geometry_msgs.msg import PoseStamped, PoseWithCovarianceStamped, Twist, TwistStamped
from nav_msgs.msg import Odometry
from rclpy.node import Node
from rclpy.qos import QoSProfile, ReliabilityPolicy
from sensor_msgs.msg import BatteryState

from rmfs_ros.drivers.base.driver import BaseDriver
from rmfs_ros.drivers.base.geometry import Pose, Velocity
from rmfs_ros.journal import Journal
from rmfs_ros.messages.lift import LiftState, SetLift
from rmfs_ros.messages.replies import Code
from rmfs_ros.messages.robots import RobotState
from rmfs_ros.ros.convert import from_ros, ros_type, to_ros
from rmfs_ros.ros.stamps import seconds_of, stamp
from rmfs_ros.settings.base_driver import BaseEntry
from rmfs_ros.warehouse.robots import Robot

TYPES = {kind.__name__: kind for kind in (Odometry, PoseStamped, PoseWithCovarianceStamped, Twist, TwistStamped)}
# Only the newest reading counts, and this hears reliable and best-effort publishers alike.
NEWEST = QoSProfile(depth=1, reliability=ReliabilityPolicy.BEST_EFFORT)


def inner_pose(message: Any) -> Any:
    return getattr(message.pose, "pose", message.pose)


def read_pose(message: Any) -> Pose:
    pose = inner_pose(message)
    x, y, z, w = pose.orientation.x, pose.orientation.y, pose.orientation.z, pose.orientation.w
    if not 0.8 < x * x + y * y + z * z + w * w < 1.2:
        raise ValueError(f"the orientation {x, y, z, w} is no unit quaternion")
    return Pose(pose.position.x, pose.position.y, math.atan2(2 * (w * z + x * y), w * w + x * x - y * y - z * z))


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
    ) -> None:
        self.topics = topics = entry.topics(robot.name)
        self.driver = BaseDriver(robot.name, entry, robot.limits, report, self._ask_lift, journal)
        self._entry, self._complain = entry, complain
        self.commands = node.create_publisher(TYPES[entry.cmd_vel_type], topics.cmd_vel, 1)
        self.lift_client: Any = node.create_client(ros_type(SetLift), topics.lift_service)
        self._asking: Any = None
        node.create_subscription(TYPES[entry.pose_type], topics.pose, self._on_pose, NEWEST)
        node.create_subscription(ros_type(LiftState), topics.lift_state, self._on_lift, NEWEST)
        node.create_subscription(BatteryState, topics.battery, self._on_battery, NEWEST)

    def control(self) -> Velocity:
        if self._asking is not None and self._asking.done():
            reply, self._asking = self._asking.result(), None
            if reply.code not in (Code.OK, Code.UNCHANGED):
                self.driver.lift.refused(f"the lift refused: {reply.message or f'code {reply.code}'}")
        velocity = self.driver.control(time.monotonic())
        self.send(velocity)
        return velocity

    def send(self, velocity: Velocity) -> None:
        message = TYPES[self._entry.cmd_vel_type]()
        twist = getattr(message, "twist", message)
        twist.linear.x, twist.angular.z = map(float, velocity)
        if twist is not message:
            message.header.stamp, message.header.frame_id = stamp(time.time()), self._entry.base_frame
        self.commands.publish(message)

    def _ask_lift(self, raised: bool) -> None:
        if self._asking is not None:
            self.lift_client.remove_pending_request(self._asking)
            self._asking = None
        if self.lift_client.service_is_ready():
            self._asking = self.lift_client.call_async(to_ros(SetLift(raised)))
        else:
            self.driver.lift.refused(f"nobody serves {self.topics.lift_service}")

    def _on_pose(self, message: Any) -> None:
        try:
            self.driver.tracker.hear(read_pose(message), seconds_of(message.header.stamp), time.monotonic())
        except ValueError as error:
            self._complain(f"rejected a pose on {self.topics.pose}", str(error))

    def _on_lift(self, message: Any) -> None:
        try:
            self.driver.lift.hear(from_ros(message))
        except ValueError as error:
            self._complain(f"rejected a state on {self.topics.lift_state}", str(error))

    def _on_battery(self, message: Any) -> None:
        charging = message.power_supply_status == BatteryState.POWER_SUPPLY_STATUS_CHARGING
        try:
            self.driver.battery.hear(message.percentage, charging, time.monotonic())
        except ValueError as error:
            self._complain(f"rejected a reading on {self.topics.battery}", str(error))
