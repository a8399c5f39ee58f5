"""Keeps robots' paths in step with the timetable and the queues, and tells them what is released."""

from collections.abc import Sequence

import numpy as np

from rmfs_ros.controller import Send
from rmfs_ros.roads.compiled import Array
from rmfs_ros.roads.roadmap import Roadmap
from rmfs_ros.traffic.passing_order import NONE
from rmfs_ros.traffic.queues import Queue
from rmfs_ros.traffic.timetable import NO_ROUTE, Timetable
from rmfs_ros.traffic.trips import Trip
from rmfs_ros.warehouse.robots import RobotLimits


class RightOfWay:
    def __init__(self, roadmap: Roadmap, lead: float, send: Send) -> None:
        self.timetable = Timetable(roadmap, lead)
        self.trips: list[Trip] = []
        self.all_present = False  # until then, a queue may hold robots that nobody knows of
        self.queues = {station.waypoint: Queue(station, roadmap) for station in roadmap.layout.all_stations}
        self._queue_at = {waypoint: queue for queue in self.queues.values() for waypoint in queue.lane}
        self._roadmap = roadmap
        self._open_lanes: Array = np.ones(len(roadmap.lanes), dtype=np.bool_)
        self._heads = roadmap.lanes["head"]
        self._x, self._y = zip(*roadmap.layout.points, strict=True)
        self._send = send

    def add(self, name: str, limits: RobotLimits, session: int) -> Trip:
        self.trips.append(Trip(name, self.timetable.add_robot(limits), limits, session))
        return self.trips[-1]

    def start(self, now: float) -> None:
        self.all_present = True
        for trip in self.trips:
            if trip.joined:
                self.release(trip, now)

    def set_open_lanes(self, open_lanes: Array, now: float) -> None:
        """No route search covers a queue, so it is here that robots are kept off its closed lanes."""
        self._open_lanes = open_lanes
        for trip in [trip for queue in self.queues.values() for trip in queue.inside if trip.joined]:
            if trip.base in self._queue_at:
                self.release(trip, now)

    def put(self, trip: Trip, waypoints: Sequence[int], now: float) -> None:
        """Takes a robot's word for where it is: at one waypoint or between two."""
        waiters, trip.waiters = trip.waiters, []  # not to be released before the robot holds its new place
        self.take_off(trip, now)
        queue = self._queue_at.get(waypoints[-1])
        self.timetable.put(trip.index, waypoints, now, stays=queue is None)
        trip.step, trip.released = 0, len(waypoints) - 1
        self._set_path(trip, tuple(waypoints))
        if queue:
            queue.enter_midway(trip)
        trip.waiters = waiters
        self._unblock_waiters(trip, now)

    def take_off(self, trip: Trip, now: float) -> None:
        self.timetable.lift_off(trip.index)
        if trip.queue:
            trip.queue.leave(trip)
        self._withdraw_admission(trip)
        trip.path, trip.routed, trip.waiting_for = (), False, None
        trip.first_step = trip.step = trip.released = 0
        self._unblock_waiters(trip, now)

    def book(self, trip: Trip, route: Array, queue: Queue | None, now: float) -> None:
        """Replaces what is not released. A route that ends at a queue's entrance takes a place in that queue."""
        if len(route) or not (trip.bound_for and trip.base in trip.bound_for.zone):
            self._withdraw_admission(trip)
        if queue:
            queue.admitted.add(trip)
            trip.bound_for = queue
        waypoints = tuple(self._heads[route["lane"]].tolist())
        end = waypoints[-1] if waypoints else trip.base
        self.timetable.book(trip.index, route, stays=end not in self._queue_at)
        self._set_path(trip, trip.held + waypoints + (queue.lane[1:] if queue else ()))
        self.release(trip, now, announce=True)
        self._unblock_waiters(trip, now)

    def follow_queue(self, trip: Trip, queue: Queue, now: float) -> None:
        """Ends the path of a robot that is in a queue at the pick position."""
        self.timetable.book(trip.index, NO_ROUTE, stays=False)
        self._withdraw_admission(trip)
        self._set_path(trip, trip.held + queue.lane[queue.position[trip.base] + 1 :])
        self.release(trip, now, announce=True)
        self._unblock_waiters(trip, now)

    def stop_at_base(self, trip: Trip, now: float) -> None:
        trip.routed = False
        self.book(trip, NO_ROUTE, None, now)

    def passed(self, trip: Trip, step: int, now: float) -> bool:
        """Notes that the robot has reached this step. Returns whether it is now clear of a queue."""
        trip.step, trip.moved_at = step, now
        queue = trip.queue
        left = False
        if queue and trip.waypoint not in queue.zone and queue.lane[0] not in trip.held:
            queue.leave(trip)
            left = True
        self.release(trip, now)
        if trip.waiters:
            self._unblock_waiters(trip, now)
        return left

    def release(self, trip: Trip, now: float, announce: bool = False) -> None:
        before = trip.released
        trip.released, blocker = self.timetable.advance(trip.index, trip.step, now)
        waiting_for = self.trips[blocker] if blocker != NONE else None
        queue = self._queue_at.get(trip.path[trip.released - trip.first_step])
        if queue and trip.joined and self.all_present:
            waiting_for = self._move_up(trip, queue, now) or waiting_for
        if waiting_for and waiting_for is not trip.waiting_for:
            waiting_for.waiters.append(trip)
        trip.waiting_for = waiting_for
        if announce or trip.released != before:
            if before == trip.step:
                trip.moved_at = now
            self._send(trip.route())

    def _move_up(self, trip: Trip, queue: Queue, now: float) -> Trip | None:
        """Releases waypoints of the queue, and returns the robot that is in the way of more."""
        if trip.queue is not queue:
            if trip.queue:
                trip.queue.leave(trip)
            queue.enter(trip)
        while trip.base != queue.lane[-1]:
            waypoint = queue.next_waypoint(trip, self._open_lanes)
            if waypoint is None:
                return queue.ahead_of(trip)
            if (holder := self.timetable.holder(waypoint, trip.index)) != NONE:
                return self.trips[holder]
            lane = self._roadmap.lane_between[trip.base, waypoint]
            self.timetable.release_next(trip.index, lane, now, stays=False)
            if trip.fully_released or trip.path[trip.released - trip.first_step + 1] != waypoint:
                self._set_path(trip, trip.held + queue.lane[queue.position[waypoint] :])
            trip.released += 1
        return None

    def _unblock_waiters(self, trip: Trip, now: float) -> None:
        waiters, trip.waiters = trip.waiters, []
        for waiter in waiters:
            if waiter.waiting_for is trip:
                waiter.waiting_for = None
                if waiter.joined:
                    self.release(waiter, now)

    def _withdraw_admission(self, trip: Trip) -> None:
        if trip.bound_for and trip.bound_for is not trip.queue:
            trip.bound_for.admitted.discard(trip)
        trip.bound_for = None

    def _set_path(self, trip: Trip, path: tuple[int, ...]) -> None:
        trip.first_step, trip.path = trip.step, path
        trip.x, trip.y = tuple(map(self._x.__getitem__, path)), tuple(map(self._y.__getitem__, path))
