"""Which waypoints two robots cannot hold at the same time."""

import numpy as np
import shapely
from numpy.typing import NDArray

from rmfs_ros.warehouse.layout import Layout

TOLERANCE = 1e-6  # footprints that just touch do not clash


def find_clashes(layout: Layout) -> list[set[int]]:
    """For each waypoint, those that clash with it, itself included.

    A robot on a lane holds both its ends. So wherever two waypoints or lanes come closer than two loaded
    robots may, it is enough that one end of the one clashes with one end of the other.
    """
    points = np.array(layout.points, dtype=float)
    clashes = [{waypoint} for waypoint in range(len(points))]
    low, high = np.sort(np.array(layout.lanes, dtype=np.int64).reshape(-1, 2)).T
    pairs = np.stack(np.divmod(np.unique(low * len(points) + high), len(points)), axis=1)
    # Waypoints come first, as lanes of no length, since their clashes settle most of the lanes'.
    ends = np.concatenate([np.arange(len(points)).repeat(2).reshape(-1, 2), pairs])
    for one, other in _close_pairs(points, ends, 2 * layout.loaded_radius - TOLERANCE):
        options = [(a, b) for a in one for b in other]
        if not any(b in clashes[a] for a, b in options):
            a, b = min(options, key=lambda pair: float(np.hypot(*(points[pair[0]] - points[pair[1]]))))
            clashes[a].add(b)
            clashes[b].add(a)
    return clashes


def _close_pairs(points: NDArray[np.float64], ends: NDArray[np.int64], reach: float) -> list[list[list[int]]]:
    """The ends of each two shapes within reach of each other that share no waypoint."""
    shapes = np.concatenate([shapely.points(points), shapely.linestrings(points[ends[len(points) :]])])
    # Most neighbours share a waypoint, so distances are measured last.
    corners = np.stack([points[ends].min(axis=1) - reach, points[ends].max(axis=1) + reach], axis=1)
    first, second = shapely.STRtree(shapes).query(shapely.linestrings(corners))
    first, second = first[first < second], second[first < second]
    (a, b), (c, d) = ends[first].T, ends[second].T
    apart = (a != c) & (a != d) & (b != c) & (b != d)
    first, second = first[apart], second[apart]
    close = shapely.dwithin(shapes[first], shapes[second], reach)
    first, second = first[close], second[close]
    order = np.lexsort((first, second))
    return np.stack([ends[first[order]], ends[second[order]]], axis=1).tolist()  # type: ignore[no-any-return]
