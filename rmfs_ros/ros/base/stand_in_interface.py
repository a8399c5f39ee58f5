"""The topics and the service of one stand-in base."""

import math
import time
from typing import Any

from rclpy.node import Node
from sensor_msgs.msg import BatteryState

from rmfs_ros.drivers.base.geometry import Pose, Velocity
from rmfs_ros.drivers.base.stand_in import StandIn
from rmfs_ros.messages.lift import LiftState, SetLift
from rmfs_ros.ros.base.interface import NEWEST, TYPES, inner_pose
from rmfs_ros.ros.convert import ros_type, to_ros
from rmfs_ros.ros.stamps import stamp

_LIFT_REPEAT = 0.25  # seconds


class StandInInterface:
    def __init__(self, node: Node, name: str, base: StandIn, command_type: str, pose_type: str) -> None:
        self._base, self._name = base, name
        self._odometry = node.create_publisher(TYPES["Odometry"], f"{name}/odom", NEWEST)
        self._pose = node.create_publisher(TYPES[pose_type], f"{name}/pose", NEWEST)
        self._truth = node.create_publisher(TYPES["Odometry"], f"{name}/ground_truth", 100)
        self._lift = node.create_publisher(ros_type(LiftState), f"{name}/lift_state", 1)
        self._battery = node.create_publisher(BatteryState, f"{name}/battery_state", NEWEST)
        self._told, self._told_at = base.lift, -math.inf
        node.create_subscription(TYPES[command_type], f"{name}/cmd_vel", self._on_command, NEWEST)
        node.create_service(ros_type(SetLift), f"{name}/set_lift", self._on_set_lift)

    def publish(self, now: float, unix_time: float) -> None:
        base = self._base
        base.advance(now)
        for publisher, frame, pose in (
            (self._odometry, f"{self._name.strip('/')}/odom", base.odometry),
            (self._pose, "map", base.localised()),
            (self._truth, "map", base.pose),
        ):
            if publisher.get_subscription_count():
                publisher.publish(self._filled(publisher.msg_type(), frame, pose, unix_time))
        if base.lift != self._told or now - self._told_at >= _LIFT_REPEAT:
            self._told, self._told_at = base.lift, now
            self._lift.publish(to_ros(base.lift))
            self._battery.publish(self._battery_state(unix_time))

    def _battery_state(self, unix_time: float) -> Any:
        unmeasured = dict.fromkeys(("temperature", "current", "charge", "capacity", "design_capacity"), math.nan)
        message = BatteryState(percentage=float(self._base.battery), voltage=48.0, present=True, **unmeasured)
        message.header.stamp = stamp(unix_time)
        message.power_supply_status = (
            message.POWER_SUPPLY_STATUS_CHARGING if self._base.charging else message.POWER_SUPPLY_STATUS_DISCHARGING
        )
        return message

    def _filled(self, message: Any, frame: str, pose: Pose, unix_time: float) -> Any:
        message.header.stamp, message.header.frame_id = stamp(unix_time), frame
        inner = inner_pose(message)
        inner.position.x, inner.position.y = pose.point
        inner.orientation.z, inner.orientation.w = math.sin(pose.theta / 2), math.cos(pose.theta / 2)
        if hasattr(message, "twist"):
            message.twist.twist.linear.x, message.twist.twist.angular.z = self._base.velocity
        return message

    def _on_command(self, message: Any) -> None:
        twist = getattr(message, "twist", message)
        self._base.command(Velocity(twist.linear.x, twist.angular.z), time.monotonic())

    def _on_set_lift(self, request: Any, response: Any) -> Any:
        self._base.set_lift(request.raised, time.monotonic())
        return response
