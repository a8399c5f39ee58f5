"""One pass over a sample of robots.csv: where each second begins, where pods went, and where robots waited."""

import math
from array import array
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from rmfs_ros.replay.poses import Frame, PoseFile
from rmfs_ros.warehouse.layout import Point

SAMPLE_S = 0.1  # of a trace
LONGEST_STRIDE_S = 1.0
CELL_M = 0.5
GAP_S = 5.0  # so long without a readable row is a hole in the trace

Cell = tuple[int, int]


class Survey:
    """`berths` are the storage places and pick positions: standing there is work or rest, not congestion."""

    def __init__(self, poses: PoseFile, berths: Iterable[Point], lift_time: float) -> None:
        self.times, self.offsets = array("d"), array("q")
        self.drops: dict[str, list[tuple[float, float, float]]] = defaultdict(list)  # pod: t, x, y
        self.holes: list[tuple[float, float]] = []
        self._standing, self._moving = Counter[Cell](), Counter[Cell]()
        self._berths = {_cell(*point) for point in berths}
        # A robot stands while it lowers, so the last frame that shows it loaded shows where the pod stays.
        stride = min(LONGEST_STRIDE_S, lift_time)
        before = None
        for frame in _in_order(_sample(poses, stride)):
            self.times.append(frame.t)
            self.offsets.append(frame.start)
            if before:
                self._compare(before, frame)
            before = frame

    def heat(self) -> dict[str, list[tuple[float, float, float]]]:
        """Robot-seconds by spot."""
        waiting = {cell: seconds for cell, seconds in self._standing.items() if cell not in self._berths}
        return {
            name: [(i * CELL_M, j * CELL_M, tenths / 10) for (i, j), tenths in cells.items()]
            for name, cells in (("waiting", waiting), ("traffic", self._moving))
        }

    def _compare(self, before: Frame, frame: Frame) -> None:
        if frame.t - before.t > GAP_S:
            self.holes.append((before.t, frame.t))
            return
        tenths = round((frame.t - before.t) * 10)
        for robot, pose in frame.poses.items():
            if (old := before.poses.get(robot)) is None:
                continue
            if old.pod and old.pod != pose.pod:
                self.drops[old.pod].append((before.t, old.x, old.y))
                self._berths.add(_cell(old.x, old.y))
            (self._standing if old == pose else self._moving)[_cell(pose.x, pose.y)] += tenths


def _cell(x: float, y: float) -> Cell:
    return round(x / CELL_M), round(y / CELL_M)


def _sample(poses: PoseFile, stride: float) -> Iterator[Frame]:
    """Frames are of about one size, so those between two samples can be skipped without reading them."""
    skipped = stride / SAMPLE_S - 1.25
    with poses.open() as file:
        if (frame := next(poses.frames(file, poses.first_row), None)) is None:
            return
        while skipped > 0 and (later := poses.frame_after(file, frame.end + int(skipped * (frame.end - frame.start)))):
            yield frame
            frame = later
        yield frame
        yield from poses.frames(file, frame.end)


def _in_order(frames: Iterable[Frame]) -> Iterator[Frame]:
    """Leaves out a frame whose time is damaged, be it too early or too late."""
    last_t, held = -math.inf, None
    for frame in frames:
        if frame.t <= last_t:
            continue
        if held and held.t < frame.t:
            yield held
            last_t = held.t
        held = frame
    if held and (held.t - last_t <= GAP_S or last_t == -math.inf):
        yield held
