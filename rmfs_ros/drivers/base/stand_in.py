"""The physics of a stand-in base. It knows velocity commands, its lift and battery, and no maps or routes."""

import math
import random
from collections import deque
from dataclasses import dataclass

from rmfs_ros.drivers.base.geometry import STILL, Pose, Velocity, towards, wrapped
from rmfs_ros.messages.lift import LiftPosition, LiftState
from rmfs_ros.warehouse.layout import Point

_STEP = 0.005  # seconds
_TRACK = 0.5  # metres between the wheels
_GRIP_SECONDS = 0.5  # for which a wheel's slip stays the same
_RANGE = 20_000.0  # metres on a full battery
_PAD_RADIUS = 0.1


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
    speed_scale: float = 1.0  # these two miswire it
    turn_scale: float = 1.0


class StandIn:
    def __init__(self, start: Pose, build: Build, seed: str, now: float = 0.0) -> None:
        self.build = build
        self.pose, self.velocity = start, STILL  # the truth; the velocity is the wheels'
        self.odometry = Pose()  # counts the wheels' turns, so it misses their slip
        self.lift = LiftState(LiftPosition.DOWN)
        self.battery = build.battery
        self._random = random.Random(seed)
        self._now = self._grip_until = self._commanded_at = now
        self._grip = (1.0, 1.0)
        self._in_transit: deque[tuple[float, Velocity]] = deque()
        self._wanted = STILL
        self._lift_failures = build.lift_failures
        self._stroke: tuple[float, LiftState] | None = None

    @property
    def charging(self) -> bool:
        return self.velocity == STILL and any(math.dist(pad, self.pose.point) < _PAD_RADIUS for pad in self.build.pads)

    def command(self, velocity: Velocity, now: float) -> None:
        if all(map(math.isfinite, velocity)):
            self._in_transit.append((now + self.build.latency, velocity))

    def set_lift(self, raised: bool, now: float) -> None:
        end = LiftState(LiftPosition.CARRYING if raised else LiftPosition.DOWN)
        if end == self.lift:
            return
        if raised and self._lift_failures:
            self._lift_failures -= 1
            end = LiftState(LiftPosition.FAULT, "jammed")
        self.lift, self._stroke = LiftState(LiftPosition.MOVING), (now + self.build.lift_time, end)

    def localised(self) -> Pose:
        x, y, theta = (part + self._random.gauss(0.0, self.build.noise) for part in self.pose)
        return Pose(x, y, wrapped(theta))

    def advance(self, now: float) -> None:
        while self._now < now:
            while self._in_transit and self._in_transit[0][0] <= self._now:
                self._commanded_at, self._wanted = self._in_transit.popleft()
            if self._now - self._commanded_at > self.build.watchdog:
                self._wanted = STILL
            until = min(now, self._now + _STEP)
            if self._wanted != STILL or self.velocity != STILL:
                self._roll(until - self._now)
            elif self.charging:
                self.battery = min(1.0, self.battery + (until - self._now) / self.build.charge_time)
            self._now = until
        if self._stroke and self._stroke[0] <= now:
            self.lift, self._stroke = self._stroke[1], None

    def _roll(self, seconds: float) -> None:
        build, wanted = self.build, self._wanted
        speed = towards(self.velocity.speed, wanted.speed * build.speed_scale, build.acceleration * seconds)
        rate = towards(self.velocity.turn_rate, wanted.turn_rate * build.turn_scale, build.turn_acceleration * seconds)
        self.velocity = Velocity(speed, rate)
        self.battery = max(0.0, self.battery - abs(speed) * seconds / _RANGE)
        self.odometry = self.odometry.moved(speed * seconds, rate * seconds)
        if self._now >= self._grip_until:
            self._grip = (1 - self._random.uniform(0, build.slip), 1 - self._random.uniform(0, build.slip))
            self._grip_until = self._now + _GRIP_SECONDS
        left, right = (speed - rate * _TRACK / 2) * self._grip[0], (speed + rate * _TRACK / 2) * self._grip[1]
        self.pose = self.pose.moved((left + right) / 2 * seconds, (right - left) / _TRACK * seconds)
