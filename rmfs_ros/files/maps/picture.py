"""A picture of a map, with its faults marked."""

import textwrap
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.transforms import Affine2D

from rmfs_ros.errors import InputError
from rmfs_ros.roads.obstacles import tight_lanes
from rmfs_ros.warehouse.layout import Layout
from rmfs_ros.warehouse.occupancy import FREE, OCCUPIED, OccupancyGrid

# What is wrong, and at which waypoints.
Mark = tuple[str, Sequence[int]]

_LANE, _PLACE, _POD, _QUEUE = "#8a929c", "#cfe0f5", "#6b9bd6", "#fde7b0"
_PICKING, _REPLENISHMENT, _ROBOT, _WALL, _FAULT = "#2e9e5b", "#9467bd", "#22262b", "#55595f", "#e0202a"
_CHARGER, _ZONE = "#f28e1c", "#b0306a"
_SQUARE = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
_LISTED_FAULTS = 6
_NAMED_WAYPOINTS = 120


def draw_map(layout: Layout, faults: Sequence[Mark], path: Path) -> None:
    """The suffix of `path` chooses the format: .png, .svg or .pdf."""
    if path.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InputError(f"{path}: a picture's name must end in .png, .svg or .pdf")
    points = np.array(layout.points)
    corners = np.vstack([points, *layout.walls, *layout.zones.values(), *_building(layout.image)])
    low, high = corners.min(axis=0) - 3 * layout.pod_radius, corners.max(axis=0) + 3 * layout.pod_radius
    longest = float(max(high - low))
    inches = min(36.0, max(9.0, longest / layout.pod_radius / 9))
    figure = Figure(figsize=np.maximum((high - low) / longest * inches, 2.0))
    axes = figure.add_axes((0, 0, 1, 1), aspect="equal", xlim=(low[0], high[0]), ylim=(low[1], high[1]))
    axes.set(xlabel="x (m)", ylabel="y (m)")
    axes.set_title(layout.name, parse_math=False)
    legend = _draw_areas(axes, layout, points)
    if layout.image:
        legend += _draw_image(axes, layout, layout.image)
    _draw_lanes(axes, layout, points)
    pod_points = 2 * layout.pod_radius / longest * inches * 72
    _draw_names(axes, layout, size=min(10, max(6, pod_points / 5)))
    if layout.robots:
        spots = points[[robot.waypoint for robot in layout.robots]]
        legend += axes.plot(*spots.T, "o", color=_ROBOT, markersize=min(14, 0.55 * pod_points), label="robot")
    _draw_faults(axes, faults, points, pod_points)
    axes.legend(handles=legend, loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False)
    try:
        figure.savefig(path, dpi=110, bbox_inches="tight")
    except OSError as error:
        raise InputError(f"{path}: cannot write the picture: {error.strerror}") from None


def _building(grid: OccupancyGrid | None) -> np.ndarray:
    """The corners of the box around the image's obstacles. Its unknown margins can be far larger."""
    if grid is None or not (occupied := grid.cells == OCCUPIED).any():
        return np.empty((0, 2))
    columns, rows = (np.flatnonzero(occupied.any(axis=axis))[[0, -1]] for axis in (0, 1))
    return grid.to_floor(np.array([(column, row) for column in columns for row in rows], dtype=float))


def _draw_image(axes: Axes, layout: Layout, grid: OccupancyGrid) -> list[Line2D]:
    (height, width), (x, y, yaw) = grid.cells.shape, grid.origin
    shades = np.select([grid.cells == OCCUPIED, grid.cells == FREE], [np.uint8(40), np.uint8(255)], np.uint8(232))
    placed = Affine2D().scale(grid.resolution).rotate(yaw).translate(x, y) + axes.transData
    extent = (0, width, 0, height)
    axes.imshow(shades, "gray", vmin=0, vmax=255, origin="lower", extent=extent, transform=placed, zorder=0)
    legend = [Line2D([], [], linestyle="", marker="s", markersize=10, color="#282828", label="obstacle")]
    lanes = tight_lanes(layout)
    kinds = (("lane through an obstacle", _FAULT, True), ("lane close to an obstacle", _CHARGER, False))
    for label, colour, crossing in kinds:
        if lines := [[layout.points[end] for end in lane] for metres, lane in lanes if (metres == 0) == crossing]:
            axes.add_collection(LineCollection(lines, colors=colour, linewidths=2))
            legend.append(Line2D([], [], color=colour, linewidth=2, label=label))
    return legend


def _draw_areas(axes: Axes, layout: Layout, points: np.ndarray) -> list[Line2D]:
    areas = {
        "storage place": (layout.places, _PLACE),
        "pod": (tuple(layout.pods.values()), _POD),
        "queue": (tuple(waypoint for station in layout.all_stations for waypoint in station.queue), _QUEUE),
        "picking station": (tuple(station.waypoint for station in layout.stations), _PICKING),
        "replenishment station": (tuple(s.waypoint for s in layout.replenishment_stations), _REPLENISHMENT),
        "charger": (layout.chargers, _CHARGER),
    }
    shapes = {
        label: (list(points[list(waypoints), None] + layout.pod_radius * _SQUARE), colour)
        for label, (waypoints, colour) in areas.items()
    }
    shapes["wall"] = ([np.array(wall) for wall in layout.walls], _WALL)
    legend = []
    for label, (polygons, colour) in shapes.items():
        if polygons:
            axes.add_collection(PolyCollection(polygons, facecolors=colour, linewidths=0))
            legend.append(Line2D([], [], linestyle="", marker="s", markersize=10, color=colour, label=label))
    for name, corners in layout.zones.items():
        axes.fill(*zip(*corners), facecolor="none", edgecolor=_ZONE, linestyle="--")
        axes.text(*max(corners), name, ha="right", va="bottom", size=8, color=_ZONE, parse_math=False)
    return [
        *legend,
        *([Line2D([], [], color=_ZONE, linestyle="--", label="zone")] if layout.zones else []),
        Line2D([], [], color=_LANE, marker=">", label="one-way lane"),
        Line2D([], [], color=_LANE, label="two-way lane"),
    ]


def _draw_lanes(axes: Axes, layout: Layout, points: np.ndarray) -> None:
    lanes = set(layout.lanes)
    axes.add_collection(LineCollection([points[list(lane)] for lane in layout.lanes], colors=_LANE, linewidths=0.5))
    one_way = np.array([lane for lane in layout.lanes if lane[::-1] not in lanes], dtype=int).reshape(-1, 2)
    start, end = points[one_way[:, 0]], points[one_way[:, 1]]
    ahead = (end - start) / np.linalg.norm(end - start, axis=1, keepdims=True) * 0.35 * layout.pod_radius
    aside, middle = 0.7 * ahead[:, ::-1] * (1, -1), (start + end) / 2
    heads = np.stack([middle + ahead, middle - ahead + aside, middle - ahead - aside], axis=1)
    axes.add_collection(PolyCollection(list(heads), facecolors=_LANE, linewidths=0, zorder=2))
    axes.plot(*points.T, ".", color=_LANE, markersize=2)


def _draw_names(axes: Axes, layout: Layout, size: float) -> None:
    for station in layout.all_stations:
        x, y = layout.points[station.waypoint]
        axes.text(x, y, station.name, ha="center", va="center", size=8, weight="bold", parse_math=False)
    if len(layout.names) <= _NAMED_WAYPOINTS:
        for name, (x, y) in zip(layout.names, layout.points, strict=True):
            offset = 0.25 * layout.pod_radius
            axes.text(x + offset, y + offset, name, size=size, color=_WALL, parse_math=False)


def _draw_faults(axes: Axes, faults: Sequence[Mark], points: np.ndarray, size: float) -> None:
    for number, (_, waypoints) in enumerate(faults, 1):
        if len(waypoints):
            spots = points[list(waypoints)]
            axes.plot(*spots.T, "o", color=_FAULT, fillstyle="none", markersize=size, markeredgewidth=1.5)
            badge = {"boxstyle": "circle", "color": _FAULT}
            axes.annotate(
                str(number),
                spots[0],
                (0.4 * size, -0.6 * size),
                textcoords="offset points",
                color="white",
                size=8,
                bbox=badge,
            )
    captions = [textwrap.fill(f"{number}. {cause}", 110) for number, (cause, _) in enumerate(faults, 1)]
    if captions:
        text = "\n".join(captions[:_LISTED_FAULTS] + ["..."] * (len(captions) > _LISTED_FAULTS))
        axes.annotate(
            text, (0, 0), (0, -42), "axes fraction", "offset points", va="top", color=_FAULT, parse_math=False
        )
