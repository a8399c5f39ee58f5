"""The lanes and zones that operators have closed."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely

from rmfs_ros.messages.floor import Lane
from rmfs_ros.roads.clashes import TOLERANCE
from rmfs_ros.roads.roadmap import Roadmap
from rmfs_ros.warehouse.layout import Point


class Zone:
    """An area that robots may leave but not enter. A robot is in it as soon as its pod would reach over the edge."""

    def __init__(self, name: str, corners: Sequence[Point], roadmap: Roadmap) -> None:
        self.name, self.corners = name, tuple((x, y) for x, y in corners)
        self._area = shapely.make_valid(shapely.Polygon(self.corners))
        self._reach = roadmap.layout.loaded_radius - TOLERANCE
        inside = shapely.dwithin(self._area, shapely.points(roadmap.points), self._reach)
        ends = np.stack([roadmap.lanes["tail"], roadmap.lanes["head"]], axis=1)
        touching = shapely.dwithin(self._area, shapely.linestrings(roadmap.points[ends]), self._reach)
        self.waypoints = frozenset(np.flatnonzero(inside).tolist())
        self.entrances = frozenset(Lane(*lane) for lane in ends[touching & ~inside[ends[:, 0]]].tolist())

    def is_reached_by(self, way: Sequence[int]) -> bool:
        return not (self.waypoints.isdisjoint(way) and self.entrances.isdisjoint(pairwise(way)))

    def touches(self, *way: Point) -> bool:
        """Whether a robot at this point, or anywhere on the way through these, is in the zone."""
        return bool(shapely.dwithin(self._area, shapely.LineString([way[0], *way]), self._reach))


class Closures:
    def __init__(self) -> None:
        self.lanes: set[Lane] = set()
        self.zones: dict[str, Zone] = {}

    def __bool__(self) -> bool:
        return bool(self.lanes or self.zones)

    @property
    def entrances(self) -> set[Lane]:
        return {lane for zone in self.zones.values() for lane in zone.entrances}

    @property
    def waypoints(self) -> set[int]:
        return {waypoint for zone in self.zones.values() for waypoint in zone.waypoints}
