"""Estimates of travel times on a floor so large that a table for each goal would cost more than all else on its trip.

The way from a start to a goal takes at least as long as the start is farther from a landmark (Goldberg and Harrelson
2005). With landmarks all round the floor's edge one lies behind any goal, and the estimate is close.
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from rmfs_ros.roads.compiled import Array, compiled
from rmfs_ros.roads.roadmap import OPEN_FLOOR, Roadmap
from rmfs_ros.roads.shortest import Seconds, Spread

DIRECTIONS = 8
NEAR_LANES = 1000  # times are exact for so many lanes round a goal, where one-way aisles and turns decide


def outermost(roadmap: Roadmap, connected: NDArray[np.bool_]) -> list[int]:
    """Of the `connected` waypoints that are open floor, the farthest in each direction."""
    floor = np.flatnonzero(connected & (roadmap.zones_loaded == OPEN_FLOOR))
    angles = np.arange(DIRECTIONS) * math.tau / DIRECTIONS
    outwards = roadmap.points[floor] @ np.array([np.cos(angles), np.sin(angles)])
    return list(dict.fromkeys(floor[outwards.argmax(axis=0)].tolist()))


class Landmarks:
    """For loaded robots or for unloaded ones. Its estimates hold only for waypoints that it `joins`."""

    def __init__(
        self, waypoints: Sequence[int], spreads: tuple[Spread, Spread], loaded: bool, open_lanes: Array
    ) -> None:
        self._backwards, forwards = spreads
        self._loaded, self._open_lanes = loaded, open_lanes
        tables = [self._backwards.times([waypoint], loaded, open_lanes) for waypoint in waypoints]
        self._by_lane, self._by_waypoint = (np.array(part) for part in zip(*tables))
        self._is_start = np.isfinite(self._by_waypoint).all(axis=0)
        self._is_goal = self._is_start & np.isfinite(forwards.times(waypoints[:1], loaded, open_lanes)[1])

    def joins(self, starts: Sequence[int], goals: Sequence[int]) -> bool:
        """Whether each start surely has a way to each goal, by way of a landmark."""
        return bool(self._is_start.take(starts).all() and self._is_goal.take(goals).all())

    def after_lane(self, goal: int) -> Seconds:
        near, times = self._backwards.nearest(goal, self._loaded, self._open_lanes, NEAR_LANES)
        # A search ends where the time is 0, so no estimate may be.
        estimates = _farthest(self._by_lane, self._by_waypoint[:, goal].copy(), times.max(initial=np.float32(1)))
        estimates[near] = times
        return estimates

    def between(self, starts: Sequence[int], goals: Sequence[int]) -> Seconds:
        """A row for each goal."""
        estimates = np.zeros((len(goals), len(starts)), np.float32)
        for times in self._by_waypoint:
            np.maximum(estimates, times.take(starts) - times.take(goals)[:, None], out=estimates)
        return estimates


@compiled
def _farthest(by_lane: Array, beyond: Array, least: float) -> Array:
    estimates = np.full(by_lane.shape[1], least, np.float32)
    for landmark in range(len(by_lane)):
        times, rest = by_lane[landmark], beyond[landmark]
        for lane in range(len(estimates)):
            estimates[lane] = max(estimates[lane], times[lane] - rest)
    return estimates
