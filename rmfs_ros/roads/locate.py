"""From a pose to the waypoints that a robot there holds."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from rmfs_ros.messages.floor import Lane
from rmfs_ros.roads.clashes import TOLERANCE
from rmfs_ros.roads.roadmap import Roadmap
from rmfs_ros.warehouse.layout import Point

AT_WAYPOINT = 0.08  # metres
ON_LANE = 0.2


class Footprint:
    """What to keep robots off for the sake of one at this position, which may move by `margin` unseen.

    `lanes` are those on which a robot would come too close to it. One that only leads away from it stays open.
    """

    def __init__(self, roadmap: Roadmap, x: float, y: float, margin: float = 0.0) -> None:
        position, radius = np.array([x, y]), roadmap.layout.loaded_radius
        self.position, self._reach = (x, y), 2 * radius + margin - TOLERANCE
        squares = _squared_distances(roadmap, x, y)
        lanes = roadmap.lanes_from(np.flatnonzero(squares <= (self._reach + roadmap.longest_lane) ** 2).tolist())
        tails, heads = roadmap.points[lanes["tail"]], roadmap.points[lanes["head"]]
        share = np.clip(((position - tails) * (heads - tails)).sum(axis=1) / lanes["length"] ** 2, 0, 1)
        gaps = np.hypot(*(tails + (heads - tails) * share[:, None] - position).T)
        nearing = (gaps < self._reach) & (gaps < np.hypot(*(tails - position).T) - TOLERANCE)
        self.lanes = frozenset(Lane(*ends) for ends in lanes[nearing][["tail", "head"]].tolist())
        self.nearest = int(squares.argmin())
        self.waypoints = (self.nearest,) if squares[self.nearest] <= radius**2 else ()

    def is_neared(self, start: Point, end: Point) -> bool:
        """Whether a robot that drives from one point to the other comes too close, and closer than it is."""
        return distance_from(self.position, (start, end)) < min(
            self._reach, math.dist(self.position, start) - TOLERANCE
        )

    def covers(self, point: Point) -> bool:
        return math.dist(self.position, point) < self._reach


def distance_from(point: Point, way: Sequence[Point]) -> float:
    """To the nearest point of the straight lines through `way`."""
    least = math.dist(point, way[0])
    for (x0, y0), (x1, y1) in pairwise(way):
        dx, dy = x1 - x0, y1 - y0
        share = min(1.0, max(0.0, ((point[0] - x0) * dx + (point[1] - y0) * dy) / (dx * dx + dy * dy or 1.0)))
        least = min(least, math.dist(point, (x0 + share * dx, y0 + share * dy)))
    return least


def locate(roadmap: Roadmap, x: float, y: float, theta: float) -> tuple[int, ...]:
    """One waypoint, the two ends of a lane (the one it faces, if both are open), or nothing if it is off the map."""
    points, lanes, position = roadmap.points, roadmap.lanes, np.array([x, y])
    nearest = int(_squared_distances(roadmap, x, y).argmin())
    distance = math.dist(points[nearest], position)
    if distance <= AT_WAYPOINT:
        return (nearest,)
    tails = points[lanes["tail"]]
    directions = (points[lanes["head"]] - tails) / lanes["length"][:, None]
    along = ((position - tails) * directions).sum(axis=1)
    aside = np.hypot(*(tails + directions * along[:, None] - position).T)
    aside[(along < 0) | (along > lanes["length"])] = np.inf
    lane = int((aside - 0.001 * np.cos(lanes["heading"] - theta)).argmin())
    if aside[lane] <= ON_LANE:
        return int(lanes[lane]["tail"]), int(lanes[lane]["head"])
    return (nearest,) if distance <= ON_LANE else ()


def _squared_distances(roadmap: Roadmap, x: float, y: float) -> NDArray[np.float64]:
    return np.square(roadmap.points[:, 0] - x) + np.square(roadmap.points[:, 1] - y)
