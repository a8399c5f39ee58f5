"""Waits for a node's messages and hands them over.

rclpy's executor builds a wait set and a coroutine for each message. This keeps one wait set and empties each
queue that is ready, with the calls that `rclpy.wait_for_message` uses; all else is left to the executor.
"""

from collections.abc import Callable
from typing import Any

from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.event_handler import PublisherEventCallbacks
from rclpy.executors import SingleThreadedExecutor
from rclpy.impl.implementation_singleton import rclpy_implementation
from rclpy.node import Node
from rclpy.qos import QoSProfile

_BATCH = 64  # from one topic at a time, so that a flood cannot starve the others


class _Entity(ReentrantCallbackGroup):
    """Keeps the executor away, which would answer at once."""

    def can_execute(self, entity: Any) -> Any:
        return False


class Executor:
    def __init__(self, node: Node) -> None:
        self._node: Any = node
        self._executor = SingleThreadedExecutor(context=node.context)
        self._executor.add_node(node)
        self._bell = node.create_guard_condition(lambda: None)
        self._sizes: tuple[int, ...] = ()
        self._wait_set: Any = None
        self._served: dict[Any, Callable[[Any, Any, Any], None]] = {}
        self._events: list[Any] = []
        self._connected: dict[Any, Callable[[int, Any], None]] = {}

    def serve(self, kind: Any, name: str, depth: int, take: Callable[[Any, Any, Any], None]) -> None:
        """Calls take(service, request, header), which may answer later with `service.send_response`."""
        qos = QoSProfile(depth=depth)
        service = self._node.create_service(kind, name, lambda *_: None, qos_profile=qos, callback_group=_Entity())
        self._served[service] = take

    def connect(self, kind: Any, name: str, depth: int, take: Callable[[int, Any], None]) -> Any:
        """A client. Calls take(serial, response), with the serial that `client.handle.send_request` gave."""
        client = self._node.create_client(kind, name, qos_profile=QoSProfile(depth=depth), callback_group=_Entity())
        self._connected[client] = take
        return client

    def on_subscriber(self, publisher: Any, greet: Callable[[], None]) -> None:
        """Calls it whenever one has come. Counting them would miss one that came as another left."""

        def on_match(status: Any) -> None:
            if status.total_count_change:
                greet()

        callbacks = PublisherEventCallbacks(matched=on_match, use_default_callbacks=False)
        self._events += callbacks.create_event_handlers(_Entity(), publisher.handle, publisher.topic_name)

    def interrupt(self) -> None:
        """Ends the wait. Any thread may call it."""
        self._bell.trigger()

    def turn(self, seconds: float) -> None:
        """Waits at most so long, then handles what has come, in the order of subscribing."""
        node = self._node
        subscriptions: list[Any] = list(node.subscriptions)
        timers, clients, services = list(node.timers), list(node.clients), list(node.services)
        sizes = (len(subscriptions), 1, len(timers), len(clients), len(services), len(self._events))
        if sizes != self._sizes:
            self._sizes, self._wait_set = sizes, rclpy_implementation.WaitSet(*sizes, node.context.handle)
        wait_set = self._wait_set
        wait_set.clear_entities()
        wait_set.add_guard_condition(self._bell.handle)
        for subscription in subscriptions:
            wait_set.add_subscription(subscription.handle)
        for timer in timers:
            wait_set.add_timer(timer.handle)
        for client in clients:
            wait_set.add_client(client.handle)
        for service in services:
            wait_set.add_service(service.handle)
        for event in self._events:
            event.add_to_wait_set(wait_set)
        wait_set.wait(int(max(seconds, 0.0) * 1e9))

        for event in self._events:
            if event.is_ready(wait_set) and (status := event.take_data()):
                event.callback(status)
        ready = wait_set.get_ready_entities("subscription")
        for subscription in subscriptions:
            if subscription.handle.pointer in ready:
                _empty(subscription)
        asked = set(wait_set.get_ready_entities("service"))
        for service, take in self._served.items():
            if service.handle.pointer in asked:
                asked.remove(service.handle.pointer)
                _take_requests(service, take)
        answered = set(wait_set.get_ready_entities("client"))
        for client, take_response in self._connected.items():
            if client.handle.pointer in answered:
                answered.remove(client.handle.pointer)
                _take_responses(client, take_response)
        if asked or answered or wait_set.get_ready_entities("timer"):
            self.run_executor()

    def run_executor(self) -> None:
        """One callback of a service, client, timer or QoS event, if any is due."""
        self._executor.spin_once(timeout_sec=0)

    def close(self) -> None:
        self._wait_set = None
        for event in self._events:
            event.destroy()
        self._executor.shutdown()


def _take_requests(service: Any, take: Callable[[Any, Any, Any], None]) -> None:
    for _ in range(_BATCH):
        try:
            request, header = service.handle.service_take_request(service.srv_type.Request)
        except UnicodeDecodeError:
            continue
        if header is None:
            return
        take(service, request, header)


def _take_responses(client: Any, take: Callable[[int, Any], None]) -> None:
    for _ in range(_BATCH):
        header, response = client.handle.take_response(client.srv_type.Response)
        if header is None:
            return
        take(header.request_id.sequence_number, response)


def _empty(subscription: Any) -> None:
    for _ in range(_BATCH):
        try:
            taken = subscription.handle.take_message(subscription.msg_type, subscription.raw)
        except UnicodeDecodeError:
            continue
        if taken is None:
            return
        subscription.callback(taken[0])
