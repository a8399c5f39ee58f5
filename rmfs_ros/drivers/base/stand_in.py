"""The physics of a stand-in base. It knows velocity commands, its lift and battery, and no maps or routes."""

import math
import random
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass

from rmfs_ros.drivers.base.geometry import STILL, Pose, Velocity, towards, wrapped
from rmfs_ros.messages.lift import LiftPosition, LiftState
from rmfs_ros.warehouse.layout import Point

_STEP = 0.005  # seconds
_TRACK = 0.5  # metres between the wheels
_GRIP_SECONDS = 0.5  # for which a wheel's slip stays the same
_RANGE = 20_000.0  # metres on a full battery
_PAD_RADIUS = 0.1
_MISTAKEN_FOR = (3.0, 6.0)  # metres for which the localiser is right, or wrong
_HELD_FOR = (1.0, 5.0)  # seconds


@dataclass(frozen=True)
class Build:
    """How a stand-in is made."""

    latency: float = 0.1  # seconds from a command until the motors get it
    noise: float = 0.003  # standard deviation of the localised pose, in metres and in radians
    slip: float = 0.03  # the greatest share of its travel that a wheel loses
    watchdog: float = 0.5  # seconds without a command until it brakes
    acceleration: float = 3.0  # what the motors can do; keeping the robot's limits is the driver's job
    turn_acceleration: float = 15.0
    lift_time: float = 2.2
    lift_failures: int = 0  # so many strokes up end in a fault
    battery: float = 1.0  # at the start
    charge_time: float = 3600.0  # seconds from empty to full
    pads: tuple[Point, ...] = ()  # it charges while it stands on one
    correction: float = 0.0  # metres by which the localiser goes wrong now and then, and comes right again
    hold_every: float = 0.0  # mean seconds between the times that a collision monitor holds it; 0: never
    speed_scale: float = 1.0  # these two miswire it
    turn_scale: float = 1.0


class Amcl:
    """Gives a pose only after 0.25 m or 0.2 rad, and late."""

    DELAY = 0.15  # seconds

    def __init__(self) -> None:
        self.correction: Pose | None = None  # from the map to the odometry's zero
        self._last: Pose | None = None  # the odometry at the last pose
        self._working: deque[tuple[float, Pose, Pose]] = deque()

    def forget(self) -> None:
        self._last = None

    def scan(self, odometry: Pose, locate: Callable[[], Pose], now: float) -> None:
        moved = odometry.seen_from(self._last) if self._last else None
        if moved is None or math.hypot(*moved.point) >= 0.25 or abs(moved.theta) >= 0.2:
            self._last = odometry
            self._working.append((now, locate(), odometry))

    def due(self, now: float) -> tuple[float, Pose] | None:
        """A new pose, with the time of its scan."""
        fix = None
        while self._working and self._working[0][0] + self.DELAY <= now:
            scanned_at, pose, odometry = self._working.popleft()
            fix, self.correction = (scanned_at, pose), pose.then(Pose().seen_from(odometry))
        return fix


class StandIn:
    def __init__(self, start: Pose, build: Build, seed: str, now: float = 0.0) -> None:
        self.build = build
        self.pose, self.velocity = start, STILL  # the truth; the velocity is the wheels'
        self.odometry = Pose()  # counts the wheels' turns, so it misses their slip
        self.lift = LiftState(LiftPosition.DOWN)
        self.battery = build.battery
        self.amcl = Amcl()
        self.held = False  # as by a person who stands before it
        self._random, self._chance = random.Random(seed), random.Random(f"{seed} incidents")
        self._mistake, self._mistaken_for = (0.0, 0.0), self._chance.uniform(*_MISTAKEN_FOR)
        self._hold = (now, now)  # from when, and until when
        self._now = self._grip_until = self._commanded_at = now
        self._grip = (1.0, 1.0)
        self._in_transit: deque[tuple[float, Velocity]] = deque()
        self._wanted = STILL
        self.lift_failures = build.lift_failures
        self._stroke: tuple[float, LiftState] | None = None

    @property
    def charging(self) -> bool:
        return self.velocity == STILL and any(math.dist(pad, self.pose.point) < _PAD_RADIUS for pad in self.build.pads)

    @property
    def lift_height(self) -> float:
        """From 0 to 1. It is halfway for as long as it moves or is jammed."""
        return {LiftPosition.DOWN: 0.0, LiftPosition.CARRYING: 1.0}.get(self.lift.position, 0.5)

    def command(self, velocity: Velocity, now: float) -> None:
        if all(map(math.isfinite, velocity)):
            self._in_transit.append((now + self.build.latency, velocity))

    def set_lift(self, raised: bool, now: float) -> None:
        end = LiftState(LiftPosition.CARRYING if raised else LiftPosition.DOWN)
        if end == self.lift:
            return
        if raised and self.lift_failures:
            self.lift_failures -= 1
            end = LiftState(LiftPosition.FAULT, "jammed")
        self.lift, self._stroke = LiftState(LiftPosition.MOVING), (now + self.build.lift_time, end)

    def localised(self) -> Pose:
        x, y, theta = (part + self._random.gauss(0.0, self.build.noise) for part in self.pose)
        return Pose(x + self._mistake[0], y + self._mistake[1], wrapped(theta))

    def advance(self, now: float) -> None:
        while self._now < now:
            while self._in_transit and self._in_transit[0][0] <= self._now:
                self._commanded_at, self._wanted = self._in_transit.popleft()
            if self._now - self._commanded_at > self.build.watchdog or self._is_held():
                self._wanted = STILL
            until = min(now, self._now + _STEP)
            if self._wanted != STILL or self.velocity != STILL:
                self._roll(until - self._now)
            elif self.charging:
                self.battery = min(1.0, self.battery + (until - self._now) / self.build.charge_time)
            self._now = until
        self.amcl.scan(self.odometry, self.localised, now)
        if self._stroke and self._stroke[0] <= now:
            self.lift, self._stroke = self._stroke[1], None

    def _is_held(self) -> bool:
        if self.build.hold_every and self._now >= self._hold[1]:
            begin = self._now + self._chance.expovariate(1 / self.build.hold_every)
            self._hold = begin, begin + self._chance.uniform(*_HELD_FOR)
        return self.held or self._hold[0] <= self._now < self._hold[1]

    def _go_wrong_or_right(self) -> None:
        size, angle = self.build.correction * (not any(self._mistake)), self._chance.uniform(0, math.tau)
        self._mistake = size * math.cos(angle), size * math.sin(angle)
        self._mistaken_for = self._chance.uniform(*_MISTAKEN_FOR)

    def _roll(self, seconds: float) -> None:
        build, wanted = self.build, self._wanted
        speed = towards(self.velocity.speed, wanted.speed * build.speed_scale, build.acceleration * seconds)
        rate = towards(self.velocity.turn_rate, wanted.turn_rate * build.turn_scale, build.turn_acceleration * seconds)
        self.velocity = Velocity(speed, rate)
        self.battery = max(0.0, self.battery - abs(speed) * seconds / _RANGE)
        self._mistaken_for -= abs(speed) * seconds
        if self._mistaken_for < 0:
            self._go_wrong_or_right()
        self.odometry = self.odometry.moved(speed * seconds, rate * seconds)
        if self._now >= self._grip_until:
            self._grip = (1 - self._random.uniform(0, build.slip), 1 - self._random.uniform(0, build.slip))
            self._grip_until = self._now + _GRIP_SECONDS
        left, right = (speed - rate * _TRACK / 2) * self._grip[0], (speed + rate * _TRACK / 2) * self._grip[1]
        self.pose = self.pose.moved((left + right) / 2 * seconds, (right - left) / _TRACK * seconds)
