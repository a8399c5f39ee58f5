"""Where each pod is and what each robot is doing."""

from dataclasses import dataclass

import numpy as np

from rmfs_ros.messages.robots import NO_READING, NOWHERE, Outcome, Progress
from rmfs_ros.messages.tasks import Goal, PodState, PodStatus, Task
from rmfs_ros.warehouse.scenario import Scenario


@dataclass(slots=True, eq=False)
class TaskRobot:
    """A robot, as far as tasks go. It is `busy` until its goal is reached, and at a station until released."""

    name: str
    reached: int = NOWHERE
    may_have_parked: bool = False  # at its pod's place, wherever it reports to be now
    waypoint: int = NOWHERE  # where its next route would begin
    pod: str = ""
    goal: Goal | None = None
    busy: bool = False
    on_errand: bool = False  # its last goal was about a pod, so it takes no other while it is busy
    lost: bool = True
    stuck: bool = False  # no open way leads to any work
    in_service: bool = True
    failed_lifts: int = 0  # in a row
    broken: bool = False  # it is out of service for those, and not by an operator's wish
    battery: float = NO_READING
    charge_to: float = 0.0  # before it takes work again
    fit: bool = True  # has the charge for a new task
    lifts_from: float = 0.0
    sent_off: bool = False  # its pod is to be parked, wanted or not
    place: int = NOWHERE  # the storage place or charger that it is on or bound for

    @property
    def mobile(self) -> bool:
        return not (self.lost or self.stuck)

    @property
    def resting(self) -> bool:
        if self.pod or self.lost or self.stuck:
            return False
        return not self.busy or (self.goal is not None and self.goal.task in (Task.REST, Task.CHARGE))

    @property
    def station(self) -> str:
        return self.goal.station if self.goal else ""


class Fleet:
    """No two robots claim one place, so each can always end its route at its own."""

    def __init__(self, scenario: Scenario) -> None:
        size = len(scenario.layout.points)
        self.robots = {robot.name: TaskRobot(robot.name) for robot in scenario.robots}
        self.pods = {pod: PodState(pod, PodStatus.PARKED, place, "", "") for pod, place in scenario.pods.items()}
        self.parked = set(self.pods)
        self.failed_by: dict[str, set[str]] = {}  # the robots that could not lift each pod
        self.on_task = 0  # robots that are sent for a pod or carry one
        self.changed: dict[str, None] = {}
        self._places = set(scenario.layout.places)
        self.claimant: dict[int, TaskRobot] = {}
        self.claimed = np.zeros(size, dtype=np.bool_)
        self.pods_on = np.zeros(size, dtype=np.int16)
        self.pods_on[list(scenario.pods.values())] = 1

    def claim(self, robot: TaskRobot, place: int) -> None:
        if robot.place != NOWHERE:
            del self.claimant[robot.place]
            self.claimed[robot.place] = False
        robot.place = place
        if place != NOWHERE:
            self.claimant[place] = robot
            self.claimed[place] = True

    def know_pod(self, pod: str) -> None:
        """A new one is missing until it is placed."""
        if pod not in self.pods:
            self.pods[pod] = PodState(pod, PodStatus.PARKED, NOWHERE, "", "")
            self.parked.add(pod)

    def set_pod(self, pod: str, status: PodStatus, waypoint: int, robot: str = "", station: str = "") -> None:
        """A pod that is NOWHERE is missing until an operator places it."""
        before, state = self.pods[pod], PodState(pod, status, waypoint, robot, station)
        if state != before:
            self.pods_on[before.waypoint] -= before.waypoint != NOWHERE
            self.pods_on[waypoint] += waypoint != NOWHERE
            self.on_task += bool(robot) - bool(before.robot)
            self.pods[pod] = state
            (self.parked.add if status == PodStatus.PARKED else self.parked.discard)(pod)
            self.changed[pod] = None

    def drop_goal(self, robot: TaskRobot) -> None:
        goal = robot.goal
        if goal and goal.task == Task.FETCH and robot.pod != goal.pod and self.pods[goal.pod].robot == robot.name:
            self.set_pod(goal.pod, PodStatus.PARKED, goal.waypoint)
        elif robot.pod and not robot.lost and robot.waypoint != NOWHERE:
            self.set_pod(robot.pod, PodStatus.TO_STATION, robot.waypoint, robot.name)
        robot.goal, robot.busy = None, False
        self.claim(robot, NOWHERE)

    def note_carrier(self, robot: TaskRobot, progress: Progress) -> None:
        """It may lower its pod while it is lost or unheard, and be moved away before word of that comes."""
        state, goal = self.pods[robot.pod], robot.goal
        if progress.outcome == Outcome.LOST:
            robot.may_have_parked |= state.status == PodStatus.TO_STORAGE and state.waypoint == progress.stops_at
            if robot.may_have_parked and not progress.pod:
                self.set_load(robot, "", progress.waypoint)
        elif progress.pod:
            robot.may_have_parked = False
        elif goal and goal.task == Task.PARK and goal.goal_id == progress.goal_id:
            robot.may_have_parked |= progress.outcome != Outcome.UNDER_WAY

    def _call_off_others(self, robot: TaskRobot, place: int) -> None:
        """A goal that came late can take a pod to a place that has been given to another since."""
        other = self.claimant.get(place)
        if other and other is not robot and other.pod:
            self.drop_goal(other)
            self.set_pod(other.pod, PodStatus.TO_STATION, other.reached, other.name)

    def set_load(self, robot: TaskRobot, pod: str, waypoint: int) -> None:
        """Follows the robot's word. A pod that is gone anywhere but on a place was taken off by hand."""
        if robot.pod:
            state = self.pods[robot.pod]
            if robot.may_have_parked and state.status == PodStatus.TO_STORAGE:
                waypoint = state.waypoint
            if self.pods_on[waypoint] > (state.waypoint == waypoint):
                self._call_off_others(robot, waypoint)
            parked = waypoint in self._places and self.pods_on[waypoint] == (state.waypoint == waypoint)
            self.set_pod(robot.pod, PodStatus.PARKED, waypoint if parked else NOWHERE)
        robot.may_have_parked = False
        robot.pod = pod
        if pod:
            other = self.robots.get(self.pods[pod].robot)
            if other and other is not robot:
                other.pod = ""
                self.drop_goal(other)
            robot.failed_lifts = 0
            self.failed_by.pop(pod, None)
            self.set_pod(pod, PodStatus.TO_STATION, waypoint, robot.name)
