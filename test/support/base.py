"""The cmd_vel driver wired to a stand-in base in one process, at the CPU's speed."""

import random
from collections.abc import Callable, Sequence

from rmfs_ros.drivers.base.driver import PERIOD, BaseDriver
from rmfs_ros.drivers.base.frames import Frames, Transform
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
        self.name, self._jitter, self.journal = name, jitter, journal
        self.base = StandIn(start or Pose(), build or Build(), str(seed))
        self.now = self._repeated_at = 0.0
        self.poses_flow = self.routes_flow = self.commands_flow = self.lift_answers = self.amcl_works = (
            self.driver_runs
        ) = True
        self._latched: tuple[Pose, float] | None = None
        self.route: Route | None = None
        self.states: list[RobotState] = []
        self.log: list[tuple[float, Pose, Velocity]] = []  # the time, the true pose and the command
        self._random = random.Random(seed)
        self._serial = 0
        self.restart_driver()

    def restart_driver(self) -> None:
        self.driver = BaseDriver(self.name, self.entry, self.limits, self.states.append, self._ask_lift, self.journal)
        self._frames = Frames("map", "base_link", self.driver.localiser)

    def open_session(self, session: int, recall: bool = False) -> None:
        self.send(Route(self.name, session, 0, 0, 0, (), (), (), 0, Action.NONE, "", "", recall, recall))
        self.run_until(lambda: bool(self.states) and self.states[-1].session == session)

    def go(self, points: Sequence[Point], **fields: object) -> None:
        """Releases all of it, unless the fields say otherwise."""
        assert self.route
        xs, ys = zip(*points)
        whole = {"waypoints": tuple(range(len(xs))), "x": xs, "y": ys, "released": len(xs) - 1, "goal_id": 1}
        whole |= {"halt": False, "recall": False}
        self.amend(**whole | fields)

    def amend(self, **fields: object) -> None:
        self._serial += 1
        assert self.route
        self.send(Route._make((self.route._asdict() | {"serial": self._serial} | fields).values()))

    def push(self, x: float, y: float, seconds: float) -> None:
        """As a person does, at an even pace."""
        end = self.now + seconds
        while self.now < end:
            began = self.now
            self.step()
            self.shove(x * (self.now - began) / seconds, y * (self.now - began) / seconds)

    def shove(self, x: float, y: float) -> None:
        """On the base's wheels, so that its odometry knows."""
        pose = self.base.pose
        self.base.pose = pose._replace(x=pose.x + x, y=pose.y + y)
        self.base.odometry = self.base.odometry.then(self.base.pose.seen_from(pose))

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
        if not self.driver_runs:
            return self._run_amcl(taken_at)
        if self.poses_flow:
            self._give_pose(taken_at)
        self.base.advance(self.now)
        if self.lift_answers:
            self._give_lift()
        self.driver.battery.hear(self.base.battery, self.base.charging, self.now)
        if self.route and self.routes_flow and self.now - self._repeated_at >= 1:
            self._repeated_at = self.now
            self.send(self.route)
        listens, command = command is not None, command or self.driver.control(self.now)
        if self.driver.commanding or listens:
            self.base.command(command if self.commands_flow else STILL, self.now)
        self.log.append((self.now, self.base.pose, command))

    def _run_amcl(self, now: float) -> None:
        if (fix := self.base.amcl.due(now)) and self.amcl_works:
            self._latched = fix[1], 1000 + fix[0]

    def _give_pose(self, taken_at: float) -> None:
        base, driver, stamp = self.base, self.driver, 1000 + taken_at
        self._run_amcl(taken_at)
        if self.entry.pose_type == "TF":
            if base.amcl.correction and self.amcl_works:
                self._frames.hear("odom", Transform("map", base.amcl.correction, False), stamp + 1, self.now)
            self._frames.hear("base_link", Transform("odom", base.odometry, False), stamp, self.now)
        elif self.entry.odom_topic:
            if self._latched:
                driver.localiser.hear_pose(*self._latched)
            driver.localiser.hear_odometry(base.odometry, stamp, self.now)
        else:
            driver.tracker.hear(base.localised() if self.entry.localised else base.odometry, stamp, self.now)

    def _give_lift(self) -> None:
        plain, height = self.driver.lift.plain, self.base.lift_height
        if plain is None:
            self.driver.lift.hear(self.base.lift)
        elif self.entry.lift_feedback == "JointState":
            plain.hear_height(height, 0, 1)
        elif self.entry.lift != "none":
            plain.hear_switch(height == 1)

    def _ask_lift(self, raised: bool) -> None:
        if self.lift_answers and self.entry.lift != "none":
            self.base.set_lift(raised, self.now)
