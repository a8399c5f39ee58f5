"""Where each pod is and what each robot is doing."""

from dataclasses import dataclass

import numpy as np

from rmfs_ros.messages.robots import NOWHERE
from rmfs_ros.messages.tasks import Goal, PodState, PodStatus, Task
from rmfs_ros.warehouse.scenario import Scenario


@dataclass(slots=True, eq=False)
class Worker:
    """A robot, as far as tasks go. It is `busy` until its goal is reached, and at a station until released."""

    name: str
    waypoint: int = NOWHERE  # where its next route would begin
    pod: str = ""
    goal: Goal | None = None
    busy: bool = False
    lost: bool = True
    stuck: bool = False  # no open way leads to any work
    place: int = NOWHERE  # the storage place that it is on or bound for

    @property
    def able(self) -> bool:
        return not (self.lost or self.stuck)

    @property
    def idle(self) -> bool:
        return self.able and not self.pod and (not self.busy or self.doing(Task.REST))

    def doing(self, task: Task) -> bool:
        return self.goal is not None and self.goal.task == task


class Fleet:
    """No two robots claim one place, so each can always end its route at its own."""

    def __init__(self, scenario: Scenario) -> None:
        size = len(scenario.layout.points)
        self.workers = {robot.name: Worker(robot.name) for robot in scenario.robots}
        self.pods = {pod: PodState(pod, PodStatus.PARKED, place, "", "") for pod, place in scenario.pods.items()}
        self.changed: dict[str, None] = {}
        self.claimant: dict[int, Worker] = {}
        self.claimed = np.zeros(size, dtype=np.bool_)
        self.pods_on = np.zeros(size, dtype=np.int16)
        self.pods_on[list(scenario.pods.values())] = 1

    def claim(self, worker: Worker, place: int) -> None:
        if worker.place != NOWHERE:
            del self.claimant[worker.place]
            self.claimed[worker.place] = False
        worker.place = place
        if place != NOWHERE:
            self.claimant[place] = worker
            self.claimed[place] = True

    def set_pod(self, pod: str, status: PodStatus, waypoint: int, robot: str = "", station: str = "") -> None:
        before, state = self.pods[pod], PodState(pod, status, waypoint, robot, station)
        if state != before:
            self.pods_on[before.waypoint] -= 1
            self.pods_on[waypoint] += 1
            self.pods[pod] = state
            self.changed[pod] = None
