"""How each robot and station is doing, in an operator's words."""

import math
from collections.abc import Iterator, Mapping
from enum import Enum
from typing import NamedTuple

from rmfs_ros.controller import Handler
from rmfs_ros.messages.floor import ClosedZone, ClosedZones
from rmfs_ros.messages.orders import JobKind, Pick, StationWork
from rmfs_ros.messages.robots import NOWHERE, Activity, Fault, Outcome, Progress, RobotState, Route
from rmfs_ros.messages.stations import StationQueue, StationState
from rmfs_ros.messages.tasks import FleetUpdate, Goal, Task
from rmfs_ros.warehouse.scenario import Scenario


class Condition(Enum):
    WORKING = "working"
    IDLE = "idle"
    OFF = "off"
    STOPPED = "stopped"
    HINDERED = "hindered"
    LOST = "lost"
    UNKNOWN = "unknown"
    CLEAR = "clear"
    NOT_CLEAR = "not clear"


class RobotLine(NamedTuple):
    robot: str
    state: Condition
    at: str
    pod: str
    battery: str
    task: str
    why: str


class StationLine(NamedTuple):
    station: str
    state: Condition
    pod: str
    coming: int
    kind: str
    pick: str


class ZoneLine(NamedTuple):
    zone: str
    state: Condition
    why: str


class Board:
    """What the path planner has not repeated for `stale_after` seconds is no longer known."""

    def __init__(self, scenario: Scenario, stale_after: float = math.inf) -> None:
        self._layout, self._stale_after = scenario.layout, stale_after
        self._stations = scenario.stations_in_use
        self._picking = {station.name for station in scenario.layout.stations}
        self.states: dict[str, RobotState] = {}
        self.routes: dict[str, Route] = {}
        self.queues: dict[str, StationQueue] = {}
        self.progress: dict[str, Progress | None] = dict.fromkeys(robot.name for robot in scenario.robots)
        self._heard_at = 0.0
        self.goals: dict[str, Goal] = {}
        self.desks: dict[str, StationState] = {}
        self.work: dict[str, StationWork] = {}
        self.fleet = FleetUpdate(False, 0, ())
        self.zones: tuple[ClosedZone, ...] = ()

    def handlers(self) -> Mapping[type, Handler]:
        return {
            RobotState: lambda state, now: self.states.update({state.robot: state}),
            Route: lambda route, now: self.routes.update({route.robot: route}),
            Goal: lambda goal, now: self.goals.update({goal.robot: goal}),
            StationQueue: lambda queue, now: self.queues.update({queue.station: queue}),
            StationState: lambda desk, now: self.desks.update({desk.station: desk}),
            StationWork: lambda work, now: self.work.update({work.station: work}),
            Progress: self._on_progress,
            FleetUpdate: self._on_fleet,
            ClosedZones: self._on_zones,
        }

    def is_removed(self, robot: str) -> bool:
        progress = self.progress.get(robot)
        return progress is not None and progress.outcome == Outcome.REMOVED

    def robots(self, now: float) -> Iterator[RobotLine]:
        return (self.robot(name, now) for name in self.progress if not self.is_removed(name))

    def robot(self, name: str, now: float) -> RobotLine:
        progress = self.progress.get(name)
        if progress is None or now - self._heard_at > self._stale_after:
            return RobotLine(name, Condition.UNKNOWN, "", "", "", "", "the path planner is silent")
        at = "" if progress.waypoint == NOWHERE else self._layout.names[progress.waypoint]
        task = self._task(progress)
        condition, why = self._condition(progress, task)
        return RobotLine(name, condition, at, progress.pod, _battery(self.states.get(name)), task, why)

    def stations(self) -> Iterator[StationLine]:
        for name in (station.name for station in self._stations):
            queue, desk, work = self.queues.get(name), self.desks.get(name), self.work.get(name)
            picks = work.picks if work else ()
            at_hand = job_in_words(desk.shown[0]) + " (withdrawn)" * desk.withdrawn if desk and desk.shown else ""
            off = name in self.fleet.closed_stations + self.fleet.closing_stations
            state = Condition.OFF if off else Condition.WORKING if picks or at_hand else Condition.IDLE
            state = state if desk and work else Condition.UNKNOWN
            pod, coming = (queue.pod, len(queue.coming)) if queue else ("", 0)
            yield StationLine(
                name, state, pod, coming, "picking" if name in self._picking else "replenishment", at_hand
            )

    def closed_zones(self, now: float) -> Iterator[ZoneLine]:
        for zone in self.zones:
            if now - self._heard_at > self._stale_after:
                yield ZoneLine(zone.name, Condition.UNKNOWN, "the path planner is silent")
            else:
                yield ZoneLine(zone.name, Condition.NOT_CLEAR if zone.robots else Condition.CLEAR, zone.clearance)

    def _on_progress(self, progress: Progress, now: float) -> None:
        self.progress[progress.robot], self._heard_at = progress, now

    def _on_fleet(self, update: FleetUpdate, now: float) -> None:
        self.fleet = update

    def _on_zones(self, closed: ClosedZones, now: float) -> None:
        self.zones = closed.zones

    def _task(self, progress: Progress) -> str:
        goal = self.goals.get(progress.robot)
        if goal is None or goal.task == Task.REST or goal.goal_id != progress.goal_id:
            return ""
        stays = goal.task in (Task.PRESENT, Task.CHARGE) and progress.outcome == Outcome.DONE
        if progress.outcome != Outcome.UNDER_WAY and not stays:
            return ""
        place = goal.station if goal.task == Task.PRESENT else self._layout.names[goal.waypoint]
        return " ".join(filter(None, (goal.task.name.lower(), goal.pod, "at", place)))

    def _condition(self, progress: Progress, task: str) -> tuple[Condition, str]:
        state, route = self.states.get(progress.robot), self.routes.get(progress.robot)
        fault = _fault(state)
        halted = route is not None and route.halt and not route.recall
        if progress.outcome == Outcome.LOST or (state and state.activity == Activity.ERROR):
            why = progress.reason or fault or "it has not reported yet"
            return Condition.LOST, why + ("; it is told to stop" if halted and "stopped" not in why else "")
        if halted:
            return Condition.STOPPED, "it has yet to come to rest" if state and state.speed else ""
        if progress.reason and progress.outcome != Outcome.FAILED:
            return Condition.HINDERED, progress.reason
        if progress.outcome == Outcome.CUT_OFF:
            return Condition.HINDERED, "no open way leads to its goal"
        if fault:
            return Condition.HINDERED, fault
        if progress.robot in self.fleet.out_of_service:
            return Condition.OFF, ""
        waiting = f"waits for {route.waiting_for}" if route and route.waiting_for else ""
        return Condition.WORKING if task or progress.pod else Condition.IDLE, waiting


def job_in_words(pick: Pick) -> str:
    if pick.kind == JobKind.COUNT:
        return f"{pick.pick_id}: count {pick.sku}"
    if pick.kind == JobKind.PUT_BACK:
        return f"{pick.pick_id}: put back {pick.quantity} x {pick.sku} of order {pick.order_id}"
    if pick.kind == JobKind.PUT:
        return f"{pick.pick_id}: put {pick.quantity} x {pick.sku} of delivery {pick.order_id}"
    return f"{pick.pick_id}: {pick.quantity} x {pick.sku} for order {pick.order_id}, tote {pick.tote}"


def _battery(state: RobotState | None) -> str:
    if state is None:
        return ""
    return " ".join(filter(None, (f"{state.battery:.0%}" * (state.battery >= 0), "charging" * state.charging)))


def _fault(state: RobotState | None) -> str:
    if state is None or state.fault == Fault.NONE:
        return state.detail if state else ""
    return ": ".join(filter(None, (state.fault.name.lower().replace("_", " "), state.detail)))
