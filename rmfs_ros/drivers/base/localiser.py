"""A smooth pose on the map: odometry, carried there by a localiser's latest correction."""

import math
from collections import deque
from collections.abc import Callable
from typing import NamedTuple

from rmfs_ros.drivers.base.geometry import Pose, check_finite
from rmfs_ros.journal import Journal

TABLE = "corrections"
_LATEST, _EARLIEST = 1.0, 0.5  # seconds by which a pose's stamp may lag or lead the odometry's, on the same clock
_JUMP = Pose(0.3, 0.0, 0.8)  # between two readings of odometry that has not started anew
_FASTEST, _LONGEST_GAP = 2.0, 0.2  # m/s or rad/s, for so many seconds, are added to that
_SINCE_LAST_POSE = Pose(0.45, 0.0, 0.35)  # AMCL's 0.25 m and 0.2 rad between two poses, and a correction
_STORE_EVERY = 2.0  # seconds


class Stamped(NamedTuple):
    stamp: float
    pose: Pose


class Localiser:
    """Calls hear(pose, stamp, now) for each reading of odometry, while it knows where on the map that is.

    AMCL's last pose is latched, and may be from before the robot's last 0.25 m. So the correction is kept in the
    journal, and a restarted driver goes on with it if that pose agrees.
    """

    def __init__(
        self, name: str, odometry_range: float, journal: Journal | None, hear: Callable[[Pose, float, float], None]
    ) -> None:
        self._name, self._range, self._journal, self._hear = name, odometry_range, journal, hear
        record = journal.load(TABLE).get(name) if journal else None
        self._correction = Pose(*record["correction"]) if record else None
        self._stored, self._stored_at = self._correction, -math.inf
        self._trusted = self._exact = False
        self._trail: deque[Stamped] = deque()
        self._poses: deque[Stamped] = deque(maxlen=4)
        self._pending: Stamped | None = None
        self._uncorrected = 0.0  # metres

    @property
    def wants_pose(self) -> bool:
        return bool(self._trail) and not (self._exact and not self.trouble)

    @property
    def trouble(self) -> str:
        if self._trail and not self._trusted:
            return "its odometry comes, but its localiser has not said where on the map that is"
        if self._uncorrected > self._range:
            return f"its localiser has been silent for more than `odom_range` ({self._range:g} m)"
        return ""

    def hear_pose(self, pose: Pose, stamp: float) -> None:
        check_finite(pose)
        if (stamp, pose) not in self._poses:
            self._pending = Stamped(stamp, pose)
            self._poses.append(self._pending)

    def hear_correction(self, correction: Pose) -> None:
        """The odometry's zero on the map, as TF has it."""
        check_finite(correction)
        self._correction, self._trusted, self._exact, self._uncorrected = correction, True, True, 0.0

    def hear_odometry(self, reading: Pose, stamp: float, now: float) -> None:
        check_finite(reading)
        if stamp and self._trail and stamp == self._trail[-1].stamp:
            return
        self._extend_trail(Stamped(stamp or now, reading))
        # One that is a little ahead of the odometry waits for it.
        if self._pending and not 0 < self._pending.stamp - stamp < _EARLIEST:
            self._correct(self._pending, reading)
            self._pending = None
        if self._trusted and self._correction:
            self._store(now)
            self._hear(self._correction.then(reading), stamp, now)

    def _extend_trail(self, new: Stamped) -> None:
        trail = self._trail
        if trail:
            gap = new.stamp - trail[-1].stamp
            more = _FASTEST * min(abs(gap), _LONGEST_GAP)
            if not _within(new.pose, trail[-1].pose, Pose(_JUMP.x + more, 0.0, _JUMP.theta + more)):
                self._trusted = self._trusted and bool(self._poses) and self._agrees(self._poses[-1].pose, new.pose)
                trail.clear()
            else:
                self._uncorrected += math.dist(new.pose.point, trail[-1].pose.point)
            if not 0 <= gap <= _LATEST:
                trail.clear()
        trail.append(new)
        while trail[0].stamp < new.stamp - _LATEST:
            trail.popleft()

    def _correct(self, fix: Stamped, reading: Pose) -> None:
        then = self._odometry_at(fix.stamp)
        maybe_old = then is None and not self._trusted and reading != Pose()
        keeps = maybe_old and self._agrees(fix.pose, reading)
        if not keeps:
            self._correction = fix.pose.then(Pose().seen_from(then or reading))
        self._trusted, self._exact, self._uncorrected = True, keeps or not maybe_old, 0.0

    def _odometry_at(self, stamp: float) -> Pose | None:
        for before, after in zip(self._trail, list(self._trail)[1:]):
            if before.stamp <= stamp <= after.stamp > before.stamp:
                share = (stamp - before.stamp) / (after.stamp - before.stamp)
                return before.pose.then(Pose(*(share * part for part in after.pose.seen_from(before.pose))))
        return None

    def _agrees(self, pose: Pose, reading: Pose) -> bool:
        return self._correction is not None and _within(self._correction.then(reading), pose, _SINCE_LAST_POSE)

    def _store(self, now: float) -> None:
        if self._journal and self._poses and self._correction != self._stored and now - self._stored_at >= _STORE_EVERY:
            self._stored, self._stored_at = self._correction, now
            self._journal.put(TABLE, self._name, {"correction": list(self._correction or ())})


def _within(pose: Pose, other: Pose, limits: Pose) -> bool:
    apart = pose.seen_from(other)
    return math.hypot(*apart.point) <= limits.x and abs(apart.theta) <= limits.theta
