"""The host that runs controllers without ROS: no delay between them, and time jumps from event to event."""

from collections import defaultdict, deque
from collections.abc import Callable
from operator import attrgetter
from typing import Any, TypeVar

from rmfs_ros.controller import Controller, Handler, Message
from rmfs_ros.garbage import rarely_collected

C = TypeVar("C", bound=Controller)
_WAKE_AT = attrgetter("wake_at")


class EventLoop:
    def __init__(self) -> None:
        self.now = 0.0
        self._messages: deque[Message] = deque()
        self.send = self._messages.append
        self._controllers: list[Controller] = []
        self._handlers: defaultdict[type, list[Handler]] = defaultdict(list)

    def add(self, controller: C) -> C:
        """Of controllers that are due at the same time, the one added first is woken first."""
        self._controllers.append(controller)
        for kind, handler in controller.handlers().items():
            self.listen(kind, handler)
        return controller

    def listen(self, kind: type, handler: Handler) -> None:
        self._handlers[kind].append(handler)

    def defer(self, work: Callable[[], Any], then: Handler) -> None:
        then(work(), self.now)

    def call(self, request: Message) -> Message:
        service = next(c.services()[type(request)] for c in self._controllers if type(request) in c.services())
        return service(request, self.now)

    @rarely_collected()
    def run(self, until: float, stop: Callable[[], bool] = lambda: False) -> None:
        """Runs up to that time, or until a message has made `stop` true."""
        messages, handlers, controllers, now = self._messages, self._handlers, self._controllers, self.now
        while True:
            while messages:
                message = messages.popleft()
                for handler in handlers[type(message)]:
                    handler(message, now)
            if stop():
                return
            due = min(controllers, key=_WAKE_AT)
            if due.wake_at > until:
                self.now = until
                return
            if due.wake_at > now:
                self.now = now = due.wake_at
            due.wake(now)
