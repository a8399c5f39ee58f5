"""Tells the state of a lift that says only whether it is up, or of none at all. Up counts as carrying a pod."""

import math

from rmfs_ros.journal import NO_JOURNAL, Journal
from rmfs_ros.messages.lift import LiftPosition, LiftState
from rmfs_ros.settings.base_driver import BaseEntry
from rmfs_ros.warehouse.robots import RobotLimits

TABLE = "lifts"
_AT_END = 0.1  # of the stroke


class PlainLift:
    """A switch changes at one end of a stroke alone, so it is believed only `blind_for` seconds after a request."""

    def __init__(self, blind_for: float) -> None:
        self._blind_for = blind_for
        self._believed_from = math.inf
        self._wanted: bool | None = None
        self._position: LiftPosition | None = None

    def asked(self, raised: bool, now: float) -> None:
        self._wanted, self._believed_from = raised, now + self._blind_for

    def hear_switch(self, up: bool) -> None:
        self._position = _end(up)

    def hear_height(self, height: float, down: float, up: float) -> None:
        if not math.isfinite(share := (height - down) / (up - down)):
            raise ValueError(f"the position is {height}")
        self._position = LiftPosition.MOVING if _AT_END < share < 1 - _AT_END else _end(share > 0.5)

    def state(self, now: float) -> LiftState | None:
        """None while it has not said."""
        self._believed_from = min(self._believed_from, now + self._blind_for)  # an earlier driver's stroke may go on
        if self._position is None or (self._wanted is None and now < self._believed_from):
            return None
        if self._wanted is not None:
            if now < self._believed_from or self._position != _end(self._wanted):
                return LiftState(LiftPosition.MOVING)
            self._wanted = None
        return LiftState(self._position)


class NoLift(PlainLift):
    """Is as it was last asked to be, at once, and across restarts."""

    def __init__(self, name: str, journal: Journal | None) -> None:
        super().__init__(0.0)
        self._name, self._journal = name, journal or NO_JOURNAL
        self.hear_switch(self._journal.load(TABLE).get(name, {}).get("up", False))

    def asked(self, raised: bool, now: float) -> None:
        self._journal.put(TABLE, self._name, {"up": raised})
        self.hear_switch(raised)


def plain_lift(name: str, entry: BaseEntry, limits: RobotLimits, journal: Journal | None) -> PlainLift | None:
    if entry.lift == "none":
        return NoLift(name, journal)
    if entry.lift_feedback == "LiftState":
        return None
    return PlainLift(limits.lift_time if entry.lift_feedback == "Bool" else 0.0)


def _end(up: bool) -> LiftPosition:
    return LiftPosition.CARRYING if up else LiftPosition.DOWN
