"""A node for a command that drives a robot with no warehouse around it."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager

import rclpy
from rclpy.node import Node
from rclpy.signals import SignalHandlerOptions

from rmfs_ros.ros.executor import Executor
from rmfs_ros.ros.startup import starting_ros


@contextmanager
def standalone_node(name: str) -> Iterator[tuple[Node, Executor]]:
    """While it lasts, being ended is like Ctrl-C, so that the robot is braked."""
    with starting_ros():
        rclpy.init(args=[], signal_handler_options=SignalHandlerOptions.NO)
        node = rclpy.create_node(name, start_parameter_services=False)
    before = {number: signal.signal(number, signal.default_int_handler) for number in (signal.SIGTERM, signal.SIGHUP)}
    executor = Executor(node)
    try:
        yield node, executor
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
        executor.close()
        node.destroy_node()
        rclpy.try_shutdown()
