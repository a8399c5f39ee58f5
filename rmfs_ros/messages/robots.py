"""The interface between the path planner and every driver, simulated or real."""

from enum import IntEnum
from typing import NamedTuple

NOWHERE = -1
UNKNOWN_POD = "?"
NO_READING = -1.0
ROUTE_TIMEOUT = 3.0  # seconds without a Route, after which a driver stops its robot
SET_DOWN = "it has to set its pod down to let others pass"


class Action(IntEnum):
    NONE = 0
    LIFT = 1
    LOWER = 2
    CHARGE = 3  # done on arrival; the robot charges until a route says otherwise


class Route(NamedTuple):
    """A robot's way. It may drive up to step `released` and must be able to stop there.

    Steps count waypoints from the start of a session; `waypoints[0]` is step `first_step`. A later
    route (higher `serial`) may change all that is not released. At the last waypoint the robot does
    `action` and reports `goal_id` as done, unless that is 0.

    A route with no waypoints opens a session: the robot ignores older sessions, comes to rest within
    what they released, forgets its fault if it can, and then reports the new session at step 0. If it
    stands between two waypoints, they become steps 0 and 1.

    While `halt` is set the robot brakes at once and stands, wherever that is. With `recall`, that halt is the path
    planner's own, to take back a release; without, it is an operator's stop.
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
    halt: bool = False
    recall: bool = False
    by_name: bool = False  # an operator has stopped this very robot


class Placement(NamedTuple):
    """The pose that an operator has put a robot at. Repeated until the robot reports it in that session."""

    robot: str
    session: int
    x: float
    y: float
    theta: float


class Activity(IntEnum):
    STANDING = 0
    DRIVING = 1
    LIFTING = 2
    LOWERING = 3
    ERROR = 4  # it cannot go on; `fault` says why
    HALTED = 5


class Fault(IntEnum):
    NONE = 0
    LIFT_FAILED = 1  # STANDING, after retries: it gave up lifting for `goal_done`. ERROR: it cannot lower its pod
    STALE_POSE = 2
    OFF_LANE = 3
    CONTROLLER_SILENT = 4
    DISCONNECTED = 5
    VEHICLE = 6  # an error of the robot's own
    NOT_LOCATED = 7  # x, y and theta mean nothing


class RobotState(NamedTuple):
    """Sent at each waypoint reached, when an action ends, and about once a second.

    `session` is 0 after a boot. `pod` is UNKNOWN_POD if the robot is loaded and does not know with what.
    The floor is held at `x` and `y` in any session and with any fault but NOT_LOCATED. With STALE_POSE or
    DISCONNECTED they are the last known position.
    """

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
    fault: Fault = Fault.NONE
    detail: str = ""
    battery: float = NO_READING  # 0 to 1
    charging: bool = False

    @property
    def held_back(self) -> bool:
        """Something on the robot keeps it from driving, which `detail` names. A wait for an obstacle is no fault."""
        return self.fault == Fault.VEHICLE if self.fault else self.detail != ""


class Outcome(IntEnum):
    UNDER_WAY = 0
    DONE = 1
    CUT_OFF = 2  # no open way leads to the goal
    LOST = 3  # the robot is down, or its place is unknown
    FAILED = 4  # the pod could not be lifted
    REMOVED = 5  # the robot has left the fleet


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
    reason: str = ""  # why it is lost, has failed or has no route
    battery: float = NO_READING

    @property
    def must_set_down(self) -> bool:
        """The path planner finds no way for others until this robot's pod is parked where it stands."""
        return self.outcome == Outcome.CUT_OFF and self.reason == SET_DOWN
