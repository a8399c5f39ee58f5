"""Calls the controllers' services from an asyncio loop, while the host's thread takes the answers."""

import asyncio
import time
from functools import partial
from typing import Any

from rmfs_ros.console.port import UnavailableError
from rmfs_ros.controller import Message
from rmfs_ros.ros.convert import from_ros, ros_type, to_ros
from rmfs_ros.ros.executor import Executor
from rmfs_ros.ros.topics import KEYED_DEPTH, SERVICES

# In seconds on the wall.
_PATIENCE = 8.0
_ASK_AGAIN_AFTER = 3.0  # a request to a node that was killed is never answered
_GLANCE = 0.05


class ServiceClient:
    """Every service must be one that does no harm if it is asked twice."""

    def __init__(self, executor: Executor) -> None:
        self.closed = False
        self._loop: asyncio.AbstractEventLoop | None = None
        self._answers: dict[tuple[type, int], asyncio.Future[Any]] = {}
        self._clients = {
            kind: executor.connect(ros_type(kind), name, KEYED_DEPTH, partial(self._take, kind))
            for kind, name in SERVICES.items()
        }

    async def call(self, request: Message) -> Message:
        self._loop = asyncio.get_running_loop()
        kind, answer = type(request), self._loop.create_future()
        client, deadline = self._clients[kind], time.monotonic() + _PATIENCE
        serials: list[int] = []
        ask_at = 0.0
        try:
            while (wall := time.monotonic()) < deadline and not self.closed:
                if wall >= ask_at and client.service_is_ready():
                    ask_at = wall + _ASK_AGAIN_AFTER
                    serials.append(client.handle.send_request(to_ros(request)))
                    self._answers[kind, serials[-1]] = answer
                await asyncio.wait([answer], timeout=_GLANCE)
                if answer.done():
                    return from_ros(answer.result())
        finally:
            for serial in serials:
                del self._answers[kind, serial]
        outcome = "the request may have arrived, and sending it again does no harm" if serials else "nothing was done"
        raise UnavailableError(f"no node answers /{SERVICES[kind]}; {outcome}")

    def _take(self, kind: type, serial: int, response: Any) -> None:
        if self._loop and not self._loop.is_closed():
            self._loop.call_soon_threadsafe(self._deliver, kind, serial, response)

    def _deliver(self, kind: type, serial: int, response: Any) -> None:
        answer = self._answers.get((kind, serial))
        if answer and not answer.done():
            answer.set_result(response)
