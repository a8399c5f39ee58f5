"""The topics from which a driver has its base's pose: one that is fast, a slow one with odometry, or TF."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

from geometry_msgs.msg import PoseStamped, PoseWithCovarianceStamped
from nav_msgs.msg import Odometry
from rclpy.node import Node
from std_srvs.srv import Empty

from rmfs_ros.drivers.base.driver import BaseDriver
from rmfs_ros.drivers.base.frames import Frames, Transform
from rmfs_ros.drivers.base.geometry import Pose
from rmfs_ros.errors import InputError
from rmfs_ros.ros.base.subscribing import SHARED, SHARED_LATCHED, Subscriber
from rmfs_ros.ros.stamps import seconds_of
from rmfs_ros.settings.base_driver import BaseEntry

POSE_TYPES = {kind.__name__: kind for kind in (Odometry, PoseStamped, PoseWithCovarianceStamped)}
_ASK_EVERY = 2.0  # seconds


def inner_pose(message: Any) -> Any:
    return getattr(message.pose, "pose", message.pose)


def _flat(position: Any, orientation: Any) -> Pose:
    x, y, z, w = orientation.x, orientation.y, orientation.z, orientation.w
    if not 0.8 < x * x + y * y + z * z + w * w < 1.2:
        raise ValueError(f"the orientation {x, y, z, w} is no unit quaternion")
    return Pose(position.x, position.y, math.atan2(2 * (w * z + x * y), w * w + x * x - y * y - z * z))


def _read(message: Any) -> tuple[Pose, float]:
    pose = inner_pose(message)
    return _flat(pose.position, pose.orientation), seconds_of(message.header.stamp)


class PoseSource:
    def __init__(
        self, node: Node, subscriber: Subscriber, driver: BaseDriver, entry: BaseEntry, clock: Callable[[], float]
    ) -> None:
        self._driver, self._clock = driver, clock
        self._frames: Frames | None = None
        self._update: Any = None
        self._asking: Any = None
        self._asked_at = -math.inf
        topics, localiser = entry.topics(driver.name), driver.localiser
        listen, kind = subscriber.listen, POSE_TYPES.get(entry.pose_type)
        if entry.pose_type == "TF":
            self._follow_tf(subscriber, entry)
        elif entry.odom_topic:
            subscriber.listen_to_rare(kind, topics.pose, "a pose", lambda m: localiser.hear_pose(*_read(m)))
            listen(Odometry, topics.odometry, "a pose", lambda m: localiser.hear_odometry(*_read(m), clock()))
            self._update = node.create_client(Empty, f"{topics.pose.rpartition('/')[0]}/request_nomotion_update")
        else:
            listen(kind, topics.pose, "a pose", lambda m: driver.tracker.hear(*_read(m), clock()))

    @property
    def trouble(self) -> str:
        return (self._frames and self._frames.trouble) or self._driver.localiser.trouble

    def work(self, now: float) -> None:
        """AMCL gives a pose of a robot that stands only when it is asked."""
        if self._update and self._driver.localiser.wants_pose and now - self._asked_at >= _ASK_EVERY:
            if self._asking:
                self._update.remove_pending_request(self._asking)
            if self._update.service_is_ready():
                self._asking, self._asked_at = self._update.call_async(Empty.Request()), now

    def _follow_tf(self, subscriber: Subscriber, entry: BaseEntry) -> None:
        try:
            from tf2_msgs.msg import TFMessage
        except ImportError:
            raise InputError(f"robot {self._driver.name!r}: `pose_type: TF` needs the package tf2_msgs") from None
        frames = self._frames = Frames(entry.map_frame, entry.base_frame, self._driver.localiser)

        def hear(static: bool, message: Any) -> None:
            for each in message.transforms:
                if static or frames.concerns(each.child_frame_id):
                    pose = _flat(each.transform.translation, each.transform.rotation)
                    transform = Transform(each.header.frame_id, pose, static)
                    frames.hear(each.child_frame_id, transform, seconds_of(each.header.stamp), self._clock())

        topic = entry.topics(self._driver.name).pose
        subscriber.listen(TFMessage, f"{topic}_static", "a transform", partial(hear, True), SHARED_LATCHED)
        subscriber.listen(TFMessage, topic, "a transform", partial(hear, False), SHARED)
