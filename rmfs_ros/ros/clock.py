"""The run's time in a node: in a simulation one process leads it and the others follow /clock."""

import math
import time
from collections.abc import Callable


class RunClock:
    """Simulated seconds, `speed` for each of the wall's. Holds at 0 until set, never goes back, ends at `stop_at`."""

    def __init__(self, speed: float, wall: Callable[[], float] = time.monotonic) -> None:
        self.speed = speed
        self.stop_at = math.inf
        self._wall = wall
        self._set_to = self._set_when = self._limit = self._shown = 0.0

    @property
    def started(self) -> bool:
        return self._limit > 0

    @property
    def awaits_stamp(self) -> bool:
        return False

    @property
    def stopped(self) -> bool:
        return self.now() >= self.stop_at

    def resume(self, moment: float) -> None:
        """Before it runs: the time has been this far already."""
        self._shown = moment

    def now(self) -> float:
        self._shown = max(self._shown, min(self._running(), self._limit, self.stop_at))
        return self._shown

    def seconds_until(self, moment: float) -> float:
        """On the wall; inf if the clock will not get there unless it is set again."""
        if moment <= self.now():
            return 0.0
        return (moment - self._running()) / self.speed if moment <= min(self._limit, self.stop_at) else math.inf

    def _running(self) -> float:
        return self._set_to + (self._wall() - self._set_when) * self.speed


class LeadingClock(RunClock):
    def start(self) -> None:
        self._set_to, self._set_when, self._limit = self._shown, self._wall(), math.inf


class WallClock(RunClock):
    """Seconds since `epoch`, a Unix time. Setting the system's clock later does not make it jump."""

    def __init__(self, epoch: float) -> None:
        super().__init__(1.0)
        self._set_to, self._set_when, self._limit = time.time() - epoch, self._wall(), math.inf


class FollowingClock(RunClock):
    """Runs on between stamps. Every stamp is old on arrival, so this clock is never ahead of the leader's."""

    COAST = 1.0  # wall seconds that it runs on after the last stamp
    TRUST = 0.5  # wall seconds for which a prompt stamp outweighs later, delayed ones

    _stamp = 0.0
    _heard_when = math.inf

    @property
    def awaits_stamp(self) -> bool:
        """Resumed, and so behind by who knows how much."""
        return self._heard_when == -math.inf

    def resume(self, moment: float) -> None:
        super().resume(moment)
        self._heard_when = -math.inf

    def hear(self, stamp: float) -> None:
        wall = self._wall()
        silence, self._heard_when = wall - self._heard_when, wall
        if stamp <= self._stamp:
            self._limit = self._stamp  # the leader stands still
            return
        if self._limit == self._stamp or stamp >= self._running() or wall - self._set_when > self.TRUST:
            self._set_to, self._set_when = stamp, wall
        self._stamp = stamp
        # A leader that comes back from a silence may be holding still.
        self._limit = stamp if silence > self.COAST else stamp + self.COAST * self.speed


class OutsideClock(RunClock):
    """Another simulator's /clock, less `epoch`. Its pace is unknown, so this holds still between stamps."""

    SILENCE = 5.0  # wall seconds

    def __init__(self, epoch: float, wall: Callable[[], float] = time.monotonic) -> None:
        super().__init__(1.0, wall)
        self._epoch, self._set_when = epoch, wall()
        self._heard = False

    @property
    def awaits_stamp(self) -> bool:
        return not self._heard

    def hear(self, stamp: float) -> None:
        self._set_to = self._limit = stamp - self._epoch
        self._set_when, self._heard = self._wall(), True

    def trouble(self) -> str:
        """Why the time stands still, if it does."""
        if self._wall() - self._set_when > self.SILENCE:
            return "use_sim_time is true, and nothing comes on /clock"
        if self._heard and (behind := self.now() - self._limit) > 1 and not self.stopped:
            return f"/clock has gone back by {behind:.0f} s; a simulator that starts anew needs a new state folder"
        return ""
