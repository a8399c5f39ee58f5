"""Writes a layout as a YAML map: drawn where it is a grid, as a waypoint graph otherwise."""

import math
import textwrap
from dataclasses import asdict
from typing import Any

import yaml

from rmfs_ros.files.maps.grid import draw, grid_cells
from rmfs_ros.generate.blocks import Cell
from rmfs_ros.warehouse.layout import Layout, Station
from rmfs_ros.warehouse.robots import Robot, RobotLimits

_LEGEND = """\
# Waypoints: . floor   P storage place   q queue   S picking station   R replenishment station   C charger
# Lanes:     > < ^ v one-way   - | two-way
"""


def format_map(layout: Layout) -> str:
    cells = grid_cells(layout)
    frame = _frame(layout, cells) if cells else None
    defaults = _station_values(layout.stations[0])
    entries: dict[str, Any] = {
        "name": layout.name,
        "pods": {"count": layout.pod_count, "radius": layout.pod_radius},
        "robots": {"count": layout.robot_count, **asdict(layout.robot_limits)},
        "station_defaults": defaults,
    }
    if layout.pods:
        entries["pods"]["at"] = {pod: layout.names[place] for pod, place in layout.pods.items()}
    if layout.robots:
        entries["robots"]["at"] = {robot.name: _robot(layout, robot, layout.robot_limits) for robot in layout.robots}
    for key, stations in (("stations", layout.stations), ("replenishment_stations", layout.replenishment_stations)):
        if stations:
            entries[key] = {station.name: _station(layout, station, defaults, not frame) for station in stations}
    if layout.walls:
        entries["walls"] = [[list(corner) for corner in wall] for wall in layout.walls]
    if layout.zones:
        entries["zones"] = {name: [list(corner) for corner in zone] for name, zone in layout.zones.items()}
    if image := layout.image:
        entries["image"] = str(image.file) if image.checked else {"file": str(image.file), "check": False}
    text = _dump(entries | (frame or _graph(layout)))
    if cells and frame:
        # The 2 says how far the drawing is indented, as its first line may begin with spaces.
        text += f"{_LEGEND}grid: |2\n{textwrap.indent(draw(layout, cells), '  ')}"
    return text


def _dump(entries: dict[str, Any]) -> str:
    return yaml.safe_dump(entries, sort_keys=False, default_flow_style=None, allow_unicode=True, width=116)


def _frame(layout: Layout, cells: list[Cell]) -> dict[str, list[float]] | None:
    """Origin and spacing, if the waypoints lie where their cells say."""
    origin, spacing = [], []
    for axis in (0, 1):
        values = [point[axis] for point in layout.points]
        origin.append(min(values))
        spacing.append(round((max(values) - min(values)) / max(1, *(cell[axis] for cell in cells)), 6) or 1.0)
        for cell, value in zip(cells, values, strict=True):
            if not math.isclose(origin[axis] + cell[axis] * spacing[axis], value, abs_tol=1e-6):
                return None
    return {"origin": origin, "spacing": spacing}


def _graph(layout: Layout) -> dict[str, Any]:
    names, lanes = layout.names, set(layout.lanes)
    return {
        "waypoints": {name: list(point) for name, point in zip(names, layout.points, strict=True)},
        "places": [names[place] for place in layout.places],
        **({"chargers": [names[charger] for charger in layout.chargers]} if layout.chargers else {}),
        "one_way": [[names[a], names[b]] for a, b in layout.lanes if (b, a) not in lanes],
        "two_way": [[names[a], names[b]] for a, b in layout.lanes if (b, a) in lanes and a < b],
    }


def _station_values(station: Station) -> dict[str, float]:
    return {"capacity": station.capacity, "pick_time": station.pick_time, "handling_time": station.handling_time}


def _station(layout: Layout, station: Station, defaults: dict[str, float], with_queue: bool) -> object:
    entry: dict[str, Any] = {key: value for key, value in _station_values(station).items() if value != defaults[key]}
    if with_queue and station.queue:
        entry["queue"] = [layout.names[waypoint] for waypoint in station.queue]
    return {"at": layout.names[station.waypoint], **entry} if entry else layout.names[station.waypoint]


def _robot(layout: Layout, robot: Robot, defaults: RobotLimits) -> dict[str, object]:
    own = {key: value for key, value in asdict(robot.limits).items() if value != getattr(defaults, key)}
    return {"at": layout.names[robot.waypoint], "heading": robot.heading, **own}
