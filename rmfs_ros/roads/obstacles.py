"""How the lanes lie among the obstacles of the map's image."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rmfs_ros.errors import listed
from rmfs_ros.warehouse.layout import Layout
from rmfs_ros.warehouse.occupancy import FREE, OCCUPIED, OccupancyGrid

_HALF_DIAGONAL = math.sqrt(0.5)  # of a cell, so that no lane slips between two that touch at a corner


class Clearance(NamedTuple):
    """Metres from the middle of a lane, in either direction, to the nearest obstacle; 0 if it crosses one."""

    metres: float
    lane: tuple[int, int]


def tight_lanes(layout: Layout) -> list[Clearance]:
    """The lanes on which a loaded robot would touch an obstacle, the worst first."""
    grid = layout.image
    if grid is None:
        return []
    points, reach = grid.to_cells(np.array(layout.points, dtype=float)), layout.loaded_radius / grid.resolution
    occupied, _ = _without_pods(layout, grid)
    tight = []
    for start, end in sorted({(min(lane), max(lane)) for lane in layout.lanes}):
        distance = _near(occupied, points[start], points[end], reach)[1].min(initial=math.inf) - _HALF_DIAGONAL
        if distance < max(reach - _HALF_DIAGONAL, 1e-9):
            tight.append(Clearance(max(0.0, float(distance)) * grid.resolution, (start, end)))
    return sorted(tight)


def image_warnings(layout: Layout) -> Iterator[str]:
    """What is worth a look but is no fault, as an image is only so exact."""
    if layout.image is None:
        return
    lanes = tight_lanes(layout)
    if not layout.image.checked and (crossing := [each for each in lanes if not each.metres]):
        yield f"lanes that cross an obstacle: {name_lanes(layout, crossing)}"
    if close := [each for each in lanes if each.metres]:
        needed = f"the {layout.loaded_radius:g} m that a loaded robot needs"
        yield f"lanes that pass an obstacle at less than {needed}: {name_lanes(layout, close)}"
    if covered := [layout.names[place] for place in _without_pods(layout, layout.image)[1]]:
        yield f"storage places with an obstacle on them, which is taken for a pod: {listed(covered)}"
    if uncharted := _uncharted(layout, layout.image):
        names = listed([layout.names[waypoint] for waypoint in uncharted])
        yield f"waypoints outside the image or in its unknown space: {names}; check its origin and resolution"


def _without_pods(layout: Layout, grid: OccupancyGrid) -> tuple[NDArray[np.bool_], list[int]]:
    """The occupied cells but those on storage places, where pods may have stood during mapping; and those places."""
    occupied, covered = grid.cells == OCCUPIED, []
    reach = layout.pod_radius / grid.resolution + _HALF_DIAGONAL
    for place in layout.places:
        centre = grid.to_cells(np.array(layout.points[place], dtype=float))
        cells, distances = _near(occupied, centre, centre, reach)
        if len(pod := cells[distances <= reach]):
            occupied[pod[:, 1], pod[:, 0]] = False
            covered.append(place)
    return occupied, covered


def _uncharted(layout: Layout, grid: OccupancyGrid) -> list[int]:
    cells, (height, width) = grid.cells, grid.cells.shape
    spots = np.floor(grid.to_cells(np.array(layout.points, dtype=float))).astype(int).tolist()
    places = set(layout.places)
    return [
        waypoint
        for waypoint, (x, y) in enumerate(spots)
        if not (0 <= x < width and 0 <= y < height and (waypoint in places or cells[y, x] in (FREE, OCCUPIED)))
    ]


def name_lanes(layout: Layout, lanes: Sequence[Clearance]) -> str:
    names = [
        f"{layout.names[start]} to {layout.names[end]}" + (f" ({metres:.2f} m)" if metres else "")
        for metres, (start, end) in lanes
    ]
    return listed(names)


def _near(
    occupied: NDArray[np.bool_], start: NDArray[np.float64], end: NDArray[np.float64], reach: float
) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
    """The occupied cells in a box around a line, as columns and rows, and how far their centres are from it."""
    left, bottom = np.maximum(np.minimum(start, end) - reach - 1, 0).astype(int)
    right, top = np.maximum(np.maximum(start, end) + reach + 2, 0).astype(int)
    cells = np.argwhere(occupied[bottom:top, left:right])[:, ::-1] + (left, bottom)
    offsets, line = cells + 0.5 - start, end - start
    along = np.clip(offsets @ line / max(float(line @ line), 1e-12), 0, 1)
    return cells, np.linalg.norm(offsets - along[:, None] * line, axis=1)
