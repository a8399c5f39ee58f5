"""Connects controllers to a ROS 2 node: topics, services, time, the store and background work."""

import math
import queue
import threading
import time
import traceback
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from builtin_interfaces.msg import Time
from rosgraph_msgs.msg import Clock

from rmfs_ros.bringup.parameters import Run
from rmfs_ros.bringup.respawn import START_AGAIN
from rmfs_ros.bringup.watchdog import Watchdog
from rmfs_ros.controller import Controller, Handler, Message, Service
from rmfs_ros.errors import InputError
from rmfs_ros.messages.orders import BacklogRequest, BacklogUpdate
from rmfs_ros.messages.stock import PodChanges
from rmfs_ros.ros.clock import FollowingClock, LeadingClock, OutsideClock, RunClock, WallClock
from rmfs_ros.ros.convert import from_ros, ros_type, to_ros
from rmfs_ros.ros.epoch import TICKS, agree_on_epoch, clock_topic
from rmfs_ros.ros.executor import Executor
from rmfs_ros.ros.health import Health
from rmfs_ros.ros.message_validator import MessageValidator
from rmfs_ros.ros.repeats import Repeats
from rmfs_ros.ros.service_server import ServiceServer
from rmfs_ros.ros.stamps import seconds_of, stamp
from rmfs_ros.ros.store_writer import StoreWriter
from rmfs_ros.ros.topics import TOPICS
from rmfs_ros.ros.warehouse_node import WarehouseNode
from rmfs_ros.tasks.pod_list import stored_pod_changes

_REPEAT_SECONDS = 1.0
_LEASE_SECONDS = 30.0  # for so long DDS may take a killed process for alive
_GLANCE_SECONDS = 0.1  # also the longest that a signal waits


def _or_refusal(service: Service, request: Message, now: float) -> Message:
    try:
        return service(request, now)
    except InputError as error:
        return error


@dataclass
class _Chore:
    period: float
    work: Callable[[float], None]
    due: float = 0.0


class Host:
    """`role` is the node's name in the node list, whatever it has been renamed to.

    Each turn ends with one commit of all that its calls put in the journal. Only then does anybody hear of them.
    """

    def __init__(self, node: WarehouseNode, role: str, run: Run, watchdog: Watchdog | None = None) -> None:
        self.node, self.role, self.run, self.watchdog = node, role, run, watchdog
        self.scenario = run.scenario
        self.health = Health(node)
        self.status: int | None = None
        self.working = 0
        self.muted = False
        self.store_writer = store_writer = StoreWriter(run.state, role)
        self.journal = store_writer.journal
        # Before the executor: this may spin the node, which would take the node from it.
        self.epoch = self._find_epoch() if run.scenario.hardware else 0.0
        self.executor = Executor(node)
        self._service_server = ServiceServer(role, self.executor, store_writer, self.health)
        self._once_stored: list[Callable[[], None]] = []
        self._alone_from = time.monotonic() + (_LEASE_SECONDS if store_writer.clocks else 0.0)
        self._validator = MessageValidator(run.scenario, stored_pod_changes(self.journal))
        self._controllers: list[Controller] = []
        self._handlers: dict[type, list[Handler]] = defaultdict(list)
        self._publishers: dict[type, Any] = {}
        self._listeners: list[int] = []
        self._outbox: list[Message] = []
        self._finished_work: queue.SimpleQueue[Callable[[], None]] = queue.SimpleQueue()
        self._chores = [_Chore(_GLANCE_SECONDS, self._greet_listeners), _Chore(_REPEAT_SECONDS, self._heartbeat)]
        self._repeats = Repeats()
        self._farewells: list[Callable[[float], None]] = []
        self._received = self._sent = 0

        self.clock: RunClock = self._make_clock()
        if store_writer.reached:
            self.clock.resume(
                store_writer.clocks.get(role, {}).get("now", 0.0) if run.scenario.hardware else store_writer.reached
            )
        for kind, topic in TOPICS.items():
            if topic.owner == role:
                self._advertise(kind)
        if TOPICS[PodChanges].owner != role:
            self.listen(PodChanges, lambda changes, now: None)  # the validator learns from all that it lets in

    def stamp(self, now: float) -> Time:
        """The ROS time of a moment of the run: /clock's with `use_sim_time`, and else the system's."""
        return stamp(self.epoch + now if self.run.use_sim_time or self.scenario.hardware else time.time())

    def _find_epoch(self) -> float:
        stored = self.store_writer.stored_epoch(on_system_clock=not self.run.use_sim_time)
        return agree_on_epoch(self.node, self.role, self.run, self.run.epoch if stored is None else stored)

    def _make_clock(self) -> RunClock:
        if self.scenario.hardware and not self.run.use_sim_time:
            return WallClock(self.epoch)
        follower = OutsideClock(self.epoch) if self.scenario.hardware else FollowingClock(self.run.speed)
        # Subscribed first, so that the time is read before the messages that came with it.
        self._clock_subscription = self.node.create_subscription(
            Clock, clock_topic(self.run), lambda tick: follower.hear(seconds_of(tick.clock)), TICKS
        )
        return follower

    def lead_clock(self) -> LeadingClock:
        self.node.destroy_subscription(self._clock_subscription)
        self.clock = leader = LeadingClock(self.run.speed)
        return leader

    def add(self, controller: Controller) -> None:
        self._controllers.append(controller)
        for kind, handler in controller.handlers().items():
            self.listen(kind, handler)
        for kind, service in controller.services().items():
            self._service_server.offer(kind, partial(self._answer, kind, service))

    def listen(self, kind: type, handler: Handler) -> None:
        if kind not in self._handlers:
            topic = TOPICS[kind]
            self.node.create_subscription(ros_type(kind), topic.name, partial(self._receive, kind), topic.depth)
            if kind is BacklogUpdate:
                self._advertise(BacklogRequest)
        self._handlers[kind].append(handler)

    def every(self, seconds: float, work: Callable[[float], None]) -> None:
        """Calls work(now) at this period on the wall."""
        self._chores.append(_Chore(seconds, work))

    def at_exit(self, work: Callable[[float], None]) -> None:
        self._farewells.append(work)

    def send(self, message: Message) -> None:
        self._repeats.note_news(message)
        self._outbox.append(message)

    def once_stored(self, action: Callable[[], None]) -> None:
        """Calls it after this turn's commit, unless that fails."""
        self._once_stored.append(action)

    def defer(self, work: Callable[[], Any], then: Handler) -> None:
        def in_background() -> None:
            try:
                self._finished_work.put(partial(self._call, "finishing background work", then, work()))
            except Exception:
                self._finished_work.put(partial(self._give_up, traceback.format_exc()))
            if self.status is None:
                self.executor.interrupt()

        self.working += 1
        threading.Thread(target=in_background, daemon=True).start()

    def repeat_standing(self) -> None:
        for controller in self._controllers:
            self._call("repeating", partial(self._send_standing, controller))

    def spin(self, stop_asked: Callable[[], bool]) -> int:
        """Runs until asked to stop or until `status` is set, and gives the exit status."""
        self._settle()
        while self.status is None and not stop_asked():
            self.turn()
        self.executor.turn(0.0)
        self.status = self.status or (1 if self.store_writer.failure else 0)
        for farewell in self._farewells:
            farewell(self.clock.now())
        self._settle()
        self.executor.close()
        return self.status

    def turn(self) -> None:
        if self.store_writer.failure:
            self._stand_by()
        else:
            self._work()
        self._settle()

    def _stand_by(self) -> None:
        """Refuses requests and says why, until a new process can go on from the store."""
        while self._farewells:  # a driver stops its robots in these
            self._call("stopping", self._farewells.pop(0))
        self.executor.turn(_GLANCE_SECONDS)
        if time.monotonic() >= self._chores[0].due:
            self._chores[0].due = time.monotonic() + _REPEAT_SECONDS
            self.health.complain("stopped", str(self.store_writer.failure))
            self.health.publish(self.stamp(self.clock.now()), {"time_s": self.clock.now()}, failed=True)
            if self.run.exit_when_done:
                self.status = 1
            elif self.store_writer.may_recover():
                self.node.get_logger().warning("the store has room; this node has to start again")
                self.status = START_AGAIN

    def _work(self) -> None:
        wake_at = min((controller.wake_at for controller in self._controllers), default=math.inf)
        next_chore = min(self._repeats.next_at, *(chore.due for chore in self._chores))
        self.executor.turn(min(self.clock.seconds_until(wake_at), next_chore - time.monotonic()))
        while not self._finished_work.empty():
            self.working -= 1
            self._finished_work.get()()
        for controller in self._controllers:
            if controller.wake_at <= self.clock.now():
                self._call("waking", partial(self._wake, controller))
        wall = time.monotonic()
        for chore in self._chores:
            if chore.due <= wall:
                chore.due = wall + chore.period
                self._call("periodic work", chore.work)
        self._outbox += self._repeats.take(wall)

    def _call(self, doing: str, work: Callable[..., Any], *arguments: Any) -> Any:
        """Gives work(*arguments, now), or None if that fails."""
        try:
            return work(*arguments, self.clock.now())
        except Exception as error:
            self.health.complain(f"failed at {doing}", repr(error), traceback.format_exc())
            return None
        finally:
            if not self.journal.durable:
                self._flush()

    def _settle(self) -> None:
        if self.store_writer.changed:
            self.store_writer.note_time(self.clock.now(), self.epoch, self.run.speed)
            self.store_writer.commit()
        actions, self._once_stored = self._once_stored, []
        for action in () if self.store_writer.failure else actions:
            action()
        self._service_server.send_answers()
        self._flush()

    def _flush(self) -> None:
        outbox, self._outbox = self._outbox, []
        for message in () if self.store_writer.failure or self.muted else outbox:
            self._validator.learn(message)
            try:
                self._advertise(type(message)).publish(to_ros(message))
                self._sent += 1
            except Exception as error:
                self.health.complain(f"could not send a {type(message).__name__}", repr(error))

    def _advertise(self, kind: type) -> Any:
        if kind not in self._publishers:
            self._publishers[kind] = self.node.create_publisher(ros_type(kind), TOPICS[kind].name, TOPICS[kind].depth)
        return self._publishers[kind]

    def _admit(self, ros_message: Any) -> Message:
        self._received += 1
        message = from_ros(ros_message)
        self._validator.check(message)
        return message

    def _receive(self, kind: type, ros_message: Any) -> None:
        if self.store_writer.failure or self.clock.awaits_stamp:
            return
        try:
            message = self._admit(ros_message)
        except ValueError as error:
            self.health.complain(f"rejected a {kind.__name__}", str(error))
            return
        for handler in self._handlers[kind]:
            self._call(f"handling a {kind.__name__}", handler, message)

    def _answer(self, kind: type, service: Service, request: Any) -> Message:
        return self._call(f"answering a {kind.__name__}", _or_refusal, service, self._admit(request))

    def _wake(self, controller: Controller, now: float) -> None:
        try:
            controller.wake(now)
        except Exception:
            controller.wake_at = now + _REPEAT_SECONDS * self.clock.speed
            raise

    def _send_standing(self, controller: Controller, now: float) -> None:
        self._outbox.extend(self._repeats.pace(list(controller.standing(now))))

    def _give_up(self, trace: str) -> None:
        # The controller would wait for the result for ever.
        self.node.get_logger().fatal(f"background work failed\n{trace}")
        self.status = 1

    def _greet_listeners(self, now: float) -> None:
        listeners = [publisher.get_subscription_count() for publisher in self._publishers.values()]
        if any(count > before for count, before in zip(listeners, self._listeners, strict=False)):
            self.repeat_standing()
        self._listeners = listeners

    def _heartbeat(self, now: float) -> None:
        self.repeat_standing()
        self.executor.run_executor()
        for publisher in (p for kind, p in self._publishers.items() if TOPICS[kind].exclusive):
            if time.monotonic() >= self._alone_from and self.node.count_publishers(publisher.topic_name) > 1:
                self.health.complain("second publisher", f"another node also publishes on {publisher.topic_name}")
        if isinstance(self.clock, OutsideClock) and (trouble := self.clock.trouble()):
            self.health.complain("the time stands still", trouble)
        figures = {"received": self._received, "sent": self._sent, "cpu_s": round(time.process_time(), 2)}
        self.health.publish(self.stamp(now), {**figures, "time_s": now})
