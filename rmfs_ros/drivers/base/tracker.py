"""Where a base is, from late and noisy poses and from the commands that it was sent."""

import math
from collections import deque

from rmfs_ros.drivers.base.anchor import Anchor
from rmfs_ros.drivers.base.geometry import STILL, Pose, Velocity, check_finite, wrapped
from rmfs_ros.settings.base_driver import BaseEntry

_SMOOTHING = 0.08  # seconds over which noise is averaged
_MEMORY = 2.0  # seconds of poses that are kept
_JUMP_METRES, _JUMP_RADIANS = 0.25, 0.6  # what odometry may differ by from one reading to the next
_CORRECTION = 0.06  # metres; a localised pose that is further from the expected one has been corrected
_BACK_ON_LANE = 2.0  # metres after a correction


class Tracker:
    """A pose that arrives now shows the commands up to `latency` ago. Those since are added to it."""

    def __init__(self, entry: BaseEntry, anchor: Anchor) -> None:
        self._entry, self._anchor = entry, anchor
        self.seen: Pose | None = None  # the last pose, on the map
        self.seen_at = -math.inf
        self._reading: Pose | None = None
        self.smooth = Pose()
        self._slack, self._corrected_at = 0.0, (0.0, 0.0)
        self._stamp = 0.0
        self._delays: deque[tuple[float, float]] = deque()
        self._commands: deque[tuple[float, Velocity]] = deque()
        self._moved_at = -math.inf

    @property
    def anchored(self) -> bool:
        """Whether it is known where on the map the readings count from."""
        return self._anchor.origin is not None

    @property
    def tolerance(self) -> float:
        """How far the base may be off its lane. After a correction of its pose, it gets some way to return in."""
        return self._entry.lane_tolerance + self._slack

    def allow(self, metres: float) -> None:
        self._slack, self._corrected_at = min(self._slack + metres, self._entry.max_correction), self.smooth.point

    def time_on_base(self, now: float) -> float | None:
        """What the base's clock shows, going by its stamps."""
        return now - self._delays[0][1] if self._delays else None

    def is_fresh(self, now: float) -> bool:
        return now - self.seen_at <= self._entry.pose_timeout

    def hear(self, reading: Pose, stamp: float, now: float) -> None:
        """`stamp` is on the base's own clock, or 0."""
        check_finite(reading)
        if stamp and stamp == self._stamp:
            return  # a frozen source that repeats itself
        taken_at = max(self._taken_at(stamp, now), self.seen_at)
        since, before = self.seen_at, self._reading
        self._reading, self.seen_at = reading, taken_at
        if before and not self._entry.localised and self._jumped(before, reading, since):
            self.unanchor()
        self._anchor.hear(reading)
        if self._anchor.origin is None:
            return
        seen = self._anchor.origin.then(reading)
        expected = self._carried(self.smooth, since, taken_at) if self.seen else seen
        self.seen, surprise = seen, seen.seen_from(expected)
        if self._entry.localised and (jump := math.hypot(*surprise)) > _CORRECTION:  # a radian counts as a metre
            self.smooth = seen
            self.allow(jump)
        else:
            trust = 1 - math.exp((since - taken_at) / _SMOOTHING)
            self.smooth = expected.then(Pose(*(trust * part for part in surprise)))
        if math.dist(seen.point, self._corrected_at) > _BACK_ON_LANE:
            self._slack = 0.0

    def place(self, pose: Pose) -> None:
        """Makes the odometry's last reading mean this pose."""
        assert self._reading
        self._anchor.move(pose.then(Pose().seen_from(self._reading)), self._reading)
        self.seen = self.smooth = pose

    def unanchor(self) -> None:
        self._anchor.move(None, self._reading or Pose())

    def commanded(self, velocity: Velocity, now: float) -> None:
        commands = self._commands
        if commands and commands[-1][1] != STILL:
            self._moved_at = now
        if not commands or velocity != commands[-1][1]:
            commands.append((now, velocity))
        while len(commands) > 1 and commands[1][0] < self.seen_at - self._entry.latency - _MEMORY:
            commands.popleft()

    def at_rest(self) -> bool:
        """Whether the last pose shows all that was commanded."""
        still = not self._commands or self._commands[-1][1] == STILL
        return still and self.seen_at >= self._moved_at + self._entry.latency

    def predicted(self, now: float) -> Pose:
        """Where the base will be when a command that is sent now takes hold."""
        return self._carried(self.smooth, self.seen_at, now + self._entry.latency)

    def _taken_at(self, stamp: float, now: float) -> float:
        """The clocks need not agree: a pose counts as late by as much as it is slower than the quickest of late."""
        delays = self._delays
        if stamp < self._stamp:
            delays.clear()
        self._stamp = stamp
        if not stamp:
            return now
        while delays and delays[-1][1] >= now - stamp:
            delays.pop()
        delays.append((now, now - stamp))
        while delays[0][0] < now - _MEMORY:
            delays.popleft()
        return stamp + delays[0][1]

    def _jumped(self, before: Pose, reading: Pose, since: float) -> bool:
        """Odometry is continuous, unless the base has started anew."""
        lately = [velocity for at, velocity in self._commands if at >= since - self._entry.latency - _MEMORY]
        lately += [self._commands[0][1]] if self._commands else []
        gap = min(self.seen_at - since, _MEMORY) + self._entry.latency
        speed = max((velocity.speed for velocity in lately), default=0.0)
        turn_rate = max((abs(velocity.turn_rate) for velocity in lately), default=0.0)
        return (
            math.dist(before.point, reading.point) > _JUMP_METRES + speed * gap
            or abs(wrapped(reading.theta - before.theta)) > _JUMP_RADIANS + turn_rate * gap
        )

    def _carried(self, pose: Pose, start: float, end: float) -> Pose:
        """What the commands make of a pose between two times of seeing it."""
        start, end = start - self._entry.latency, end - self._entry.latency
        pieces = []
        for at, velocity in reversed(self._commands):
            if at < end:
                pieces.append((end - max(at, start), velocity))
                end = at
            if at <= start:
                break
        for seconds, (speed, turn_rate) in reversed(pieces):
            pose = pose.moved(speed * seconds, turn_rate * seconds)
        return pose
