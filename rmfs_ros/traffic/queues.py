"""A station's queue: first in, first out, and never more robots than fit inside."""

from __future__ import annotations

from typing import TYPE_CHECKING

from rmfs_ros.roads.compiled import Array
from rmfs_ros.roads.roadmap import Roadmap
from rmfs_ros.warehouse.layout import Station

if TYPE_CHECKING:
    from rmfs_ros.traffic.trips import Trip


class Queue:
    """Nobody knows how long a pick takes, so no timetable covers a queue. Admission keeps that wait inside."""

    def __init__(self, station: Station, roadmap: Roadmap) -> None:
        self.lane = station.lane
        self.position = {waypoint: index for index, waypoint in enumerate(self.lane)}
        self.zone = roadmap.around(self.lane)
        self.room = roadmap.queue_room(station)
        self.admitted: set[Trip] = set()
        self.inside: list[Trip] = []
        self._front = min(self.position[near] for near in roadmap.clashes[station.waypoint] if near in self.position)
        self._lane_between = roadmap.lane_between
        self._steps = {
            tail: [head for head in reversed(self.lane) if (tail, head) in roadmap.lane_between] for tail in self.lane
        }

    def admits(self, trip: Trip) -> bool:
        return trip in self.admitted or len(self.admitted) < self.room

    def enter(self, trip: Trip) -> None:
        self.admitted.add(trip)
        self.inside.append(trip)
        trip.queue = self

    def enter_midway(self, trip: Trip) -> None:
        """For a robot that is found standing in the queue."""
        place = sum(self.position.get(other.base, len(self.lane)) > self.position[trip.base] for other in self.inside)
        self.enter(trip)
        self.inside.insert(place, self.inside.pop())

    def leave(self, trip: Trip) -> None:
        self.admitted.discard(trip)
        self.inside.remove(trip)
        trip.queue = None

    def ahead_of(self, trip: Trip) -> Trip | None:
        place = self.inside.index(trip)
        return self.inside[place - 1] if place else None

    def next_waypoint(self, trip: Trip, open_lanes: Array) -> int | None:
        """The farthest one step on that stays behind the robot ahead: an empty queue is crossed by its shortcuts."""
        limit = len(self.lane)
        if ahead := self.ahead_of(trip):
            if ahead.waypoint in self.position:
                limit = min(self.position[ahead.waypoint], self._front)
            else:
                limit = 0 if self.lane[0] in ahead.held else self._front
        behind = (head for head in self._steps[trip.base] if self.position[head] < limit)
        return next((head for head in behind if open_lanes[self._lane_between[trip.base, head]]), None)
