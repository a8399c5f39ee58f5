"""The interface between the `cmd_vel` driver and a base's lift."""

from enum import IntEnum
from typing import NamedTuple


class SetLift(NamedTuple):
    """Starts to raise or lower the lift. The Reply comes at once; LiftState tells how it goes."""

    raised: bool


class LiftPosition(IntEnum):
    DOWN = 0
    MOVING = 1
    CARRYING = 2  # up, with a pod
    EMPTY = 3  # up, with no pod
    FAULT = 4


class LiftState(NamedTuple):
    """Sent at each change, and at least once a second."""

    position: LiftPosition
    detail: str = ""
