"""A node for a command that drives a robot with no warehouse around it."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager

import rclpy
from rclpy.node import Node
from rclpy.signals import SignalHandlerOptions

from rmfs_ros.errors import InputError
from rmfs_ros.ros.executor import Executor


@contextmanager
def standalone_node(name: str) -> Iterator[tuple[Node, Executor]]:
    """While it lasts, being ended is like Ctrl-C, so that the robot is braked."""
    try:
        rclpy.init(args=[], signal_handler_options=SignalHandlerOptions.NO)
        node = rclpy.create_node(name, start_parameter_services=False)
    except RuntimeError as error:
        raise InputError(f"ROS 2 did not start: {str(error).splitlines()[0]}") from None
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
