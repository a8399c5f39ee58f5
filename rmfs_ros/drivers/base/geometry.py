"""Poses in the plane."""

import math
from typing import NamedTuple

from rmfs_ros.warehouse.layout import Point


def wrapped(angle: float) -> float:
    return math.remainder(angle, math.tau)


def towards(value: float, target: float, most: float) -> float:
    return min(max(target, value - most), value + most)


class Pose(NamedTuple):
    x: float = 0.0
    y: float = 0.0
    theta: float = 0.0

    @property
    def point(self) -> Point:
        return self.x, self.y

    def then(self, inner: "Pose") -> "Pose":
        """`inner`, which is given in this pose's frame."""
        cos, sin = math.cos(self.theta), math.sin(self.theta)
        x, y = self.x + cos * inner.x - sin * inner.y, self.y + sin * inner.x + cos * inner.y
        return Pose(x, y, wrapped(self.theta + inner.theta))

    def seen_from(self, frame: "Pose") -> "Pose":
        cos, sin, dx, dy = math.cos(frame.theta), math.sin(frame.theta), self.x - frame.x, self.y - frame.y
        return Pose(cos * dx + sin * dy, cos * dy - sin * dx, wrapped(self.theta - frame.theta))

    def moved(self, distance: float, turn: float) -> "Pose":
        return self.then(Pose(distance * math.cos(turn / 2), distance * math.sin(turn / 2), turn))


def check_finite(pose: Pose) -> None:
    if not all(map(math.isfinite, pose)):
        raise ValueError(f"the pose is {tuple(pose)}")


class Velocity(NamedTuple):
    speed: float = 0.0
    turn_rate: float = 0.0


STILL = Velocity()


class Leg(NamedTuple):
    start: Point
    end: Point

    @property
    def length(self) -> float:
        return math.dist(self.start, self.end)

    @property
    def heading(self) -> float:
        return math.atan2(self.end[1] - self.start[1], self.end[0] - self.start[0])

    def offset(self, pose: Pose) -> Pose:
        """How far the pose is past the end, to the left, and turned to the left."""
        return pose.seen_from(Pose(*self.end, self.heading))

    def distance_to(self, pose: Pose) -> float:
        past, left, _ = self.offset(pose)
        return math.hypot(max(past, -self.length - past, 0.0), left)
