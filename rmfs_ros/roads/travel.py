"""Tables of travel times on an empty floor, with turns, for routes' estimates and for every choice of goal."""

from collections.abc import Sequence
from functools import cache, lru_cache

import numpy as np
from numpy.typing import NDArray

from rmfs_ros.messages.floor import Blockage
from rmfs_ros.roads.landmarks import Guide, Landmarks, outermost
from rmfs_ros.roads.roadmap import OPEN_FLOOR, Roadmap, roadmap_of
from rmfs_ros.roads.shortest import Seconds, Spread
from rmfs_ros.warehouse.layout import Layout, Station

CACHE_BYTES = 160 << 20
LARGE_FLOOR = 50_000  # lanes; beyond them, only stations have tables of their own, and the rest is estimated


class TravelTimes:
    """Infinite where there is no way."""

    def __init__(self, layout: Layout) -> None:
        self.roadmap = roadmap_of(layout)
        self.block(Blockage())

    def block(self, blockage: Blockage) -> None:
        self.blockage = blockage
        self._tables = _tables_of(self.roadmap.layout, blockage)
        self.open_lanes = self._tables.open_lanes

    def to_station(self, station: Station) -> Seconds:
        """For a loaded robot at each waypoint, to the entrance of the queue."""
        return self.to_waypoint(station.lane[0], loaded=True)

    def to_waypoint(self, goal: int, loaded: bool) -> Seconds:
        """From each waypoint."""
        return self._tables.to_goal(goal, loaded)[1]

    def after_lane(self, goal: int, loaded: bool) -> Seconds:
        """From the end of each lane; infinite too for lanes that such a robot must not take."""
        return self._tables.to_goal(goal, loaded)[0]

    def from_waypoint(self, start: int, loaded: bool) -> Seconds:
        """To each waypoint."""
        return self._tables.from_start(start, loaded)

    def has_way_to(self, goal: int, loaded: bool) -> NDArray[np.bool_]:
        """Where `to_waypoint` is finite, at a tenth of its cost."""
        return self._tables.flood(goal, loaded, True)

    def has_way_from(self, start: int, loaded: bool) -> NDArray[np.bool_]:
        """Where `from_waypoint` is finite."""
        return self._tables.flood(start, loaded, False)

    def leads(self, start: int, goal: int, loaded: bool) -> bool:
        return bool(self._landmarks([start], [goal], loaded) or self.to_waypoint(goal, loaded)[start] < np.inf)

    def guide(self, start: int, goal: int, loaded: bool) -> Guide:
        """For a search from `start`: `after_lane`, or on a large floor an estimate of it."""
        landmarks = self._landmarks([start], [goal], loaded)
        return landmarks.guide(goal) if landmarks else Guide(self.after_lane(goal, loaded))

    def between(self, starts: Sequence[int], goals: Sequence[int]) -> NDArray[np.float64]:
        """Unloaded, with a row for each goal. Estimates, on a large floor."""
        if landmarks := self._landmarks(starts, goals, False):
            return landmarks.between(starts, goals).astype(float)
        # A table costs a search, so there is one for each start or for each goal, whichever are fewer.
        if len(starts) < len(goals):
            return np.array([self.from_waypoint(start, False).take(goals) for start in starts], float).T
        return np.array([self.to_waypoint(goal, False).take(starts) for goal in goals], float)

    def _landmarks(self, starts: Sequence[int], goals: Sequence[int], loaded: bool) -> Landmarks | None:
        if len(self.roadmap.lanes) <= LARGE_FLOOR or self.roadmap.zones_unloaded[goals[0]] != OPEN_FLOOR:
            return None
        landmarks = self._tables.landmarks(loaded)
        return landmarks if landmarks.joins(starts, goals) else None


def open_lanes_of(roadmap: Roadmap, blockage: Blockage) -> NDArray[np.bool_]:
    """A queue that is blocked anywhere is closed at its entrance."""
    blocked = roadmap.around(blockage.waypoints)
    closed = {(lane.tail, lane.head) for lane in blockage.lanes + blockage.barred}
    for station in roadmap.layout.all_stations:
        inside = set(station.lane)
        if (blocked | set(blockage.zone_waypoints)) & inside or any(inside.issuperset(lane) for lane in closed):
            blocked.add(station.lane[0])
    enterable = np.ones(roadmap.size, dtype=np.bool_)
    enterable[list(blocked)] = False
    open_lanes: NDArray[np.bool_] = enterable[roadmap.lanes["head"]]
    open_lanes[[roadmap.lane_between[lane] for lane in closed if lane in roadmap.lane_between]] = False
    return open_lanes


class _Tables:
    def __init__(self, layout: Layout, blockage: Blockage) -> None:
        roadmap = roadmap_of(layout)
        self.open_lanes = open_lanes = open_lanes_of(roadmap, blockage)
        backwards, forwards = _spreads_of(layout)
        keep = lru_cache(maxsize=CACHE_BYTES // (4 * len(roadmap.lanes) + 8 * roadmap.size) + len(layout.all_stations))
        self.to_goal = keep(lambda goal, loaded: backwards.times([goal], loaded, open_lanes, blockage.detours))
        self.from_start = keep(lambda start, loaded: forwards.times([start], loaded, open_lanes, blockage.detours)[1])
        self.flood = keep(
            lambda end, loaded, back: (backwards if back else forwards).flood(end, loaded, open_lanes, blockage.detours)
        )
        self.landmarks = cache(lambda loaded: Landmarks(_landmarks_of(layout), _spreads_of(layout), loaded, open_lanes))


# The controllers of one process share their tables.
_tables_of = lru_cache(maxsize=1)(_Tables)


@lru_cache(maxsize=1)
def _spreads_of(layout: Layout) -> tuple[Spread, Spread]:
    return Spread(roadmap_of(layout), backwards=True), Spread(roadmap_of(layout), backwards=False)


@lru_cache(maxsize=1)
def _landmarks_of(layout: Layout) -> list[int]:
    """On floor that a loaded robot can get to from a place, and back."""
    roadmap = roadmap_of(layout)
    all_lanes = np.ones(len(roadmap.lanes), dtype=np.bool_)
    back, there = (spread.times(layout.places[:1], True, all_lanes)[1] for spread in _spreads_of(layout))
    return outermost(roadmap, np.isfinite(there + back))
