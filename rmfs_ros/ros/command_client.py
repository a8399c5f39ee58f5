"""A short-lived node by which a command speaks to the warehouse that is running."""

import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

import rclpy
from rclpy.executors import SingleThreadedExecutor
from rclpy.signals import SignalHandlerOptions

from rmfs_ros.bringup.domain import Address, find_warehouse, full_namespace, running_warehouses
from rmfs_ros.controller import Message
from rmfs_ros.messages.replies import Reply
from rmfs_ros.ros.convert import from_ros, ros_type, to_ros
from rmfs_ros.ros.startup import starting_ros
from rmfs_ros.ros.topics import SERVICES, TOPICS

Found = TypeVar("Found")

_ASK_AGAIN_AFTER = 2.0  # an answer is lost if the server has not yet discovered who asks


class NoAnswerError(Exception):
    pass


class CommandClient:
    """Each wait raises NoAnswerError after `patience` seconds."""

    def __init__(self, node: Any, address: Address, patience: float) -> None:
        self.node, self._address, self._patience = node, address, patience
        self.executor = SingleThreadedExecutor()
        self.executor.add_node(node)

    def ask(self, request: Message) -> Reply:
        """The request must be one that does no harm if it arrives twice."""
        kind: type = type(request)
        client = self.node.create_client(ros_type(kind), SERVICES[kind])
        self.wait_for(client.service_is_ready, f"/{SERVICES[kind]}")
        calls: list[Any] = []
        asked_at = -_ASK_AGAIN_AFTER

        def answer() -> Any:
            nonlocal asked_at
            answered = next((call.result() for call in calls if call.done()), None)
            if answered is None and time.monotonic() - asked_at >= _ASK_AGAIN_AFTER:
                asked_at = time.monotonic()
                calls.append(client.call_async(to_ros(request)))
            return answered

        reply: Reply = from_ros(self.wait_for(answer, f"/{SERVICES[kind]}, though the request may have arrived"))
        return reply

    def latest(self, kind: type) -> dict[str, Message]:
        """Fills while waiting, with the last message about each robot or station."""
        heard: dict[str, Message] = {}

        def note(ros_message: Any) -> None:
            message = from_ros(ros_message)
            heard[message[0]] = message

        self.node.create_subscription(ros_type(kind), TOPICS[kind].name, note, TOPICS[kind].depth)
        return heard

    def wait_for(self, find: Callable[[], Found | None], what: str) -> Found:
        deadline = time.monotonic() + self._patience
        while not (found := find()):
            if time.monotonic() > deadline:
                raise NoAnswerError(
                    f"no warehouse in {self._address} answered within {self._patience:g} s ({what}). "
                    "Is it running, and are ROS_DOMAIN_ID and --namespace the same as there?"
                )
            self.executor.spin_once(timeout_sec=0.01)
        return found


@contextmanager
def connect(patience: float, namespace: str | None = None) -> Iterator[CommandClient]:
    running = running_warehouses()
    address = find_warehouse(os.environ, None if namespace is None else full_namespace(namespace), running)
    if address in running and not os.environ.get("ROS_AUTOMATIC_DISCOVERY_RANGE"):
        os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"
    with starting_ros():
        rclpy.init(args=[], domain_id=address.domain, signal_handler_options=SignalHandlerOptions.NO)
        node = rclpy.create_node(
            f"operator_{os.getpid()}", namespace=address.namespace, enable_rosout=False, start_parameter_services=False
        )
    remote = CommandClient(node, address, patience)
    try:
        yield remote
    finally:
        remote.executor.shutdown()
        node.destroy_node()
        rclpy.try_shutdown()
