"""Reads robots.csv a moment at a time, from any place in it, and steps over damage."""

import csv
import math
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import BinaryIO, NamedTuple

from rmfs_ros.errors import InputError

COLUMNS = ("t", "robot", "x", "y", "theta", "pod")
LONGEST_LINE = 4096
LARGEST_NUMBER = 1e10


class Pose(NamedTuple):
    x: float
    y: float
    theta: float
    pod: str


class Frame(NamedTuple):
    """The rows that share a time, and the bytes of the file that they span."""

    t: float
    poses: dict[str, Pose]
    start: int
    end: int


def check_header(path: Path, line: str, columns: Sequence[str]) -> None:
    if line.strip() != (header := ",".join(columns)):
        raise InputError(f"{path}, line 1: expected the header {header}; a trace cannot be saved from a spreadsheet")


class PoseFile:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.damaged_at: int | None = None  # the first byte of the first bad row that was met
        with self.open() as file:
            header = file.readline(LONGEST_LINE)
        check_header(path, header.decode("utf-8-sig", "replace"), COLUMNS)
        self.first_row = len(header)

    def open(self) -> BinaryIO:
        try:
            return self.path.open("rb")
        except OSError as error:
            raise InputError(f"{self.path}: cannot be read: {error.strerror}") from None

    def frames(self, file: BinaryIO, start: int) -> Iterator[Frame]:
        """`start` is the first byte of a row."""
        t, poses = math.nan, dict[str, Pose]()
        for offset, row_t, robot, pose in self._rows(file, start):
            if row_t != t:
                if poses:
                    yield Frame(t, poses, start, offset)
                t, poses, start = row_t, {}, offset
            poses[robot] = pose
        if poses:
            yield Frame(t, poses, start, file.tell())

    def frame_after(self, file: BinaryIO, offset: int) -> Frame | None:
        """The first frame that surely begins after this byte."""
        file.seek(offset)
        frames = self.frames(file, offset + len(file.readline(LONGEST_LINE)))
        next(frames, None)
        return next(frames, None)

    def _rows(self, file: BinaryIO, offset: int) -> Iterator[tuple[int, float, str, Pose]]:
        file.seek(offset)
        while line := file.readline(LONGEST_LINE):
            if row := _parse(line):
                yield offset, *row
            elif line.strip() and self.damaged_at is None:
                self.damaged_at = offset
            offset += len(line)


def _parse(line: bytes) -> tuple[float, str, Pose] | None:
    if not line.endswith(b"\n"):  # cut off, perhaps within the pod's name
        return None
    try:
        text = line.decode().rstrip("\r\n")
        stamp, robot, *numbers, pod = next(csv.reader([text])) if '"' in text else text.split(",")
        t, (x, y, theta) = float(stamp), map(float, numbers)
    except (ValueError, csv.Error):
        return None
    # NaN fails this too.
    return (t, robot, Pose(x, y, theta, pod)) if abs(t) + abs(x) + abs(y) + abs(theta) < LARGEST_NUMBER else None
