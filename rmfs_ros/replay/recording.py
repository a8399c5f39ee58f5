"""A trace, ready to be played from any time. Poses stay on disk, so its length costs little memory."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from itertools import accumulate, pairwise
from pathlib import Path
from typing import Any

from rmfs_ros.errors import InputError
from rmfs_ros.replay.poses import Frame, PoseFile
from rmfs_ros.replay.site import read_layout, read_picks, read_site
from rmfs_ros.replay.survey import GAP_S, LONGEST_STRIDE_S, SAMPLE_S, Survey

FRAMES_A_CLIP = 60
PICKS_SHOWN = 12
PACE_BARS = 120


class Recording:
    def __init__(self, folder: Path) -> None:
        if not folder.is_dir():
            raise InputError(f"{folder}: there is no such folder; --trace DIR of `rmfs simulate` writes one")
        self.name = folder.resolve().name
        self.warnings: list[str] = []
        self._site = read_site(folder)
        self.layout = read_layout(folder, self._site, self.warnings)
        self._picks = read_picks(folder, self.warnings)
        self._units = [0, *accumulate(pick[-1] for pick in self._picks)]
        self._poses = PoseFile(folder / "robots.csv")
        berths = (
            *self.layout.places,
            *self.layout.chargers,
            *(station.waypoint for station in self.layout.all_stations),
        )
        self._survey = Survey(self._poses, (self.layout.points[at] for at in berths), self._site.robot.lift_time)
        if not self._survey.times:
            raise InputError(f"{self._poses.path}: holds no poses that can be read")
        self.start, self.end = self._survey.times[0], self._survey.times[-1]
        if self._poses.damaged_at is not None:
            self.warnings.append(f"robots.csv is damaged at byte {self._poses.damaged_at}; bad rows are left out")
        self.warnings += [f"robots.csv has no poses from {a:.0f} s to {b:.0f} s" for a, b in self._survey.holes[:3]]

    def summary(self) -> dict[str, Any]:
        edges = [self.start + (self.end - self.start) * bar / PACE_BARS for bar in range(PACE_BARS + 1)]
        units = [self._units[bisect_left(self._picks, (edge,))] for edge in edges]
        return {
            "name": self.name,
            "start": self.start,
            "end": self.end,
            "warnings": self.warnings,
            "heat": self._survey.heat(),
            "pace": [after - before for before, after in pairwise(units)],
        }

    def clip(self, start: float, step: float) -> dict[str, Any]:
        """Frames about `step` seconds apart, from just before `start` on, with the pods and picks of that span."""
        first = max(0, bisect_right(self._survey.times, start) - 1)
        frames = list(self._frames(first, step))
        if not frames or frames[0].t != self._survey.times[first]:
            raise InputError(f"{self._poses.path}: has changed since it was opened; start `rmfs view` again")
        begin, end = frames[0].t, frames[-1].t
        low = max(0, bisect_left(self._picks, (begin,)) - PICKS_SHOWN)
        return {
            "frames": [
                {"t": frame.t, "robots": [[name, *pose] for name, pose in frame.poses.items()]} for frame in frames
            ],
            "pods": {pod: self._stays(pod, begin, end) for pod in {*self._site.pods, *self._survey.drops}},
            "picks": self._picks[low : bisect_left(self._picks, (math.nextafter(end, math.inf),))],
            "units_before": self._units[low],
        }

    def _stays(self, pod: str, begin: float, end: float) -> list[tuple[float, float, float]]:
        """From when it is parked where, unless a robot carries it."""
        drops = self._survey.drops.get(pod, [])
        low, high = bisect_left(drops, (begin,)), bisect_left(drops, (end + SAMPLE_S,))
        if low or pod not in self._site.pods:
            return drops[max(0, low - 1) : high]
        return [(self.start, self._site.pods[pod].x, self._site.pods[pod].y), *drops[:high]]

    def _frames(self, index: int, step: float) -> Iterator[Frame]:
        times, offsets = self._survey.times, self._survey.offsets
        count, due = 0, -math.inf
        with self._poses.open() as file:
            while index < len(times) and count < FRAMES_A_CLIP:
                until = min(times[index] + GAP_S, times[min(index + 1, len(times) - 1)])
                for frame in self._poses.frames(file, offsets[index]):
                    if frame.start > offsets[index] and not times[index] < frame.t < until:
                        break
                    if frame.t >= due or frame.t == self.end:
                        yield frame
                        count, due = count + 1, frame.t + step - SAMPLE_S / 2
                    if step >= LONGEST_STRIDE_S:
                        break
                later = bisect_left(times, due) if step >= LONGEST_STRIDE_S else 0
                index = max(index + 1, min(later, len(times) - 1))
