"""Waits for a node's messages and hands them over.

rclpy's executor builds a wait set and a coroutine for each message. This keeps one wait set and empties each
queue that is ready, with the calls that `rclpy.wait_for_message` uses; all else is left to the executor.
"""

from typing import Any

from rclpy.executors import SingleThreadedExecutor
from rclpy.impl.implementation_singleton import rclpy_implementation
from rclpy.node import Node

_BATCH = 200  # from one topic at a time, so that a flood cannot starve the others


class Pump:
    def __init__(self, node: Node) -> None:
        self._node: Any = node
        self._executor = SingleThreadedExecutor(context=node.context)
        self._executor.add_node(node)
        self._bell = node.create_guard_condition(lambda: None)
        self._sizes: tuple[int, ...] = ()
        self._wait_set: Any = None

    def interrupt(self) -> None:
        """Ends the wait. Any thread may call it."""
        self._bell.trigger()

    def turn(self, seconds: float) -> None:
        """Waits at most so long, then handles what has come, in the order of subscribing."""
        node = self._node
        subscriptions: list[Any] = list(node.subscriptions)
        timers, clients, services = list(node.timers), list(node.clients), list(node.services)
        sizes = (len(subscriptions), 1, len(timers), len(clients), len(services), 0)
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
        wait_set.wait(int(max(seconds, 0.0) * 1e9))

        ready = wait_set.get_ready_entities("subscription")
        for subscription in subscriptions:
            if subscription.handle.pointer in ready:
                _empty(subscription)
        if any(wait_set.get_ready_entities(kind) for kind in ("service", "client", "timer")):
            self.run_executor()

    def run_executor(self) -> None:
        """One callback of a service, client, timer or QoS event, if any is due."""
        self._executor.spin_once(timeout_sec=0)

    def close(self) -> None:
        self._wait_set = None
        self._executor.shutdown()


def _empty(subscription: Any) -> None:
    for _ in range(_BATCH):
        try:
            taken = subscription.handle.take_message(subscription.msg_type, subscription.raw)
        except UnicodeDecodeError:
            continue
        if taken is None:
            return
        subscription.callback(taken[0])
