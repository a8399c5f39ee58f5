"""Tables of travel times on an empty floor, with turns, for routes' estimates and for every choice of goal."""

import heapq
import math
from collections import OrderedDict
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from rmfs_ros.messages.floor import Blockage
from rmfs_ros.roads.compiled import Array, compiled, turn_between
from rmfs_ros.roads.roadmap import BARRED, OPEN_FLOOR, roadmap_of
from rmfs_ros.warehouse.layout import Layout, Station

Seconds = NDArray[np.float32]
CACHE_BYTES = 96 << 20


class TravelTimes:
    """Infinite where there is no way."""

    def __init__(self, layout: Layout) -> None:
        self.roadmap = roadmap_of(layout)
        limits = layout.robot_limits
        self._pace = (limits.max_speed, limits.max_speed / limits.acceleration, limits.turn_rate)
        self._tables: OrderedDict[tuple[int, bool], tuple[Seconds, Seconds]] = OrderedDict()
        self._room = CACHE_BYTES // (4 * (len(self.roadmap.lanes) + self.roadmap.size))
        self._forward: dict[tuple[int, bool], Seconds] = {}
        self.open_lanes = np.ones(len(self.roadmap.lanes), dtype=np.bool_)
        self.blockage = Blockage()

    def block(self, blockage: Blockage) -> None:
        roadmap = self.roadmap
        blocked = roadmap.around(blockage.waypoints)
        closed = {(lane.tail, lane.head) for lane in blockage.lanes}
        for station in roadmap.layout.all_stations:
            inside = set(station.lane)
            if blocked & inside or any(inside.issuperset(lane) for lane in closed):
                blocked.add(station.lane[0])
        self.open_lanes = ~np.isin(roadmap.lanes["head"], list(blocked))
        self.open_lanes[[roadmap.lane_between[lane] for lane in closed if lane in roadmap.lane_between]] = False
        self.blockage = blockage
        self._tables.clear()
        self._forward.clear()

    def to_station(self, station: Station) -> Seconds:
        """For a loaded robot at each waypoint, to the entrance of the queue."""
        return self.to_waypoint(station.lane[0], loaded=True)

    def to_waypoint(self, goal: int, loaded: bool) -> Seconds:
        """From each waypoint."""
        return self._to(goal, loaded)[1]

    def after_lane(self, goal: int, loaded: bool) -> Seconds:
        """From the end of each lane; infinite too for lanes that such a robot must not take."""
        return self._to(goal, loaded)[0]

    def after_lane_to_any(self, goals: Sequence[int], loaded: bool) -> Seconds:
        return self._spread(goals, loaded, backwards=True)[0]

    def from_waypoint(self, start: int, loaded: bool) -> Seconds:
        """To each waypoint."""
        if (start, loaded) not in self._forward:
            if len(self._forward) > self._room // 4:
                self._forward.clear()
            self._forward[start, loaded] = self._spread([start], loaded, backwards=False)[1]
        return self._forward[start, loaded]

    def _to(self, goal: int, loaded: bool) -> tuple[Seconds, Seconds]:
        key = (goal, loaded)
        if key in self._tables:
            self._tables.move_to_end(key)
        else:
            self._tables[key] = self._spread([goal], loaded, backwards=True)
            if len(self._tables) > self._room:
                self._tables.popitem(last=False)
        return self._tables[key]

    def _spread(self, sources: Sequence[int], loaded: bool, backwards: bool) -> tuple[Seconds, Seconds]:
        roadmap = self.roadmap
        return _dijkstra(
            roadmap.lanes,
            roadmap.lanes_in if backwards else roadmap.lanes_out,
            self.open_lanes,
            roadmap.zones_loaded if loaded else roadmap.zones_unloaded,
            np.array(sources, dtype=np.int32),
            backwards,
            *self._pace,
        )


@compiled
def _dijkstra(
    lanes: Array,
    lanes_at: Array,
    open_lanes: Array,
    zones: Array,
    sources: Array,
    backwards: bool,
    speed: float,
    stop_time: float,
    turn_rate: float,
) -> tuple[Array, Array]:
    """Times by lane and by waypoint. A lane's time leaves the lane itself out.

    Forwards, a zone may be entered but is not left again, which is the same rule seen from the start.
    """
    by_lane = np.full(len(lanes), math.inf, np.float32)
    by_waypoint = np.full(len(zones), math.inf, np.float32)
    source_zone = np.zeros(len(zones), np.bool_)
    # Negative entries stand for the sources.
    heap = [(0.0, -1 - np.int64(source)) for source in sources]
    for source in sources:
        if zones[source] >= 0:
            source_zone[zones[source]] = True
    while heap:
        time, lane = heapq.heappop(heap)
        if lane < 0:
            waypoint = -1 - lane
        elif np.float32(time) > by_lane[lane]:
            continue
        else:
            waypoint = lanes[lane].tail if backwards else lanes[lane].head
            time += lanes[lane].length / speed
        by_waypoint[waypoint] = min(by_waypoint[waypoint], time)
        for slot in range(lanes_at[waypoint], lanes_at[waypoint + 1]):
            other = lanes_at[slot]
            zone = zones[waypoint]
            crosses = zone != zones[lanes[other].tail if backwards else lanes[other].head]
            if not open_lanes[other] or zone == BARRED or (crosses and zone != OPEN_FLOOR and not source_zone[zone]):
                continue
            turn = turn_between(lanes[lane].heading, lanes[other].heading) if lane >= 0 else 0.0
            reached = time + stop_time + turn / turn_rate if turn else time
            if np.float32(reached) < by_lane[other]:
                by_lane[other] = reached
                heapq.heappush(heap, (reached, np.int64(other)))
    return by_lane, by_waypoint
