"""A base's progress along its route."""

import math

from rmfs_ros.drivers.base.geometry import Leg, Pose, wrapped
from rmfs_ros.messages.robots import Route
from rmfs_ros.warehouse.layout import Point

_STRAIGHT = 0.01  # radians between two lanes that are driven without stopping
_REACHED = 0.02  # metres short of a waypoint at which a robot at rest is on it


class Course:
    """The route of one session, and the step that the base has been seen to reach."""

    def __init__(self, route: Route) -> None:
        self.step = 0
        self.take(route)

    def take(self, route: Route) -> None:
        if not route.first_step <= self.step <= route.released < route.first_step + len(route.x):
            raise ValueError(f"the route of {route.robot} does not hold its step {self.step}")
        self.route = route

    @property
    def here(self) -> Point:
        return self._point(self.step)

    @property
    def leg(self) -> Leg | None:
        """To the next waypoint, released or not."""
        return self._leg(self.step) if self.step + 1 < self.route.first_step + len(self.route.x) else None

    @property
    def released(self) -> bool:
        return self.step < self.route.released

    def straight_on(self) -> float:
        """The released metres that follow the leg with no turn."""
        metres = 0.0
        for step in range(self.step + 1, self.route.released):
            if abs(wrapped(self._leg(step).heading - self._leg(step - 1).heading)) > _STRAIGHT:
                break
            metres += self._leg(step).length
        return metres

    def advance(self, seen: Pose, at_rest: bool, tolerance: float) -> None:
        """Counts the waypoints that were passed, or stopped on, within `tolerance` of the lane."""
        while self.released:
            past, left, _ = self._leg(self.step).offset(seen)
            reached = (past >= 0 and self.straight_on() > 0) or (at_rest and abs(past) <= tolerance)
            if not reached or past < -_REACHED or abs(left) > tolerance:
                return
            self.step += 1

    def distance_off(self, seen: Pose) -> float:
        """From the floor that the robot holds here."""
        return self._leg(self.step).distance_to(seen) if self.released else math.dist(seen.point, self.here)

    def _point(self, step: int) -> Point:
        index = step - self.route.first_step
        return self.route.x[index], self.route.y[index]

    def _leg(self, step: int) -> Leg:
        return Leg(self._point(step), self._point(step + 1))


def distance_from_released(route: Route, pose: Pose) -> float:
    points = list(zip(route.x, route.y))[: max(route.released - route.first_step, 0) + 1]
    return min(Leg(*ends).distance_to(pose) for ends in zip(points, points[1:] or points))
