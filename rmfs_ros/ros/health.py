"""A node's complaints: logged sparingly, and summed up on /diagnostics."""

import math
import time
from collections.abc import Mapping

from builtin_interfaces.msg import Time
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue
from rclpy.node import Node

DIAGNOSTICS = "diagnostics"  # in the warehouse's namespace, since two warehouses' nodes have the same names
_QUIET_SECONDS = 10.0


def status_name(node_name: str) -> str:
    return f"rmfs: {node_name}"


class Health:
    def __init__(self, node: Node) -> None:
        self._node = node
        self._publisher = node.create_publisher(DiagnosticArray, DIAGNOSTICS, 10)
        self._logged_at: dict[str, float] = {}
        self._last_complaint = (-math.inf, "")
        self._complaints = 0

    def complain(self, subject: str, text: str, detail: str = "") -> None:
        """Each subject reaches the log once in ten seconds."""
        wall = time.monotonic()
        self._complaints += 1
        self._last_complaint = (wall, f"{subject}: {text}")
        if wall - self._logged_at.get(subject, -math.inf) >= _QUIET_SECONDS:
            self._logged_at[subject] = wall
            self._node.get_logger().warning(f"{subject}: {text}\n{detail}".rstrip())

    def publish(self, stamp: Time, figures: Mapping[str, object], failed: bool = False) -> None:
        when, complaint = self._last_complaint
        troubled = time.monotonic() - when < _QUIET_SECONDS
        status = DiagnosticStatus(
            level=DiagnosticStatus.ERROR if failed else DiagnosticStatus.WARN if troubled else DiagnosticStatus.OK,
            name=status_name(self._node.get_name()),
            message=complaint if troubled else "running",
            hardware_id="rmfs_ros",
            values=[KeyValue(key=k, value=str(v)) for k, v in {**figures, "complaints": self._complaints}.items()],
        )
        array = DiagnosticArray(status=[status])
        array.header.stamp = stamp
        self._publisher.publish(array)
