"""Shapes and poses as the standard messages that RViz shows."""

import math

from builtin_interfaces.msg import Time
from geometry_msgs.msg import Point, Quaternion, TransformStamped
from nav_msgs.msg import Odometry
from visualization_msgs.msg import Marker, MarkerArray

from rmfs_ros.messages.robots import RobotState
from rmfs_ros.monitoring.scene import Pose
from rmfs_ros.monitoring.shapes import Shape

# RViz's fixed frame too, so markers need no TF.
FRAME = "map"


def marker_array(draw: list[Shape], delete: list[Shape], clear_first: bool) -> MarkerArray:
    markers = [Marker(action=Marker.DELETEALL)] if clear_first else []
    markers += [Marker(ns=shape.layer, id=shape.number, action=Marker.DELETE) for shape in delete]
    markers += map(_marker, draw)
    for marker in markers:
        marker.header.frame_id = FRAME
    return MarkerArray(markers=markers)


def _marker(shape: Shape) -> Marker:
    marker = Marker(ns=shape.layer, id=shape.number, type=getattr(Marker, shape.form.value), text=shape.text)
    position, scale, colour = marker.pose.position, marker.scale, marker.color
    position.x, position.y, position.z = map(float, shape.position)
    scale.x, scale.y, scale.z = map(float, shape.size)
    colour.r, colour.g, colour.b, colour.a = map(float, shape.colour)
    turn(marker.pose.orientation, shape.heading)
    marker.points = [Point(x=float(x), y=float(y), z=float(z)) for x, y, z in shape.points]
    return marker


def odometry(state: RobotState, stamp: Time) -> Odometry:
    message = Odometry(child_frame_id=_frame_of(state.robot))
    message.header.frame_id, message.header.stamp = FRAME, stamp
    pose = message.pose.pose
    pose.position.x, pose.position.y = state.x, state.y
    turn(pose.orientation, state.theta)
    message.twist.twist.linear.x = state.speed
    return message


def transform(robot: str, pose: Pose, stamp: Time) -> TransformStamped:
    message = TransformStamped(child_frame_id=_frame_of(robot))
    message.header.frame_id, message.header.stamp = FRAME, stamp
    message.transform.translation.x, message.transform.translation.y = pose.x, pose.y
    turn(message.transform.rotation, pose.theta)
    return message


def _frame_of(robot: str) -> str:
    # Not `<robot>/base_link`: a real robot's own TF tree gives that frame another parent.
    return f"rmfs/{robot}"


def turn(orientation: Quaternion, heading: float) -> None:
    orientation.z, orientation.w = math.sin(heading / 2), math.cos(heading / 2)
