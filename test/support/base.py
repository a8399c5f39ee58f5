"""The cmd_vel driver wired to a stand-in base in one process, at the CPU's speed."""

import random
from collections.abc import Callable, Sequence

from rmfs_ros.drivers.base.driver import PERIOD, BaseDriver
from rmfs_ros.drivers.base.geometry import STILL, Pose, Velocity
from rmfs_ros.drivers.base.stand_in import Build, StandIn
from rmfs_ros.journal import Journal
from rmfs_ros.messages.robots import Action, RobotState, Route
from rmfs_ros.settings.base_driver import BaseEntry
from rmfs_ros.warehouse.layout import Point
from rmfs_ros.warehouse.robots import RobotLimits


class Bench:
    """Also plays the path planner, which repeats its last route. Each control step is late by up to `jitter`."""

    def __init__(
        self,
        entry: BaseEntry | None = None,
        build: Build | None = None,
        limits: RobotLimits | None = None,
        start: Pose | None = None,
        seed: int = 0,
        jitter: float = 0.02,
        name: str = "r1",
        journal: Journal | None = None,
    ) -> None:
        self.entry, self.limits = entry or BaseEntry(pose_type="PoseStamped"), limits or RobotLimits()
        self.name, self._jitter, self._journal = name, jitter, journal
        self.base = StandIn(start or Pose(), build or Build(), str(seed))
        self.now = self._repeated_at = 0.0
        self.poses_flow = self.routes_flow = self.commands_flow = self.lift_answers = True
        self.route: Route | None = None
        self.states: list[RobotState] = []
        self.log: list[tuple[float, Pose, Velocity]] = []  # the time, the true pose and the command
        self._random = random.Random(seed)
        self._serial = 0
        self.restart_driver()

    def restart_driver(self) -> None:
        self.driver = BaseDriver(self.name, self.entry, self.limits, self.states.append, self._ask_lift, self._journal)

    def open_session(self, session: int) -> None:
        self.send(Route(self.name, session, 0, 0, 0, (), (), (), 0, Action.NONE, "", ""))
        self.run_until(lambda: bool(self.states) and self.states[-1].session == session)

    def go(self, points: Sequence[Point], **fields: object) -> None:
        """Releases all of it, unless the fields say otherwise."""
        assert self.route
        xs, ys = zip(*points)
        whole = {"waypoints": tuple(range(len(xs))), "x": xs, "y": ys, "released": len(xs) - 1, "goal_id": 1}
        self.amend(**whole | fields)

    def amend(self, **fields: object) -> None:
        self._serial += 1
        assert self.route
        self.send(Route._make((self.route._asdict() | {"serial": self._serial} | fields).values()))

    def send(self, route: Route) -> None:
        self.route = route
        self.driver.follow(route, self.now)

    def run(self, seconds: float) -> None:
        end = self.now + seconds
        while self.now < end:
            self.step()

    def run_until(self, done: Callable[[], bool], seconds: float = 300.0) -> None:
        end = self.now + seconds
        while not done():
            if self.now > end:
                raise TimeoutError(f"still waiting; the last report was {self.states[-1:]}")
            self.step()

    def step(self, command: Velocity | None = None) -> None:
        """With a command, the driver only listens."""
        gap = PERIOD + self._random.uniform(0, self._jitter)
        taken_at = self.now + self._random.uniform(0, 1) * gap
        self.now += gap
        self.base.advance(taken_at)
        if self.poses_flow:
            reading = self.base.localised() if self.entry.localised else self.base.odometry
            self.driver.tracker.hear(reading, 1000 + taken_at, self.now)
        self.base.advance(self.now)
        if self.lift_answers:
            self.driver.lift.hear(self.base.lift)
        self.driver.battery.hear(self.base.battery, self.base.charging, self.now)
        if self.route and self.routes_flow and self.now - self._repeated_at >= 1:
            self._repeated_at = self.now
            self.send(self.route)
        command = command or self.driver.control(self.now)
        self.base.command(command if self.commands_flow else STILL, self.now)
        self.log.append((self.now, self.base.pose, command))

    def _ask_lift(self, raised: bool) -> None:
        if self.lift_answers:
            self.base.set_lift(raised, self.now)
