"""From a pose to the waypoints that a robot there holds."""

import numpy as np

from rmfs_ros.roads.roadmap import Roadmap

AT_WAYPOINT = 0.08  # metres
ON_LANE = 0.2


def waypoints_near(roadmap: Roadmap, x: float, y: float) -> tuple[int, ...]:
    """What to keep robots off for the sake of one at this position: the nearer end of each lane that passes it."""
    lanes, position = roadmap.lanes, np.array([x, y])
    tails, heads = roadmap.points[lanes["tail"]], roadmap.points[lanes["head"]]
    share = np.clip(((position - tails) * (heads - tails)).sum(axis=1) / lanes["length"] ** 2, 0, 1)
    close = np.hypot(*(tails + (heads - tails) * share[:, None] - position).T) < 2 * roadmap.layout.loaded_radius
    return tuple(np.unique(np.where(share < 0.5, lanes["tail"], lanes["head"])[close]).tolist())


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
