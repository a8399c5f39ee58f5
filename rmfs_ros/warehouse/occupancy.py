"""The building as a robot's laser saw it."""

import math
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

FREE, OCCUPIED, UNKNOWN = 0, 100, -1


@dataclass(frozen=True)
class OccupancyGrid:
    """As `nav_msgs/OccupancyGrid`: rows of signed bytes from the bottom up, whose lower left corner is at `origin`."""

    file: Path
    resolution: float
    origin: tuple[float, float, float]
    width: int
    data: bytes = field(repr=False)
    checked: bool = True  # whether a lane through an obstacle is a fault

    @property
    def cells(self) -> NDArray[np.int8]:
        return np.frombuffer(self.data, dtype=np.int8).reshape(-1, self.width)

    def to_cells(self, points: NDArray[np.float64]) -> NDArray[np.float64]:
        """Points of the floor as columns and rows, with their fractions."""
        return (points - self.origin[:2]) @ self._rotation() / self.resolution

    def to_floor(self, cells: NDArray[np.float64]) -> NDArray[np.float64]:
        return cells * self.resolution @ self._rotation().T + self.origin[:2]

    def _rotation(self) -> NDArray[np.float64]:
        cos, sin = math.cos(self.origin[2]), math.sin(self.origin[2])
        return np.array([(cos, -sin), (sin, cos)])
