"""Tables of travel times on an empty floor, with turns, for routes' estimates and for every choice of goal."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from rmfs_ros.messages.floor import Blockage
from rmfs_ros.roads.roadmap import Roadmap, roadmap_of
from rmfs_ros.roads.shortest import Seconds, Spread
from rmfs_ros.warehouse.layout import Layout, Station

CACHE_BYTES = 160 << 20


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
        keep = lru_cache(maxsize=CACHE_BYTES // (4 * len(roadmap.lanes) + 8 * roadmap.size))
        self.to_goal = keep(lambda goal, loaded: backwards.times([goal], loaded, open_lanes, blockage.detours))
        self.from_start = keep(lambda start, loaded: forwards.times([start], loaded, open_lanes, blockage.detours)[1])


# The controllers of one process share their tables.
_tables_of = lru_cache(maxsize=1)(_Tables)


@lru_cache(maxsize=1)
def _spreads_of(layout: Layout) -> tuple[Spread, Spread]:
    return Spread(roadmap_of(layout), backwards=True), Spread(roadmap_of(layout), backwards=False)
