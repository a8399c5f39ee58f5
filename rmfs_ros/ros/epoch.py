"""Where a run's time comes from: its clock's topic, and the moment from which a hardware run counts its seconds."""

import time

import rclpy
from builtin_interfaces.msg import Time
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from rosgraph_msgs.msg import Clock

from rmfs_ros.bringup.node_list import DRIVERS, FOUNDER
from rmfs_ros.bringup.parameters import Run
from rmfs_ros.ros.stamps import seconds_of, stamp

EPOCH = "rmfs/epoch"
TICKS = QoSProfile(depth=1, reliability=ReliabilityPolicy.BEST_EFFORT)
_LISTEN_SECONDS = 3.0
_KEPT = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)


def clock_topic(run: Run) -> str:
    """A simulation has a clock of its own in each namespace, and keeps it to itself without `use_sim_time`."""
    return "/clock" if run.on_outside_clock else "clock" if run.use_sim_time else "rmfs/clock"


def agree_on_epoch(node: Node, role: str, run: Run, given: float | None) -> float:
    """In ROS time: the one given, or else that of the nodes already running. If none runs, the order manager's."""
    if role in DRIVERS.values():  # a driver's messages hold no times, so it need not wait
        return (0.0 if run.on_outside_clock else time.time()) if given is None else given
    epoch = _heard(node, role, run) if given is None else given
    node.create_publisher(Time, EPOCH, _KEPT).publish(stamp(epoch))
    return epoch


def _heard(node: Node, role: str, run: Run) -> float:
    heard: list[float] = []
    subscription = node.create_subscription(Time, EPOCH, lambda epoch: heard.append(seconds_of(epoch)), _KEPT)
    began = time.monotonic()
    while not heard:
        rclpy.spin_once(node, timeout_sec=0.1)
        if not heard and time.monotonic() - began > _LISTEN_SECONDS:
            if role == FOUNDER and not node.count_publishers(subscription.topic_name):
                heard.append(float(int(_next_tick(node, run) if run.on_outside_clock else time.time())))
            else:
                node.get_logger().info(f"waiting for {FOUNDER} to start the run's clock", once=True)
    node.destroy_subscription(subscription)
    return heard[0]


def _next_tick(node: Node, run: Run) -> float:
    ticks: list[Clock] = []
    subscription = node.create_subscription(Clock, clock_topic(run), ticks.append, TICKS)
    began = time.monotonic()
    while not ticks:
        rclpy.spin_once(node, timeout_sec=0.1)
        if time.monotonic() - began > _LISTEN_SECONDS:
            node.get_logger().warning("waiting for /clock, because use_sim_time is true", throttle_duration_sec=10)
    node.destroy_subscription(subscription)
    return seconds_of(ticks[0].clock)
