"""From a pose to the waypoints that a robot there holds."""

import numpy as np

from rmfs_ros.roads.roadmap import Roadmap

AT_WAYPOINT = 0.08  # metres
ON_LANE = 0.2


def locate(roadmap: Roadmap, x: float, y: float, theta: float) -> tuple[int, ...]:
    """One waypoint, the two ends of a lane (the one it faces, if both are open), or nothing if it is off the map."""
    points, lanes, position = roadmap.points, roadmap.lanes, np.array([x, y])
    distances = np.hypot(*(points - position).T)
    nearest = int(distances.argmin())
    if distances[nearest] <= AT_WAYPOINT:
        return (nearest,)
    tails = points[lanes["tail"]]
    directions = (points[lanes["head"]] - tails) / lanes["length"][:, None]
    along = ((position - tails) * directions).sum(axis=1)
    aside = np.hypot(*(tails + directions * along[:, None] - position).T)
    aside[(along < 0) | (along > lanes["length"])] = np.inf
    lane = int((aside - 0.001 * np.cos(lanes["heading"] - theta)).argmin())
    if aside[lane] <= ON_LANE:
        return int(lanes[lane]["tail"]), int(lanes[lane]["head"])
    return (nearest,) if distances[nearest] <= ON_LANE else ()
