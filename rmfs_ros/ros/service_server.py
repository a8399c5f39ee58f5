"""A node's services: requests are limited and screened, and answers wait until what they confirm is stored."""

from collections.abc import Callable
from typing import Any

from rmfs_ros.controller import Message
from rmfs_ros.errors import InputError
from rmfs_ros.messages.limits import MAX_REQUESTS_A_SECOND, RateLimit
from rmfs_ros.messages.replies import Code
from rmfs_ros.ros.convert import ros_type, to_ros
from rmfs_ros.ros.executor import Executor
from rmfs_ros.ros.health import Health
from rmfs_ros.ros.store_writer import StoreWriter
from rmfs_ros.ros.topics import KEYED_DEPTH, SERVICES


class ServiceServer:
    def __init__(self, role: str, executor: Executor, store_writer: StoreWriter, health: Health) -> None:
        self._role, self._executor, self._store_writer, self._health = role, executor, store_writer, health
        self._rate = RateLimit()
        self._waiting: list[tuple[Any, Any, Any]] = []

    def offer(self, kind: type, work: Callable[[Any], Message]) -> None:
        """work(ROS request) gives the reply, or an InputError, or None if it failed."""

        def take(service: Any, request: Any, header: Any) -> None:
            response = (
                None if self._store_writer.failure else self._respond(kind, work, request, service.srv_type.Response)
            )
            self._waiting.append((service, response, header))

        self._executor.serve(ros_type(kind), SERVICES[kind], KEYED_DEPTH, take)

    def send_answers(self) -> None:
        """After the commit. Even "known already" may rest on what did not get stored."""
        waiting, self._waiting = self._waiting, []
        for service, response, header in waiting:
            if failure := self._store_writer.failure:
                response = service.srv_type.Response(code=int(Code.STORE_FAILED), message=str(failure))
            try:
                service.send_response(response, header)
            except RuntimeError as error:
                self._health.complain("could not answer a request", repr(error))

    def _respond(self, kind: type, work: Callable[[Any], Message], request: Any, response: Any) -> Any:
        code, cause = Code.BUSY, f"more than {MAX_REQUESTS_A_SECOND} requests a second"
        if self._rate.allows():
            code, cause = Code.INVALID, f"{self._role} failed on this request; see its log"
            try:
                if isinstance(reply := work(request), InputError):
                    cause = str(reply)
                elif reply is not None:
                    return to_ros(reply, response())
            except ValueError as error:
                cause = str(error)
        self._health.complain(f"refused a {kind.__name__}", cause)
        return response(code=int(code), message=cause)
