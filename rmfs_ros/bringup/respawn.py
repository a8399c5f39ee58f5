"""What follows when a node ends: another start, or the end of the run."""

import signal
import time
from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

from rmfs_ros.bringup.node_list import CONSOLE, MONITOR

BAD_INPUT = 2
CRASHED = 70  # as in sysexits.h
START_AGAIN = 75

_STEADY = 30.0  # seconds of life after which a node's earlier ends are forgiven
_PAUSES_AFTER_FAILURE = (0.5, 1.0, 2.0, 4.0, 8.0)
_PAUSES_AFTER_KILL = (0.1,) * 10 + (1.0,) * 10 + (5.0,) * 5
_KILLED = (0, -signal.SIGKILL, -signal.SIGTERM, -signal.SIGINT)


class Verdict(NamedTuple):
    """The node starts again after `pause` seconds. With a `status`, the run ends. With neither, it goes on."""

    pause: float | None = None
    status: int | None = None
    text: str = ""


class Respawner:
    """`has_an_end`: the monitor is to end the run, at its last order or at a set time."""

    def __init__(self, has_an_end: bool, wall: Callable[[], float] = time.monotonic) -> None:
        self._has_an_end, self._wall = has_an_end, wall
        self._started: dict[str, float] = {}
        self._ends: dict[str, Counter[bool]] = {}

    def judge(self, name: str, status: int) -> Verdict:
        if name == MONITOR and self._has_an_end and status in (0, 1):
            return Verdict(None, status)
        if status == BAD_INPUT:
            return _give_up(name, BAD_INPUT, f"node {name} refused its input")
        if name not in self._ends or self._wall() - self._started[name] > _STEADY:
            self._ends[name] = Counter()
        ends, killed = self._ends[name], status in _KILLED
        pauses = _PAUSES_AFTER_KILL if killed else _PAUSES_AFTER_FAILURE
        ends[killed] += 1
        if ends[killed] > len(pauses):
            return _give_up(name, 1, f"{describe(name, status)}, {ends[killed]} times in a row")
        pause = pauses[ends[killed] - 1]
        self._started[name] = self._wall() + pause
        return Verdict(pause, text=f"{describe(name, status)}; starting it again")


def _give_up(name: str, status: int, cause: str) -> Verdict:
    if name == CONSOLE:
        return Verdict(text=f"{cause}; the warehouse goes on without it")
    return Verdict(None, status, f"{cause}, which ends the run")


def describe(name: str, status: int) -> str:
    if status < 0:
        return f"node {name} died of signal {-status}"
    return f"node {name} " + ("was stopped" if status in (0, START_AGAIN) else f"failed with status {status}")
