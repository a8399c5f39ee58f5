"""The interface between the path planner and every driver, simulated or real."""

from enum import IntEnum
from typing import NamedTuple

NOWHERE = -1


class Action(IntEnum):
    NONE = 0
    LIFT = 1
    LOWER = 2


class Route(NamedTuple):
    """A robot's way. It may drive up to step `released` and must be able to stop there.

    Steps count waypoints from the start of a session; `waypoints[0]` is step `first_step`. A later
    route (higher `serial`) may change all that is not released. At the last waypoint the robot does
    `action` and reports `goal_id` as done, unless that is 0.

    A route with no waypoints opens a session: the robot ignores older sessions, comes to rest within
    what they released, and then reports the new session at step 0.
    """

    robot: str
    session: int
    serial: int
    first_step: int
    released: int
    waypoints: tuple[int, ...]
    x: tuple[float, ...]
    y: tuple[float, ...]
    goal_id: int
    action: Action
    pod: str
    waiting_for: str


class Activity(IntEnum):
    STANDING = 0
    DRIVING = 1
    LIFTING = 2
    LOWERING = 3
    ERROR = 4


class RobotState(NamedTuple):
    """Sent at each waypoint reached, when an action ends, and about once a second. `session` is 0 after a boot."""

    robot: str
    session: int
    step: int
    goal_done: int
    activity: Activity
    pod: str
    x: float
    y: float
    theta: float
    speed: float
    odometer: float


class Outcome(IntEnum):
    UNDER_WAY = 0
    DONE = 1
    CUT_OFF = 2  # no open way leads to the goal
    LOST = 3  # the robot is down, or its place is unknown


class Progress(NamedTuple):
    """How a robot's goal stands (`goal_id` 0: it has none), the waypoint it last reached and the pod it carries.

    A new route can begin no earlier than `stops_at`, the last waypoint released. A goal that is cut off is given up.
    """

    robot: str
    goal_id: int
    outcome: Outcome
    waypoint: int
    stops_at: int
    pod: str
