"""What a base has said of its battery."""

import math

from rmfs_ros.messages.robots import NO_READING
from rmfs_ros.settings.base_driver import BaseEntry

_OVERFULL = 1.5  # a gauge may show a little more than full


class Gauge:
    """ROS defines `percentage` as 0 to 1, but many bases give 0 to 100."""

    def __init__(self, entry: BaseEntry) -> None:
        self._entry = entry
        self._full = entry.battery_full or 1.0
        self._reading = NO_READING, False
        self._heard_at = -math.inf

    def hear(self, percentage: float, charging: bool, now: float) -> None:
        self._reading, self._heard_at = (NO_READING, charging), now
        if math.isnan(percentage):  # unmeasured
            return
        if not 0 <= percentage <= _OVERFULL * (self._entry.battery_full or 100):
            raise ValueError(f"the percentage is {percentage:g}")
        if percentage > _OVERFULL * self._full:
            self._full = 100.0  # for good, or the last percent would read as a full battery
        self._reading = min(percentage / self._full, 1.0), charging

    def read(self, now: float) -> tuple[float, bool]:
        """The level, and whether it charges."""
        return self._reading if now - self._heard_at <= self._entry.battery_timeout else (NO_READING, False)
