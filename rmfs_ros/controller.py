"""What a host (a ROS 2 node or the event loop) needs to know about a controller."""

import math
from collections.abc import Callable, Iterable, Mapping
from typing import Any

Message = Any
Send = Callable[[Message], None]
Handler = Callable[[Any, float], None]
Service = Callable[[Any, float], Message]
# defer(work, then): the host runs work() without blocking messages, and later calls then(result, now).
Defer = Callable[[Callable[[], Any], Handler], None]


class Controller:
    """Messages in, messages out, with no clock, thread, file or ROS inside.

    A host calls one method at a time, with a `now` that never goes back. Messages may come late,
    twice or not at all, so they state how things are rather than what happened, and a host that
    can lose them repeats `standing()`.
    """

    def __init__(self, send: Send) -> None:
        self.send = send
        self.wake_at = math.inf

    def handlers(self) -> Mapping[type, Handler]:
        """The method to call with (message, now) for each type of message."""
        return {}

    def services(self) -> Mapping[type, Service]:
        """The method that answers each type of request."""
        return {}

    def wake(self, now: float) -> None:
        """Called once `wake_at` has come and the messages at hand are handled. Must move `wake_at` on."""
        self.wake_at = math.inf

    def standing(self, now: float) -> Iterable[Message]:
        """All that still holds, for listeners that started late or missed a message."""
        return ()
