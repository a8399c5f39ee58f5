"""A fleet file's entry for a differential-drive base that takes velocity commands."""

import re
from typing import Literal, NamedTuple

from pydantic import Field, field_validator

from rmfs_ros.errors import InputError
from rmfs_ros.settings.floor import RobotSettings

_ROS_NAME = re.compile(r"/?[A-Za-z_][A-Za-z0-9_]*(/[A-Za-z_][A-Za-z0-9_]*)*")
_LONGEST_NAME = 100
_NAME_RULE = f"up to {_LONGEST_NAME} letters, digits and _, in parts that / separates and no digit begins"


def is_ros_name(name: str) -> bool:
    return len(name) <= _LONGEST_NAME and _ROS_NAME.fullmatch(name) is not None


class BaseTopics(NamedTuple):
    cmd_vel: str
    pose: str
    lift_service: str
    lift_state: str
    battery: str


class BaseEntry(RobotSettings):
    driver: Literal["cmd_vel"] = "cmd_vel"
    namespace: str | None = Field(None, description="Of the names below that begin with no /; unset: the robot's name.")
    cmd_vel_topic: str = Field("cmd_vel", description="Where velocity commands go.")
    cmd_vel_type: Literal["Twist", "TwistStamped"] = "Twist"
    base_frame: str = Field("base_link", description="The frame_id of a TwistStamped.")
    pose_topic: str | None = Field(None, description="Unset: `odom` for Odometry, else `pose`.")
    pose_type: Literal["Odometry", "PoseStamped", "PoseWithCovarianceStamped"] = "Odometry"
    origin: tuple[float, float, float] | None = Field(
        None, description="x, y and heading, on the map, of the pose's zero. Odometry without one must be placed."
    )
    lift_service: str = "set_lift"
    lift_state_topic: str = "lift_state"
    battery_topic: str = "battery_state"
    battery_full: float | None = Field(None, gt=0, description="`percentage` when full; unset: 1 or 100, as it seems.")
    battery_timeout: float = Field(30.0, gt=0, description="Seconds after which a battery reading no longer counts.")
    latency: float = Field(0.1, ge=0, le=1, description="Seconds from a command until the pose shows it.")
    turn_acceleration: float = Field(6.0, gt=0, description="Radians per second squared.")
    pose_timeout: float = Field(0.5, gt=0, le=5, description="Seconds without a pose until the robot is stopped.")
    lane_tolerance: float = Field(0.1, ge=0.05, description="Metres off its lane at which the robot is stopped.")
    lift_attempts: int = Field(3, ge=1, description="Tries until a lift has failed.")

    @field_validator("namespace", "cmd_vel_topic", "pose_topic", "lift_service", "lift_state_topic", "battery_topic")
    @classmethod
    def _must_suit_ros(cls, name: str | None) -> str | None:
        if name not in (None, "/") and not is_ros_name(name or ""):
            raise ValueError(f"{name!r} is no ROS name ({_NAME_RULE})")
        return name

    @property
    def localised(self) -> bool:
        return self.pose_type != "Odometry"

    def topics(self, robot: str) -> BaseTopics:
        """The full names."""
        pose = self.pose_topic or ("pose" if self.localised else "odom")
        names = (self.cmd_vel_topic, pose, self.lift_service, self.lift_state_topic, self.battery_topic)
        if "/" in names:
            raise InputError(f"robot {robot!r}: '/' alone names no topic or service")
        if self.namespace is None and not is_ros_name(robot) and not all(name.startswith("/") for name in names):
            raise InputError(f"robot {robot!r}: its name is no ROS name ({_NAME_RULE}), so give it a `namespace`")
        prefix = f"/{(self.namespace or robot).strip('/')}".rstrip("/")
        return BaseTopics(*(name if name.startswith("/") else f"{prefix}/{name}" for name in names))
