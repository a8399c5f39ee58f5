"""The speed profile of a straight run: speed up, cruise, brake."""

import math

from rmfs_ros.warehouse.robots import RobotLimits


class Profile:
    """From `start` metres at `speed`, at time `began`, to rest at `stop`, which must be far enough to brake."""

    __slots__ = (
        "acceleration",
        "began",
        "brake_at",
        "brake_from",
        "cruise_at",
        "cruise_from",
        "end_at",
        "speed",
        "start",
        "stop",
        "top",
    )

    def __init__(self, limits: RobotLimits, began: float, start: float, speed: float, stop: float) -> None:
        a = self.acceleration = limits.acceleration
        top = min(limits.max_speed, max(speed, math.sqrt(max(0.0, a * (stop - start) + speed * speed / 2))))
        self.began, self.start, self.speed, self.stop, self.top = began, start, speed, stop, top
        self.cruise_at = began + (top - speed) / a
        self.cruise_from = start + (top * top - speed * speed) / (2 * a)
        self.brake_from = max(self.cruise_from, stop - top * top / (2 * a))
        self.brake_at = self.cruise_at + ((self.brake_from - self.cruise_from) / top if top else 0.0)
        self.end_at = self.brake_at + top / a

    def at(self, time: float) -> tuple[float, float]:
        """Distance and speed."""
        if time < self.cruise_at:
            speed = self.speed + self.acceleration * (time - self.began)
            return self.start + (self.speed + speed) / 2 * (time - self.began), speed
        if time < self.brake_at:
            return self.cruise_from + self.top * (time - self.cruise_at), self.top
        left = max(0.0, self.end_at - time)
        return self.stop - self.acceleration * left * left / 2, self.acceleration * left

    def time_at(self, distance: float) -> float:
        a = self.acceleration
        if distance >= self.brake_from:
            return self.end_at - math.sqrt(max(0.0, 2 * (self.stop - distance) / a))
        if distance >= self.cruise_from:
            return self.cruise_at + (distance - self.cruise_from) / self.top
        return self.began + (math.sqrt(self.speed**2 + 2 * a * max(0.0, distance - self.start)) - self.speed) / a
