"""Judges a run by the robots' true poses alone. It shares no code with the traffic rules."""

import numpy as np

TICK = 0.1
ROUNDING = 1e-6


class Referee:
    """Stands in for a trace."""

    def __init__(self, scenario):
        layout = scenario.layout
        self._limits = [robot.limits for robot in scenario.robots]
        self._pod_radius = layout.pod_radius
        self._pod_number = {pod: number for number, pod in enumerate(scenario.pods)} | {"": -1}
        self._pods_at = np.array([layout.points[place] for place in scenario.pods.values()])
        self._ticks = []
        self.picks = []

    def poses(self, t, rows):
        self._ticks.append([(x, y, self._pod_number[pod]) for _, (x, y, _), pod in rows])
        if len(self._ticks) == 500:
            self.judge()

    def pick(self, done, now):
        self.picks.append(done)

    def judge(self):
        ticks, self._ticks = np.array(self._ticks), self._ticks[-2:]
        if len(ticks) < 3:
            return
        xy, pods = ticks[:, :, 0] + 1j * ticks[:, :, 1], ticks[:, :, 2].astype(int)
        velocity = np.diff(xy, axis=0) / TICK
        assert (abs(velocity) <= [limits.max_speed + ROUNDING for limits in self._limits]).all(), "too fast"
        change = abs(np.diff(abs(velocity), axis=0)) / TICK
        assert (change <= [limits.acceleration * 1.01 for limits in self._limits]).all(), "speed changes too hard"
        self._judge_robots(xy, pods >= 0)
        self._judge_pods(xy, pods)

    def _judge_robots(self, xy, loaded):
        first, second = np.triu_indices(xy.shape[1], 1)
        radius = np.array([limits.radius for limits in self._limits])
        bodies = radius[first] + radius[second]
        needed = np.where(loaded[:, first] & loaded[:, second], np.maximum(2 * self._pod_radius, bodies), bodies)
        assert (abs(xy[:, first] - xy[:, second]) >= needed - ROUNDING).all(), "robots collide"

    def _judge_pods(self, xy, pods):
        changes = np.flatnonzero((pods[1:] != pods[:-1]).any(axis=1)) + 1
        for start, end in zip([0, *changes], [*changes, len(pods)]):
            carriers = np.flatnonzero(pods[start] >= 0)
            parked = np.delete(self._pods_at @ [1, 1j], pods[start, carriers])
            gaps = abs(xy[start:end, carriers, None] - parked)
            assert (gaps >= 2 * self._pod_radius - ROUNDING).all(), "a carried pod hits a parked one"
            if start:
                for robot in np.flatnonzero((pods[start - 1] < 0) & (pods[start] >= 0)):
                    above = self._pods_at[pods[start, robot]] @ [1, 1j]
                    assert abs(above - xy[start, robot]) < 0.05, "lifts a pod that is not above it"
            if end < len(pods):
                for robot in carriers[pods[end, carriers] < 0]:
                    self._pods_at[pods[start, robot]] = xy[end, robot].real, xy[end, robot].imag
