"""Where on the map a base's readings count from. For odometry this changes, and must outlive the driver."""

import math

from rmfs_ros.drivers.base.geometry import Pose
from rmfs_ros.journal import Journal
from rmfs_ros.settings.base_driver import BaseEntry

TABLE = "odometry"
_ZERO = 0.05  # metres and radians within which odometry looks as if it had just been switched on


class Anchor:
    """`origin` is None while it is unknown. With no journal at all, as in a trial, the fleet file is believed."""

    def __init__(self, name: str, entry: BaseEntry, journal: Journal | None) -> None:
        self._name, self._journal = name, None if entry.localised else journal
        self.origin = Pose(*entry.origin) if entry.origin else Pose() if entry.localised else None
        self._configured = list(entry.origin or ())
        self._left_zero = self._heard = False
        record = self._journal.load(TABLE).get(name) if self._journal else None
        if record and record["configured"] == self._configured:
            self.origin, self._left_zero = Pose(*record["origin"]) if record["origin"] else None, record["left_zero"]

    def hear(self, reading: Pose) -> None:
        first, self._heard = not self._heard, True
        if first and self._is_doubtful(reading):
            self.move(None, reading)
        elif not self._left_zero and not _is_zero(reading):
            self.move(self.origin, reading)

    def move(self, origin: Pose | None, reading: Pose) -> None:
        self.origin, self._left_zero = origin, not _is_zero(reading)
        if self._journal:
            record = {"origin": list(origin or ()), "configured": self._configured, "left_zero": self._left_zero}
            self._journal.put(TABLE, self._name, record)

    def _is_doubtful(self, first: Pose) -> bool:
        if self._journal is None:
            return False
        if self._journal.durable:
            return self._left_zero and _is_zero(first)  # it has started anew while no driver listened
        # It may have been placed since it was switched on. Odometry in the map's frame needs no placing.
        return not _is_zero(first) and self.origin != Pose()


def _is_zero(reading: Pose) -> bool:
    return math.hypot(*reading.point) < _ZERO and abs(reading.theta) < _ZERO
