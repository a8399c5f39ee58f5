"""Whether a base moves as it is told. Something may hold it back, and somebody may move it."""

import math

from rmfs_ros.drivers.base.geometry import STILL, Pose, Velocity
from rmfs_ros.settings.base_driver import BaseEntry

LEFT_ALONE = 5.0  # seconds at rest after which a person is taken to have let go
_LEVER = 0.3  # metres that a radian counts for
_HELD_METRES, _HELD_SECONDS = 0.15, 0.5  # commanded in vain
_SHORTEST, _STANDING, _PAUSE, _COASTING = 0.05, 0.4, 1.0, 2.0  # seconds


class MotionCheck:
    """`held`: it stands although told to move, as under a collision monitor. `by_hand`: it has moved untold."""

    def __init__(self, entry: BaseEntry) -> None:
        self._entry = entry
        self.held = self.by_hand = self.standing = False
        self.speed = 0.0  # as seen
        self._mark: Pose | None = None  # where it was when it was last seen to move
        self._rest: Pose | None = None  # where it stood once the last command had ended
        self._moved_at = self._told_at = -math.inf
        self._in_vain = self._in_vain_seconds = 0.0

    def placed(self) -> None:
        self._mark = self._rest = None
        self.by_hand = False

    def commanded(self, velocity: Velocity, seconds: float, now: float) -> None:
        if velocity != STILL:
            self._told_at = now
            self._in_vain += (abs(velocity.speed) + _LEVER * abs(velocity.turn_rate)) * seconds
            self._in_vain_seconds += seconds

    def see(self, pose: Pose, tolerance: float, now: float) -> None:
        """It may seem to move by `tolerance` while it stands, because its pose is corrected."""
        latency = self._entry.latency
        if self._mark is None:
            self._told_at = now
        if self._mark is None or _apart(pose, self._mark) > self._entry.lane_tolerance / 2:
            self.speed = math.dist(pose.point, (self._mark or pose).point) / max(now - self._moved_at, _SHORTEST)
            self._mark, self._moved_at = pose, now
        if now == self._moved_at or now - self._told_at > _PAUSE:
            self._in_vain = self._in_vain_seconds = 0.0
        least = max(_HELD_METRES, 1.5 * self._entry.lane_tolerance)
        self.held = self._in_vain > least and self._in_vain_seconds > _HELD_SECONDS + latency

        untold = now - self._told_at - latency
        self.standing = now - self._moved_at >= _STANDING
        self.speed *= not self.standing
        if untold < _STANDING:
            self._rest = None
        elif self._rest is None and (self.standing or untold > _COASTING):
            self._rest = pose
        if self.by_hand:
            self._rest, self.by_hand = pose, now - self._moved_at < LEFT_ALONE
        elif self._rest:
            self.by_hand = _apart(pose, self._rest) > tolerance


def _apart(pose: Pose, other: Pose) -> float:
    change = pose.seen_from(other)
    return math.hypot(*change.point) + _LEVER * abs(change.theta)
