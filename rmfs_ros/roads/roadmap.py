"""A layout as the arrays that route searches read, with the rules of who may drive where."""

import itertools
import math
from collections.abc import Iterable, Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from rmfs_ros.roads.clashes import find_clashes
from rmfs_ros.warehouse.layout import Layout, Station

LANE = np.dtype([("tail", "i4"), ("head", "i4"), ("length", "f8"), ("heading", "f8")], align=True)
OPEN_FLOOR, BARRED = -1, -2


class Roadmap:
    """A zone is floor that a robot may enter only if its goal lies there.

    A station's queue and all that clashes with it is a zone, so no passer-by ever waits for a picker.
    So is each charger. For loaded robots each storage place is one too, so no route depends on where pods are parked.
    """

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.size = len(layout.points)
        self.points = np.array(layout.points, dtype=float)
        self.clashes = find_clashes(layout)
        self.clash_table = _packed([sorted(near) for near in self.clashes])
        self.is_place = np.zeros(self.size, dtype=np.bool_)
        self.is_place[list(layout.places)] = True
        queues = [(station.waypoint, station.lane) for station in layout.all_stations]
        bays = queues + [(charger, (charger,)) for charger in layout.chargers]
        self.zones_unloaded = self._zones(bays)
        self.zones_loaded = self._zones(bays + [(place, (place,)) for place in layout.places])
        self.lanes = self._lane_array(self._drivable_lanes())
        self.lane_between = {pair: lane for lane, pair in enumerate(self.lanes[["tail", "head"]].tolist())}
        self.longest_lane = float(self.lanes["length"].max(initial=0.0))
        self.lanes_out = self._lanes_by("tail")
        self.lanes_in = self._lanes_by("head")
        self._entrances = {station.waypoint: station.lane[0] for station in layout.all_stations}

    def entrance(self, goal: int) -> int:
        """Where a route to this goal ends: from the entrance of a queue on, robots just follow each other."""
        return self._entrances.get(goal, goal)

    def lanes_from(self, waypoints: Iterable[int]) -> NDArray[np.void]:
        out = self.lanes_out
        return self.lanes[[lane for waypoint in waypoints for lane in out[out[waypoint] : out[waypoint + 1]]]]

    def around(self, waypoints: Iterable[int]) -> set[int]:
        return set().union(*(self.clashes[waypoint] for waypoint in waypoints))

    def queue_room(self, station: Station) -> int:
        """How many robots fit between the entrance and the pick position, both included."""
        room, taken = 0, set[int]()
        for waypoint in reversed(station.lane):
            if waypoint not in taken:
                room, taken = room + 1, self.clashes[waypoint]
        return room

    def _zones(self, cores: Sequence[tuple[int, Sequence[int]]]) -> NDArray[np.int32]:
        zones = np.full(self.size, OPEN_FLOOR, dtype=np.int32)
        for zone, core in cores:
            for waypoint in self.around(core):
                zones[waypoint] = zone if zones[waypoint] == OPEN_FLOOR else BARRED
        return zones

    def _drivable_lanes(self) -> list[tuple[int, int]]:
        """A queue is entered at its entrance, driven forwards, and left from the pick position, away from its tail."""
        position: dict[int, tuple[int, int]] = {}
        turning_back: set[tuple[int, int]] = set()
        for station in self.layout.all_stations:
            position.update({waypoint: (station.waypoint, index) for index, waypoint in enumerate(station.lane)})
            front = self.clashes[station.waypoint]
            back = self.around(waypoint for waypoint in station.queue if waypoint not in front)
            turning_back.update(itertools.product(self.around(station.lane) - back, back))

        def drivable(tail: int, head: int) -> bool:
            start, end = position.get(tail), position.get(head)
            if start and end and start[0] == end[0]:
                return start[1] < end[1]
            leaves_early, enters_late = start and start[0] != tail, end and end[1] > 0
            return not (leaves_early or enters_late or (tail, head) in turning_back)

        return sorted(lane for lane in set(self.layout.lanes) if drivable(*lane))

    def _lane_array(self, pairs: list[tuple[int, int]]) -> NDArray[np.void]:
        points = self.layout.points
        steps = [(points[head][0] - points[tail][0], points[head][1] - points[tail][1]) for tail, head in pairs]
        rows = [(*pair, math.hypot(dx, dy), math.atan2(dy, dx)) for pair, (dx, dy) in zip(pairs, steps, strict=True)]
        return np.array(rows, dtype=LANE)

    def _lanes_by(self, end: str) -> NDArray[np.int32]:
        rows: list[list[int]] = [[] for _ in range(self.size)]
        for lane, waypoint in enumerate(self.lanes[end].tolist()):
            rows[waypoint].append(lane)
        return _packed(rows)


@lru_cache(maxsize=2)
def roadmap_of(layout: Layout) -> Roadmap:
    """Shared by the controllers of one process, which only read it."""
    return Roadmap(layout)


def _packed(rows: list[list[int]]) -> NDArray[np.int32]:
    """Ragged rows in one array: row i is table[table[i] : table[i + 1]]."""
    bounds = itertools.accumulate(map(len, rows), initial=len(rows) + 1)
    return np.array([*bounds, *itertools.chain.from_iterable(rows)], dtype=np.int32)
