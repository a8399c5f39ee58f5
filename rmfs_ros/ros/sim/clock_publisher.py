"""Publishes /clock, and starts it once the warehouse is ready, so that start-up is no part of the makespan."""

import math
import time
from typing import Any

from diagnostic_msgs.msg import DiagnosticArray
from rosgraph_msgs.msg import Clock

from rmfs_ros.bringup.node_list import CONSOLE, MONITOR, NODES
from rmfs_ros.messages.robots import Route
from rmfs_ros.ros.clock import FollowingClock
from rmfs_ros.ros.epoch import clock_topic
from rmfs_ros.ros.health import DIAGNOSTICS, status_name
from rmfs_ros.ros.host import Host
from rmfs_ros.ros.stamps import stamp

# In seconds on the wall.
_TICK = 0.04
_SILENCE = 1.5  # a node that misses its heartbeat is busy compiling, or gone
_NO_WORK = 3.0
_PATIENCE = 30.0


class ClockPublisher:
    """The clock starts when all nodes answer and a robot has somewhere to go, or none has for a while.

    After a restart it goes on beyond where any follower can have got. The robots have moved in that time, so nothing
    is heard of them until all nodes know the time.
    """

    def __init__(self, host: Host) -> None:
        self._host = host
        self._clock = host.lead_clock()
        self._publisher = host.node.create_publisher(Clock, clock_topic(host.run), 1)
        self._roll_call: Any = host.node.create_subscription(DiagnosticArray, DIAGNOSTICS, self._on_heartbeat, 100)
        self._heard = {status_name(name): -math.inf for name in NODES if name not in (host.role, CONSOLE)}
        self._began = self._last_incomplete = time.monotonic()
        self._has_work = host.muted = bool(host.store_writer.reached)
        if host.store_writer.reached:
            speed = max(clock["speed"] for clock in host.store_writer.clocks.values())
            self._clock.resume(math.ceil(host.store_writer.reached + FollowingClock.COAST * speed))
        host.listen(Route, self._on_route)
        host.every(_TICK, self._tick)

    def _on_heartbeat(self, array: DiagnosticArray) -> None:
        for status in array.status:
            times = (float(pair.value) for pair in status.values if pair.key == "time_s")
            if status.name in self._heard and next(times, 0.0) >= self._clock.now():
                self._heard[status.name] = time.monotonic()

    def _on_route(self, route: Route, now: float) -> None:
        self._has_work = self._has_work or len(route.waypoints) > 1

    def _tick(self, now: float) -> None:
        if not self._clock.started and self._is_ready():
            self._host.node.destroy_subscription(self._roll_call)
            self._clock.start()
            self._host.muted = False
            self._host.repeat_standing()
        self._host.store_writer.note_time(now, 0.0, self._clock.speed)
        self._host.once_stored(lambda: self._publisher.publish(Clock(clock=stamp(now))))

    def _is_ready(self) -> bool:
        wall = time.monotonic()
        silent = [name for name in NODES if wall - self._heard.get(status_name(name), wall) > _SILENCE]
        # The warehouse can do without its monitor.
        if needed := [name for name in silent if name != MONITOR]:
            self._last_incomplete = wall
            if wall - self._began > _PATIENCE:
                self._host.health.complain("the clock waits for", ", ".join(needed))
            return False
        return (self._has_work and not silent) or wall - self._last_incomplete > _NO_WORK
