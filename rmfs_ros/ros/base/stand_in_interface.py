"""The topics and services of one stand-in base."""

import math
import time
from typing import Any, NamedTuple

from geometry_msgs.msg import PoseWithCovarianceStamped, TransformStamped
from nav_msgs.msg import Odometry
from rclpy.node import Node
from sensor_msgs.msg import BatteryState, JointState
from std_msgs.msg import Bool
from std_srvs.srv import Empty, SetBool

from rmfs_ros.drivers.base.geometry import Pose, Velocity
from rmfs_ros.drivers.base.stand_in import StandIn
from rmfs_ros.messages.lift import LiftState, SetLift
from rmfs_ros.ros.base.interface import VELOCITY_TYPES
from rmfs_ros.ros.base.lift_link import COMMAND_TYPES
from rmfs_ros.ros.base.pose_source import POSE_TYPES, inner_pose
from rmfs_ros.ros.base.subscribing import LATCHED, NEWEST
from rmfs_ros.ros.convert import ros_type, to_ros
from rmfs_ros.ros.stamps import seconds_of, stamp
from rmfs_ros.settings.base_driver import BaseEntry

try:
    from tf2_msgs.msg import TFMessage
except ImportError:
    TFMessage = None

_REPEAT = 0.25  # seconds between slow messages
_TOO_OLD = 0.5  # seconds, as for diff_drive_controller


class Wiring(NamedTuple):
    """The types are named as in the fleet file. `clock_offset` is how far the base's clock is ahead, in seconds."""

    cmd_vel_type: str
    pose_type: str
    lift: str
    clock_offset: float


class StandInInterface:
    def __init__(self, node: Node, name: str, base: StandIn, wiring: Wiring) -> None:
        self._base, self._name, self._wiring = base, name, wiring
        self._entry = BaseEntry.model_validate({"lift": wiring.lift})
        self._odometry = node.create_publisher(Odometry, f"{name}/odom", NEWEST)
        self._pose = node.create_publisher(POSE_TYPES[wiring.pose_type], f"{name}/pose", NEWEST)
        self._amcl = node.create_publisher(PoseWithCovarianceStamped, f"{name}/amcl_pose", LATCHED)
        self._tf = TFMessage and node.create_publisher(TFMessage, f"{name}/tf", 100)
        self._truth = node.create_publisher(Odometry, f"{name}/ground_truth", 100)
        self._battery = node.create_publisher(BatteryState, f"{name}/battery_state", NEWEST)
        self._lift = self._offer_lift(node)
        self._told, self._told_at = base.lift, -math.inf
        node.create_subscription(VELOCITY_TYPES[wiring.cmd_vel_type], f"{name}/cmd_vel", self._on_command, NEWEST)
        node.create_subscription(Bool, f"{name}/hold", lambda message: setattr(base, "held", message.data), 10)
        node.create_service(Empty, f"{name}/request_nomotion_update", self._on_update)

    def publish(self, now: float, unix_time: float) -> None:
        base, own_time = self._base, unix_time + self._wiring.clock_offset
        base.advance(now)
        for publisher, frame, pose, moment in (
            (self._odometry, f"{self._name.strip('/')}/odom", base.odometry, own_time),
            (self._pose, "map", base.localised(), own_time),
            (self._truth, "map", base.pose, unix_time),
        ):
            if publisher.get_subscription_count():
                publisher.publish(self._filled(publisher.msg_type(), frame, pose, moment))
        if fix := base.amcl.due(now):
            self._amcl.publish(self._filled(PoseWithCovarianceStamped(), "map", fix[1], own_time - now + fix[0]))
        if self._tf and self._tf.get_subscription_count():
            self._tf.publish(TFMessage(transforms=[_transform("odom", "base_link", base.odometry, own_time)]))
            if base.amcl.correction and (fix or now - self._told_at >= _REPEAT):  # AMCL dates it ahead
                self._tf.publish(TFMessage(transforms=[_transform("map", "odom", base.amcl.correction, own_time + 1)]))
        if base.lift != self._told or now - self._told_at >= _REPEAT:
            self._told, self._told_at = base.lift, now
            self._battery.publish(self._battery_state(own_time))
            if self._lift:
                self._lift.publish(self._lift_state())

    def _offer_lift(self, node: Node) -> Any:
        entry, kind = self._entry, self._wiring.lift
        if kind == "none":
            return None
        topics = entry.topics(self._name)
        if kind in COMMAND_TYPES:
            node.create_subscription(COMMAND_TYPES[kind], topics.lift_command, self._on_lift_command, 1)
        else:
            node.create_service(SetBool if kind == "SetBool" else ros_type(SetLift), topics.lift_service, self._on_lift)
        feedback = {"Bool": Bool, "JointState": JointState}.get(entry.lift_feedback) or ros_type(LiftState)
        return node.create_publisher(feedback, topics.lift_state, 1)

    def _lift_state(self) -> Any:
        entry, height = self._entry, self._base.lift_height
        if entry.lift_feedback == "JointState":
            return JointState(name=["left_wheel", entry.lift_joint], position=[0.0, height * entry.lift_positions[1]])
        return Bool(data=height == 1) if entry.lift_feedback == "Bool" else to_ros(self._base.lift)

    def _battery_state(self, moment: float) -> Any:
        unmeasured = dict.fromkeys(("temperature", "current", "charge", "capacity", "design_capacity"), math.nan)
        message = BatteryState(percentage=float(self._base.battery), voltage=48.0, present=True, **unmeasured)
        message.header.stamp = stamp(moment)
        message.power_supply_status = (
            message.POWER_SUPPLY_STATUS_CHARGING if self._base.charging else message.POWER_SUPPLY_STATUS_DISCHARGING
        )
        return message

    def _filled(self, message: Any, frame: str, pose: Pose, moment: float) -> Any:
        message.header.stamp, message.header.frame_id = stamp(moment), frame
        _put(pose, inner_pose(message).position, inner_pose(message).orientation)
        if hasattr(message, "twist"):
            message.twist.twist.linear.x, message.twist.twist.angular.z = self._base.velocity
        return message

    def _on_command(self, message: Any) -> None:
        twist = getattr(message, "twist", message)
        sent = 0.0 if twist is message else seconds_of(message.header.stamp)
        if not sent or time.time() + self._wiring.clock_offset - sent <= _TOO_OLD:
            self._base.command(Velocity(twist.linear.x, twist.angular.z), time.monotonic())

    def _on_update(self, request: Any, response: Any) -> Any:
        self._base.amcl.forget()
        return response

    def _on_lift_command(self, message: Any) -> None:
        value = message.data[0] if self._wiring.lift == "Float64MultiArray" else message.data
        self._base.set_lift(value > self._entry.lift_positions[1] / 2, time.monotonic())

    def _on_lift(self, request: Any, response: Any) -> Any:
        if self._wiring.lift == "SetBool":
            response.success = True
        self._base.set_lift(request.data if self._wiring.lift == "SetBool" else request.raised, time.monotonic())
        return response


def _transform(parent: str, child: str, pose: Pose, moment: float) -> Any:
    message = TransformStamped(child_frame_id=child)
    message.header.stamp, message.header.frame_id = stamp(moment), parent
    _put(pose, message.transform.translation, message.transform.rotation)
    return message


def _put(pose: Pose, position: Any, orientation: Any) -> None:
    position.x, position.y = map(float, pose.point)
    orientation.z, orientation.w = math.sin(pose.theta / 2), math.cos(pose.theta / 2)
