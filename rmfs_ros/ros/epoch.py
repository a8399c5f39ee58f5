"""The moment from which a hardware run counts its seconds. Nodes that are started by hand agree on it here."""

import time

import rclpy
from builtin_interfaces.msg import Time
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile

from rmfs_ros.bringup.node_list import DRIVERS, FOUNDER
from rmfs_ros.ros.stamps import seconds_of, stamp

EPOCH = "rmfs/epoch"
_LISTEN_SECONDS = 3.0
_KEPT = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)


def agree_on_epoch(node: Node, role: str, given: float | None) -> float:
    """In Unix time: the one given, or else that of the nodes already running. If none runs, the order manager's."""
    if role in DRIVERS.values():  # a driver's messages hold no times, so it need not wait
        return time.time() if given is None else given
    epoch = _heard(node, role) if given is None else given
    node.create_publisher(Time, EPOCH, _KEPT).publish(stamp(epoch))
    return epoch


def _heard(node: Node, role: str) -> float:
    heard: list[float] = []
    subscription = node.create_subscription(Time, EPOCH, lambda epoch: heard.append(seconds_of(epoch)), _KEPT)
    began = time.monotonic()
    while not heard:
        rclpy.spin_once(node, timeout_sec=0.1)
        if not heard and time.monotonic() - began > _LISTEN_SECONDS:
            if role == FOUNDER and not node.count_publishers(subscription.topic_name):
                heard.append(float(int(time.time())))
            else:
                node.get_logger().info(f"waiting for {FOUNDER} to start the run's clock", once=True)
    node.destroy_subscription(subscription)
    return heard[0]
