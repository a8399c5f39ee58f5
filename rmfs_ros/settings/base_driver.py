"""A fleet file's entry for a differential-drive base that takes velocity commands."""

import re
from typing import Any, Literal, NamedTuple

from pydantic import Field, FiniteFloat, field_validator, model_validator

from rmfs_ros.errors import InputError
from rmfs_ros.settings.floor import RobotSettings

_ROS_NAME = re.compile(r"/?[A-Za-z_][A-Za-z0-9_]*(/[A-Za-z_][A-Za-z0-9_]*)*")
_LONGEST_NAME = 100
_NAME_RULE = f"up to {_LONGEST_NAME} letters, digits and _, in parts that / separates and no digit begins"
LiftKind = Literal["SetLift", "SetBool", "Bool", "Float64", "Float64MultiArray", "none"]
_USUAL_FEEDBACK = {"SetLift": "LiftState", "Float64": "JointState", "Float64MultiArray": "JointState"}


def is_ros_name(name: str) -> bool:
    return len(name) <= _LONGEST_NAME and _ROS_NAME.fullmatch(name) is not None


class BaseTopics(NamedTuple):
    cmd_vel: str
    pose: str
    lift_service: str
    lift_state: str
    battery: str
    odometry: str
    lift_command: str


class BaseEntry(RobotSettings):
    driver: Literal["cmd_vel"] = "cmd_vel"
    namespace: str | None = Field(None, description="Of the names below that begin with no /; unset: the robot's name.")
    cmd_vel_topic: str = Field("cmd_vel", description="Where velocity commands go.")
    cmd_vel_type: Literal["Twist", "TwistStamped"] = "Twist"
    cmd_vel_clock: Literal["base", "system"] = Field("base", description="By which a TwistStamped is stamped.")
    base_frame: str = Field("base_link", description="Its turning centre in TF, and the frame_id of a TwistStamped.")
    map_frame: str = "map"
    pose_topic: str | None = Field(None, description="Unset: `odom` for Odometry, `tf` for TF, else `pose`.")
    pose_type: Literal["Odometry", "PoseStamped", "PoseWithCovarianceStamped", "TF"] = "Odometry"
    odom_topic: str | None = Field(None, description="Odometry that carries a slow `pose_topic` between its messages.")
    odom_range: float = Field(3.0, gt=0, description="Metres on odometry alone until the robot is stopped.")
    max_correction: float = Field(0.2, ge=0, description="Metres by which a jump of the pose widens `lane_tolerance`.")
    origin: tuple[float, float, float] | None = Field(
        None, description="x, y and heading, on the map, of the pose's zero. Odometry without one must be placed."
    )
    lift: LiftKind = Field("SetLift", description="The type of the service or topic that works the lift.")
    lift_service: str = "set_lift"
    lift_topic: str = "lift_command"
    lift_state_type: Literal["LiftState", "Bool", "JointState"] | None = None
    lift_state_topic: str = "lift_state"
    lift_joint: str = "lift_joint"
    lift_positions: tuple[FiniteFloat, FiniteFloat] = Field((0.0, 0.05), description="Of the joint: down, and up.")
    battery_topic: str = "battery_state"
    battery_full: float | None = Field(None, gt=0, description="`percentage` when full; unset: 1 or 100, as it seems.")
    battery_timeout: float = Field(30.0, gt=0, description="Seconds after which a battery reading no longer counts.")
    latency: float = Field(0.1, ge=0, le=1, description="Seconds from a command until the pose shows it.")
    turn_acceleration: float = Field(6.0, gt=0, description="Radians per second squared.")
    pose_timeout: float = Field(0.5, gt=0, le=5, description="Seconds without a pose until the robot is stopped.")
    lane_tolerance: float = Field(0.1, ge=0.05, description="Metres off its lane at which the robot is stopped.")
    lift_attempts: int = Field(3, ge=1, description="Tries until a lift has failed.")

    @field_validator(
        "namespace",
        "cmd_vel_topic",
        "pose_topic",
        "lift_service",
        "lift_state_topic",
        "battery_topic",
        "odom_topic",
        "lift_topic",
    )
    @classmethod
    def _must_suit_ros(cls, name: str | None) -> str | None:
        if name not in (None, "/") and not is_ros_name(name or ""):
            raise ValueError(f"{name!r} is no ROS name ({_NAME_RULE})")
        return name

    @model_validator(mode="before")
    @classmethod
    def _expect_amcl_beside_odometry(cls, keys: Any) -> Any:
        slow = isinstance(keys, dict) and keys.get("odom_topic")
        return {"pose_type": "PoseWithCovarianceStamped", **keys} if slow else keys

    @model_validator(mode="after")
    def _must_fit_together(self) -> "BaseEntry":
        if self.pose_type == "TF" and self.odom_topic:
            raise ValueError("`pose_type: TF` has its odometry from TF, so leave out `odom_topic`")
        if self.lift_positions[0] == self.lift_positions[1]:
            raise ValueError("`lift_positions` are those when it is down and when it is up, so they must differ")
        return self

    @property
    def localised(self) -> bool:
        return self.pose_type != "Odometry" or self.odom_topic is not None

    @property
    def lift_feedback(self) -> str:
        return self.lift_state_type or _USUAL_FEEDBACK.get(self.lift, "Bool")

    def topics(self, robot: str) -> BaseTopics:
        """The full names."""
        pose = self.pose_topic or ("tf" if self.pose_type == "TF" else "pose" if self.localised else "odom")
        joints = self.lift_feedback == "JointState" and "lift_state_topic" not in self.model_fields_set
        lift_state = "joint_states" if joints else self.lift_state_topic
        names: tuple[str, ...] = (self.cmd_vel_topic, pose, self.lift_service, lift_state, self.battery_topic)
        names += (self.odom_topic or pose, self.lift_topic if self.lift.startswith(("Bool", "Float")) else names[2])
        if "/" in names:
            raise InputError(f"robot {robot!r}: '/' alone names no topic or service")
        if self.namespace is None and not is_ros_name(robot) and not all(name.startswith("/") for name in names):
            raise InputError(f"robot {robot!r}: its name is no ROS name ({_NAME_RULE}), so give it a `namespace`")
        prefix = f"/{(self.namespace or robot).strip('/')}".rstrip("/")
        return BaseTopics(*(name if name.startswith("/") else f"{prefix}/{name}" for name in names))
