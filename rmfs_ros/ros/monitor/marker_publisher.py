"""Publishes the scene for RViz: only what changed, and nothing while nobody listens."""

import time
from collections.abc import Callable

from nav_msgs.msg import Odometry
from visualization_msgs.msg import MarkerArray

from rmfs_ros.messages.report import Report
from rmfs_ros.messages.robots import RobotState
from rmfs_ros.monitoring.scene import Scene
from rmfs_ros.monitoring.shapes import Shown
from rmfs_ros.ros.host import Host
from rmfs_ros.ros.monitor.diagnostics import publish_diagnostics
from rmfs_ros.ros.monitor.markers import marker_array, odometry, transform

try:
    from tf2_msgs.msg import TFMessage
except ImportError:
    TFMessage = None

MARKERS = "rmfs/markers"
ODOMETRY = "rmfs/odometry"
_FRAME_SECONDS = 0.1
# RViz forgets its markers on Reset, and those of a namespace that is unticked, without subscribing anew.
_WHOLE_SECONDS = 15.0
_STALE_SECONDS = 10.0


class MarkerPublisher:
    def __init__(self, host: Host, report: Callable[[float], Report]) -> None:
        self._report = report
        self._stamp = host.stamp
        self._scene = Scene(host.scenario, _STALE_SECONDS * host.run.speed)
        self._shown = Shown()
        self._newcomer = False
        self._whole_at = self._transformed_at = -1.0
        self._markers = host.node.create_publisher(MarkerArray, MARKERS, 100)
        host.executor.on_subscriber(self._markers, self._greet)
        self._odometry = host.node.create_publisher(Odometry, ODOMETRY, 1000)
        for kind, handler in self._scene.handlers().items():
            host.listen(kind, handler)
        host.listen(RobotState, self._publish_odometry)
        host.every(_FRAME_SECONDS, self._publish_markers)
        publish_diagnostics(host, self._scene.board)
        if TFMessage is not None:
            self._transforms = host.node.create_publisher(TFMessage, "tf", 100)
            host.every(_FRAME_SECONDS, self._publish_transforms)

    def _greet(self) -> None:
        self._newcomer = True

    def _publish_markers(self, now: float) -> None:
        if not self._markers.get_subscription_count():
            return
        newcomer, self._newcomer = self._newcomer, False
        whole = newcomer or time.monotonic() - self._whole_at > _WHOLE_SECONDS
        if whole:
            self._whole_at = time.monotonic()
        draw, delete = self._shown.update(self._scene.shapes(now, self._report(now)), whole)
        if draw or delete:
            # A viewer that stayed open may still show an earlier run.
            self._markers.publish(marker_array(draw, delete, clear_first=newcomer))

    def _publish_odometry(self, state: RobotState, now: float) -> None:
        if self._odometry.get_subscription_count() and not self._scene.board.is_removed(state.robot):
            self._odometry.publish(odometry(state, self._stamp(now)))

    def _publish_transforms(self, now: float) -> None:
        # tf2 warns of a repeated stamp.
        if now > self._transformed_at and self._transforms.get_subscription_count():
            self._transformed_at, at = now, self._stamp(now)
            transforms = [transform(robot, pose, at) for robot, pose in self._scene.poses(now).items()]
            self._transforms.publish(TFMessage(transforms=transforms))
