"""Tasks and pod places: the task allocator's facts."""

from enum import IntEnum
from typing import NamedTuple


class Task(IntEnum):
    REST = 0
    FETCH = 1  # ends with lifting the pod
    PRESENT = 2
    PARK = 3  # ends with lowering it
    CHARGE = 4


class Goal(NamedTuple):
    """Where a robot is to go next. It replaces the robot's earlier goal."""

    robot: str
    goal_id: int
    task: Task
    waypoint: int
    pod: str
    station: str


class PodStatus(IntEnum):
    PARKED = 0
    AWAITING_ROBOT = 1  # parked, and `robot` is on its way
    TO_STATION = 2  # or queueing, or being picked from
    TO_STORAGE = 3
    UNAVAILABLE = 4


class PodState(NamedTuple):
    """`waypoint` is where the pod stands, or where it is being carried."""

    pod: str
    status: PodStatus
    waypoint: int
    robot: str
    station: str


class FleetUpdate(NamedTuple):
    """The pods that changed, or all if `whole`. `robots` counts those able to work, idle or not."""

    whole: bool
    robots: int
    pods: tuple[PodState, ...]
    closed_stations: tuple[str, ...] = ()
    closing_stations: tuple[str, ...] = ()  # take no more work, and close when their pod has left
    out_of_service: tuple[str, ...] = ()  # robots


class FleetTime(NamedTuple):
    """Seconds of all robots together up to the time `at`, and the counts of robots that hold from then on.

    A robot is on a task from being sent for a pod until it has put that down.
    """

    at: float = 0.0
    robots: int = 0
    on_task: int = 0
    robot_s: float = 0.0
    task_s: float = 0.0

    def carried_to(self, time: float) -> "FleetTime":
        passed = time - self.at
        return self._replace(
            at=time, robot_s=self.robot_s + self.robots * passed, task_s=self.task_s + self.on_task * max(0.0, passed)
        )
