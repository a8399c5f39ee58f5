"""Works a base's lift: asks, watches its feedback, and tries again."""

import math
from collections.abc import Callable

from rmfs_ros.drivers.base.plain_lift import PlainLift
from rmfs_ros.messages.lift import LiftPosition, LiftState

_PAUSE = 0.5  # seconds between two tries
_RETRY = 30.0  # seconds after which a lift that is stuck is asked down again
_GRACE = 2.0  # seconds that a stroke may take beyond twice its time


class Lift:
    """A job is a series of strokes. After a failed stroke up it goes down again, so that the base can drive."""

    def __init__(self, ask: Callable[[bool], None], lift_time: float, attempts: int, plain: PlainLift | None) -> None:
        self.plain = plain  # hears the feedback, unless that is a LiftState
        self._ask, self._patience, self._attempts = ask, 2 * lift_time + _GRACE, attempts
        self.position: LiftPosition | None = None
        self.busy = False
        self.raising = False  # the job, whichever way the stroke goes
        self.trouble = ""  # why the last stroke failed
        self._detail = self._refusal = ""
        self._up = self._under_way = False
        self._failures = {True: 0, False: 0}
        self._ask_at = self._deadline = self._retry_at = math.inf

    @property
    def settled(self) -> bool:
        """Whether the base may drive."""
        return not self.busy and self.position in (LiftPosition.DOWN, LiftPosition.CARRYING)

    @property
    def stuck(self) -> bool:
        """It was asked down in vain, and will be asked again."""
        return self._retry_at < math.inf

    def hear(self, state: LiftState) -> None:
        # A fault counts against a stroke only if it came after the request.
        self._under_way |= state.position != self.position
        self.position, self._detail = state

    def read(self, now: float) -> LiftPosition | None:
        if self.plain and (state := self.plain.state(now)):
            self.hear(state)
        return self.position

    def refused(self, cause: str) -> None:
        self._refusal = cause

    def start(self, raising: bool, now: float) -> None:
        self.busy, self.raising, self.trouble = True, raising, ""
        self._failures, self._retry_at = {True: 0, False: 0}, math.inf
        self._stroke(raising, now)

    def work(self, now: float, halted: bool) -> None:
        """While halted, a stroke under way ends but no other begins."""
        self.read(now)
        if not self.busy:
            if self.settled:
                self._retry_at = math.inf
            elif now >= self._retry_at and not halted:
                self._retry_at = now + _RETRY
                self._request(False, now)
            return
        if self._ask_at < math.inf:
            if now >= self._ask_at and not halted:
                self._ask_at, self._deadline = math.inf, now + self._patience
                self._refusal, self._under_way = "", False
                self._request(self._up, now)
        elif self.position == (LiftPosition.CARRYING if self._up else LiftPosition.DOWN):
            if self._up == self.raising or self._failures[True] >= self._attempts:
                self.busy = False
            else:
                self._stroke(True, now + _PAUSE)
        elif trouble := self._failure(now):
            self.trouble = trouble
            self._failures[self._up] += 1
            if self._failures[False] >= self._attempts:
                self.busy, self._retry_at = False, now + _RETRY
            else:
                self._stroke(False, now + _PAUSE)

    def _request(self, up: bool, now: float) -> None:
        if self.plain:
            self.plain.asked(up, now)
        self._ask(up)

    def _stroke(self, up: bool, at: float) -> None:
        self._up, self._ask_at = up, at

    def _failure(self, now: float) -> str:
        late = now > self._deadline
        if self._refusal:
            return self._refusal
        if self.position == LiftPosition.FAULT and (self._under_way or late):
            return f"the lift reports a fault: {self._detail or 'no cause given'}"
        if self.position == LiftPosition.EMPTY and self._up:
            return "the lift rose and found no pod"
        return f"the lift was not {'up' if self._up else 'down'} after {self._patience:.1f} s" if late else ""
