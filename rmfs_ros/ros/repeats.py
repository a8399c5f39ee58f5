"""Lets out a large fleet's repeated messages a few at a time, so that no news waits behind hundreds of them."""

import math
from collections.abc import Iterable
from itertools import islice

from rmfs_ros.controller import Message
from rmfs_ros.messages.robots import Progress, Route
from rmfs_ros.messages.tasks import Goal

AT_ONCE = 40
PAUSE = 0.015  # wall seconds
_PACED = (Route, Progress, Goal)  # not RobotState, whose pose ages


class Repeats:
    def __init__(self) -> None:
        self._waiting: dict[tuple[type, str], Message] = {}
        self._next_at = 0.0

    @property
    def next_at(self) -> float:
        return self._next_at if self._waiting else math.inf

    def pace(self, standing: Iterable[Message]) -> list[Message]:
        """Returns those to send now. They include any whose last repeat still waits, so none is put off twice."""
        now, paced = [], 0
        for message in standing:
            if type(message) in _PACED:
                key, paced = (type(message), message.robot), paced + 1
                if self._waiting.pop(key, None) is None and paced > AT_ONCE:
                    self._waiting[key] = message
                    continue
            now.append(message)
        return now

    def note_news(self, message: Message) -> None:
        """A repeat must not follow what has outdated it."""
        if self._waiting and type(message) in _PACED:
            self._waiting.pop((type(message), message.robot), None)

    def take(self, wall: float) -> list[Message]:
        if wall < self.next_at:
            return []
        self._next_at = wall + PAUSE
        return [self._waiting.pop(key) for key in list(islice(self._waiting, AT_ONCE))]
