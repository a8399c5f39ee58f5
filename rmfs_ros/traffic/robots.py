"""What the path planner keeps about one robot."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

from rmfs_ros.messages.robots import NO_READING, NOWHERE, Action, Outcome, Placement, Progress, RobotState, Route
from rmfs_ros.messages.tasks import Goal, Task
from rmfs_ros.roads.locate import Footprint
from rmfs_ros.traffic.queues import Queue
from rmfs_ros.warehouse.robots import RobotLimits

ACTIONS = {Task.FETCH: Action.LIFT, Task.PARK: Action.LOWER, Task.CHARGE: Action.CHARGE}


@dataclass(slots=True, eq=False)
class TrafficRobot:
    """`path[0]` is step `first_step`. The robot holds the steps from `step` to `released`."""

    name: str
    index: int
    limits: RobotLimits
    session: int
    joined: bool = False
    down: bool = True
    reason: str = "it has not reported yet"
    astray: Footprint | None = None  # where it reports to be, if that is not on what it holds
    inherited: tuple[int, ...] = ()  # the way that it may have been released before the path planner started
    accounted_for: bool = False  # nobody waits any more to hear where it is
    recalled: bool = False  # halted until it has dropped its route and joined anew
    placement: Placement | None = None
    stopped: bool = False  # by name
    resumes_by_name: bool = False  # that stop has outlasted one of the fleet
    halted: bool = False  # stopped, by name or with the fleet
    shares_pause: bool = False
    held_back_since: float = math.inf
    obstructs: bool = False  # it has been held back for so long that others are routed round it
    heard_at: float = 0.0
    state: RobotState | None = None
    pod: str = ""
    battery: float = NO_READING
    serial: int = 0
    path: tuple[int, ...] = ()
    x: tuple[float, ...] = ()
    y: tuple[float, ...] = ()
    first_step: int = 0
    step: int = 0
    released: int = 0
    moved_at: float = 0.0
    goal: Goal | None = None
    newest_goal: int = 0  # so that one which comes late is not taken up again
    outcome: Outcome = Outcome.LOST
    routed: bool = False  # the path leads to the goal
    may_act: bool = False  # lifting or lowering is released, so nobody knows what load to plan for
    retry_at: float = math.inf
    gave_up_at: float = -math.inf
    failures: int = 0
    improvements: int = 0
    searched_at: float = 0.0
    expected_at: float = 0.0  # the arrival that the last search led to
    bound_for: Queue[TrafficRobot] | None = None  # admitted there, and not yet inside
    queue: Queue[TrafficRobot] | None = None
    waiting_for: TrafficRobot | None = None
    waiters: dict[TrafficRobot, None] = field(default_factory=dict)

    @property
    def removed(self) -> bool:
        return self.outcome == Outcome.REMOVED

    @property
    def may_be_routed(self) -> bool:
        return self.joined and not (self.down or self.stopped or self.obstructs)

    @property
    def waypoint(self) -> int:
        return self.path[self.step - self.first_step]

    @property
    def base(self) -> int:
        """The waypoint where the robot stops if it hears nothing more."""
        return self.path[self.released - self.first_step]

    @property
    def held(self) -> tuple[int, ...]:
        return self.path[self.step - self.first_step : self.released - self.first_step + 1]

    @property
    def floor(self) -> tuple[int, ...]:
        """The waypoints where it is, or may be."""
        return self.held + self.inherited + (self.astray.waypoints if self.astray else ())

    @property
    def fully_released(self) -> bool:
        return self.released == self.first_step + len(self.path) - 1

    @property
    def is_waited_for(self) -> bool:
        """It stands in the way of others, or has been promised the last room in a queue."""
        queue = self.bound_for
        if queue and queue is not self.queue and len(queue.admitted) >= queue.room:
            return True
        return any(waiter.waiting_for is self for waiter in self.waiters)

    @property
    def is_queueing(self) -> bool:
        """Behind the pick position, so that it can only move up."""
        return self.queue is not None and self.base in self.queue.lane[:-1]

    def leave_queue(self) -> None:
        if self.queue:
            self.queue.leave(self)
        self.queue = None

    def suits(self, goal: Goal) -> bool:
        """A loaded robot must never be sent under a pod."""
        lifted_here = goal.task == Task.FETCH and self.held == (goal.waypoint,)
        return not self.pod or lifted_here or goal.task in (Task.PRESENT, Task.PARK)

    def route(self) -> Route:
        self.serial += 1
        if not self.joined:
            halt, recall = self.halted or self.removed, self.recalled and not self.halted
            nothing = 0, 0, (), (), (), 0, Action.NONE, "", ""
            return Route(self.name, self.session, self.serial, *nothing, halt or recall, recall, self.stopped)
        goal = self.goal if self.routed else None
        if goal and goal.pod and not goal.station and self.outcome == Outcome.UNDER_WAY and self.fully_released:
            self.may_act = True
        return Route(
            self.name,
            self.session,
            self.serial,
            self.first_step,
            self.released,
            self.path,
            self.x,
            self.y,
            goal.goal_id if goal else 0,
            ACTIONS.get(goal.task, Action.NONE) if goal else Action.NONE,
            goal.pod if goal else "",
            self.waiting_for.name if self.waiting_for else "",
            self.halted,
            by_name=self.stopped,
        )

    def progress(self) -> Progress:
        goal_id = self.goal.goal_id if self.goal else 0
        waypoint = base = NOWHERE
        if self.path:
            waypoint, base = self.waypoint, self.base
        elif self.accounted_for and (self.astray or self.inherited):
            waypoint = base = self.astray.nearest if self.astray else self.inherited[0]
        return Progress(self.name, goal_id, self.outcome, waypoint, base, self.pod, self.reason, self.battery)
