"""Waypoints and lanes from another program's file. The readers of each format fill in a `Graph`."""

import logging
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path

from pydantic import BaseModel, ConfigDict

from rmfs_ros.errors import InputError, listed
from rmfs_ros.files.text import shown
from rmfs_ros.warehouse.layout import Point

SAME_SPOT = 0.001  # metres

log = logging.getLogger(__name__)


class Record(BaseModel):
    """A part of such a file. It may have keys that we do not know."""

    model_config = ConfigDict(coerce_numbers_to_str=True, allow_inf_nan=False)


@dataclass
class Graph:
    path: Path
    points: dict[str, Point] = field(default_factory=dict)
    lanes: set[tuple[str, str]] = field(default_factory=set)
    twins: dict[str, str] = field(default_factory=dict)  # a node at the position of an earlier one, and that one
    unloaded_only: dict[tuple[str, str], str] = field(default_factory=dict)  # such lanes, and their edges' ids
    max_speed: float = math.inf  # the lowest limit of any lane
    _squares: dict[tuple[int, int], str] = field(default_factory=dict)

    def add_node(self, name: str, x: float, y: float) -> None:
        if name in self.points or name in self.twins:
            raise self.error(f"two nodes have the id {shown(name)}")
        column, row = math.floor(x / SAME_SPOT), math.floor(y / SAME_SPOT)
        for square in product(range(column - 1, column + 2), range(row - 1, row + 2)):
            other = self._squares.get(square)
            if other is not None and math.dist(self.points[other], (x, y)) < 1.5 * SAME_SPOT:
                self.twins[name] = other
                log.info("%s: node %s is merged into node %s, which has its position", self.path, name, other)
                return
        self.points[name], self._squares[column, row] = (x, y), name

    def add_edge(self, edge: str, start: str, end: str) -> tuple[str, str] | None:
        """Gives the edge's lane. An edge between twins, which is a turn on the spot, has none."""
        lane = self.twins.get(start, start), self.twins.get(end, end)
        for name in lane:
            if name not in self.points:
                raise self.error(f"edge {shown(edge)} names node {shown(name)}, which the file lacks")
        if lane[0] == lane[1]:
            return None
        self.lanes.add(lane)
        return lane

    def check_left_out(self, left_out: Sequence[str], edges: Iterable[str]) -> None:
        """A misspelt id would leave in use a lane that robots are to keep off."""
        if unknown := sorted(set(left_out).difference(edges)):
            raise self.error(f"has no edge {listed(unknown)}, which the map names under `graph.leave_out`")

    def warn(self, what: str, names: Sequence[str]) -> None:
        if names:
            log.warning("%s: %s: %s", self.path, what, listed(names))

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.path}: {cause}")
