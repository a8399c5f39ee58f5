"""The driver of simulated robots: routes in, states out, like any other driver."""

import heapq
import math
import random
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Protocol

from rmfs_ros.controller import Controller, Handler, Message, Send
from rmfs_ros.journal import NO_JOURNAL, Journal
from rmfs_ros.messages.robots import Placement, Route
from rmfs_ros.sim.battery import Battery
from rmfs_ros.sim.robot import SimulatedRobot
from rmfs_ros.sim.saving import RobotSaver, stored_until
from rmfs_ros.warehouse.robots import Robot
from rmfs_ros.warehouse.scenario import Scenario

TICKS_A_SECOND = 10
FIRST_CHARGE = (0.5, 1.0)
BATTERY_REPORTS = 30.0  # seconds between the reports of a robot that stands


def first_tick(time: float) -> int:
    """The first tick of the trace that is not before this time."""
    tick = int(time * TICKS_A_SECOND)
    return tick + (tick / TICKS_A_SECOND < time)


class Recorder(Protocol):
    def poses(self, t: float, rows: Iterable[tuple[str, tuple[float, float, float], str]]) -> None: ...


class SimulatedFleet(Controller):
    """Events happen at their exact times, however late the host wakes it.

    A robot that an operator adds is simulated here if `find_robot` knows it as a simulated one.
    """

    def __init__(
        self,
        scenario: Scenario,
        send: Send,
        robots: Sequence[Robot] | None = None,
        trace: Recorder | None = None,
        find_robot: Callable[[str], Robot | None] = lambda name: None,
        journal: Journal = NO_JOURNAL,
    ) -> None:
        super().__init__(send)
        self._scenario, self._find_robot = scenario, find_robot
        self.robots = {robot.name: self._build(robot) for robot in (scenario.robots if robots is None else robots)}
        self._report_at = 0.0 if scenario.settings.battery.enabled else math.inf
        self._events: list[tuple[float, str]] = []
        self._trace = trace
        saver = RobotSaver(journal)
        self._save = saver.save if journal.durable else None
        for name, record in journal.load("simulated_robots").items():
            if robot := self.robots.get(name) or self._adopt(name):
                saver.restore(robot, record)
                self._schedule(robot)
        self._tick = first_tick(stored_until(journal))
        self.wake_at = min(self.wake_at, self._report_at)

    def handlers(self) -> Mapping[type, Handler]:
        return {Route: self._on_route, Placement: self._on_placement}

    def wake(self, now: float) -> None:
        events = self._events
        while events and events[0][0] <= now:
            time, name = heapq.heappop(events)
            robot = self.robots[name]
            if robot.event_at != time:
                continue
            if self._trace:
                self._record(self._trace, time)
            if robot.proceed(time):
                self.send(robot.state(time))
            if robot.event_at < math.inf:
                heapq.heappush(events, (robot.event_at, name))
            if self._save:
                self._save(robot, time)
        if now >= self._report_at:
            self._report_at = now + BATTERY_REPORTS
            for robot in self.robots.values():
                self.send(robot.state(now))
        self.wake_at = min(events[0][0], self._report_at) if events else self._report_at

    def standing(self, now: float) -> Iterator[Message]:
        self.wake(now)
        if self._save:
            self._catch_up(now)
            for robot in self.robots.values():
                self._save(robot, now)
        return (robot.state(now) for robot in self.robots.values())

    def finish(self, now: float) -> None:
        """Brings the trace and the odometers up to the end of the run."""
        for state in self.standing(now):
            self.send(state)
        if self._trace:
            self._record(self._trace, now + 1e-6)

    def stall(self, name: str, seconds: float, now: float) -> None:
        """Makes a robot brake and stand, unknown to the planner."""
        self._catch_up(now)
        self.robots[name].stall(seconds, now)
        self._schedule(self.robots[name])

    def _on_route(self, route: Route, now: float) -> None:
        robot = self.robots.get(route.robot)
        if robot is None:
            return
        self._catch_up(now)
        before, repeated = robot.event_at, self._save and robot.has(route)
        if news := robot.follow(route, now):
            self.send(robot.state(now))
        if robot.event_at != before:
            self._schedule(robot)
        if self._save and (news or robot.event_at != before or not repeated):
            self._save(robot, now)

    def _on_placement(self, placement: Placement, now: float) -> None:
        self._catch_up(now)
        robot = self.robots.get(placement.robot) or self._adopt(placement.robot)
        if robot and robot.put(placement, now):
            self.send(robot.state(now))
            if self._save:
                self._save(robot, now)

    def _build(self, robot: Robot) -> SimulatedRobot:
        settings = self._scenario.settings
        built = SimulatedRobot(robot, self._scenario.layout.points[robot.waypoint], settings.disturb, settings.seed)
        if settings.battery.enabled:
            level = random.Random(f"battery {settings.seed} {robot.name}").uniform(*FIRST_CHARGE)
            built.battery = Battery(settings.battery, level)
        return built

    def _adopt(self, name: str) -> SimulatedRobot | None:
        if (robot := self._find_robot(name)) and robot.simulated:
            self.robots[name] = self._build(robot)
        return self.robots.get(name)

    def _catch_up(self, now: float) -> None:
        if self.wake_at < now:
            self.wake(now)
        if self._trace:
            self._record(self._trace, now)

    def _schedule(self, robot: SimulatedRobot) -> None:
        if robot.event_at < math.inf:
            heapq.heappush(self._events, (robot.event_at, robot.name))
            self.wake_at = min(self.wake_at, robot.event_at)

    def _record(self, trace: Recorder, until: float) -> None:
        while (t := self._tick / TICKS_A_SECOND) < until:
            trace.poses(t, [(robot.name, robot.pose(t), robot.pod) for robot in self.robots.values()])
            self._tick += 1
