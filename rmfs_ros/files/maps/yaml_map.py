"""Reads a YAML map: a drawn grid, another program's graph, listed waypoints, or these together."""

import logging
import math
from dataclasses import fields, replace
from itertools import count, pairwise
from pathlib import Path
from typing import TypeVar

from pydantic import BaseModel

from rmfs_ros.errors import InputError, listed
from rmfs_ros.files.maps.graph import Graph
from rmfs_ros.files.maps.graph_file import read_graph
from rmfs_ros.files.maps.grid import CHARGER, PICKING, PLACE, QUEUE, REPLENISHMENT, Drawing, parse_drawing
from rmfs_ros.files.maps.lif import LEAVE_OUT
from rmfs_ros.files.maps.map_server import read_occupancy_grid
from rmfs_ros.files.maps.schema import MapFile, StationEntry
from rmfs_ros.files.text import shown
from rmfs_ros.files.validation import locate, suggestion, validate
from rmfs_ros.files.yaml_file import read_yaml
from rmfs_ros.generate.blocks import BlockPlan, cell_name
from rmfs_ros.warehouse.layout import Layout, Point, Station, outline
from rmfs_ros.warehouse.occupancy import OccupancyGrid
from rmfs_ros.warehouse.robots import Robot, RobotLimits

Values = TypeVar("Values", Station, RobotLimits)

log = logging.getLogger(__name__)


def with_settings(values: Values, settings: BaseModel) -> Values:
    """`values`, with each field that `settings` sets too taken from there."""
    given = {field.name: getattr(settings, field.name, None) for field in fields(values) if field.name != "queue"}
    return replace(values, **{name: value for name, value in given.items() if value is not None})


def read_yaml_map(path: Path, code_page: str | None = None) -> Layout:
    return _Reader(path, code_page).layout()


class _Reader:
    def __init__(self, path: Path, code_page: str | None) -> None:
        self.path, self.code_page = path, code_page
        self.data = read_yaml(path, code_page)
        if "resolution" in self.data and "image" in self.data:
            raise InputError(f"{path}: is a map server's file, which has no lanes; name it under `image` in a map")
        for key, kind in (("layouts", "a LIF file"), ("features", "a route graph")):
            if key in self.data:
                raise InputError(f"{path}: is {kind}, which has no storage places; name it under `graph` in a map")
        self.file = validate(MapFile, self.data, str(path))
        if self.file.grid is None and not self.file.waypoints and not self.file.graph:
            raise InputError(f"{path}: a map needs a `grid` or `waypoints`, or a `graph` file")
        self.graph = Graph(path)
        if entry := self.file.graph:
            self.graph = read_graph(self._beside(entry.file, "graph"), entry, code_page)
        self.drawing = Drawing()
        if self.file.grid is not None:
            self.drawing = parse_drawing(self.file.grid, str(path), (self.data.lines.get("grid") or 0) + 1)
        self.cells = list(self.drawing.marks)
        self.waypoint_at = {cell: waypoint for waypoint, cell in enumerate(self.cells)}
        self.points = self._points()
        self.index = {name: waypoint for waypoint, name in enumerate(self.points)}
        self.index |= {twin: self.index[name] for twin, name in self.graph.twins.items()}

    def layout(self) -> Layout:
        file = self.file
        places = self._marked(PLACE, "places")
        limits = self._limits()
        pod_count = file.pods.count
        if pod_count is None:
            pod_count = len(file.pods.at) or math.floor(BlockPlan.fill * len(places))
        layout = Layout(
            name=file.name or self.path.stem,
            names=tuple(self.points),
            points=tuple(self.points.values()),
            lanes=self._lanes(),
            places=places,
            chargers=self._marked(CHARGER, "chargers"),
            stations=self._stations("stations", PICKING, "s"),
            replenishment_stations=self._stations("replenishment_stations", REPLENISHMENT, "in"),
            walls=tuple(tuple(wall) for wall in file.walls),
            zones=self._zones(),
            pods={pod: self._find(name, "pods", "at", pod) for pod, name in file.pods.at.items()},
            pod_count=max(pod_count, len(file.pods.at)),
            pod_radius=file.pods.radius,
            robots=tuple(
                Robot(name, self._find(entry.at, "robots", "at", name), entry.heading, with_settings(limits, entry))
                for name, entry in file.robots.at.items()
            ),
            robot_count=file.robots.count or len(file.robots.at) or 1,
            robot_limits=limits,
            image=self._image(),
        )
        queued = {waypoint for station in layout.all_stations for waypoint in station.queue}
        for cell in self.drawing.marked(QUEUE):
            if self.waypoint_at[cell] not in queued:
                raise self._error(f"the q at {cell_name(*cell)} is in no line of q that leads to a station", "grid")
        chargers = {layout.names[charger] for charger in layout.chargers}
        if edges := [edge for lane, edge in self.graph.unloaded_only.items() if not chargers.intersection(lane)]:
            cause = "are for unloaded vehicles only, which only the lanes of a charger can be"
            raise self.graph.error(f"edges {listed(edges)} {cause}; {LEAVE_OUT}")
        return layout

    def _beside(self, name: str, key: str) -> Path:
        path = self.path.parent / Path(name).expanduser()
        if not path.is_file():
            raise self._error(f"there is no file {path}", key)
        return path

    def _image(self) -> OccupancyGrid | None:
        if (entry := self.file.image) is None:
            return None
        return replace(read_occupancy_grid(self._beside(entry.file, "image"), self.code_page), checked=entry.check)

    def _limits(self) -> RobotLimits:
        limits, lowest = with_settings(RobotLimits(), self.file.robots), self.graph.max_speed
        if limits.max_speed <= lowest:
            return limits
        cause = f"{self.graph.path}: its slowest edge allows {lowest:g} m/s, and a robot has one speed for all lanes"
        if self.file.robots.max_speed:
            log.warning("%s: with `robots.max_speed` it drives at up to %g m/s there too", cause, limits.max_speed)
            return limits
        log.warning("%s: so that is its speed, unless you give it a `max_speed`", cause)
        return replace(limits, max_speed=lowest)

    def _zones(self) -> dict[str, tuple[Point, ...]]:
        points = list(self.points.values())
        return {
            name: outline([points[self._find(at, "zones", name)] if isinstance(at, str) else at for at in corners])
            for name, corners in self.file.zones.items()
        }

    def _marked(self, mark: str, key: str) -> tuple[int, ...]:
        drawn = {self.waypoint_at[cell] for cell in self.drawing.marked(mark)}
        return tuple(sorted(drawn | {self._find(name, key) for name in getattr(self.file, key)}))

    def _points(self) -> dict[str, Point]:
        (left, bottom), (dx, dy) = self.file.origin, self.file.spacing
        points = {cell_name(x, y): (round(left + x * dx, 6), round(bottom + y * dy, 6)) for x, y in self.cells}
        nodes = {*self.graph.points, *self.graph.twins}
        if both := sorted(nodes.intersection(points)):
            raise self._error(f"the grid already has a waypoint {shown(both[0])}", "graph")
        for name in self.file.waypoints:
            if name in points or name in nodes:
                owner = "graph" if name in nodes else "grid"
                raise self._error(f"the {owner} already has a waypoint of this name", "waypoints", name)
        return points | self.graph.points | self.file.waypoints

    def _lanes(self) -> tuple[tuple[int, int], ...]:
        lanes = {(self.waypoint_at[start], self.waypoint_at[end]) for start, end in self.drawing.lanes}
        lanes.update((self.index[start], self.index[end]) for start, end in self.graph.lanes)
        for key, chains in (("one_way", self.file.one_way), ("two_way", self.file.two_way)):
            for number, chain in enumerate(chains):
                steps = list(pairwise(self._find(name, key, number) for name in chain))
                lanes.update(steps + [step[::-1] for step in steps if key == "two_way"])
        return tuple(sorted(lanes))

    def _stations(self, key: str, mark: str, prefix: str) -> tuple[Station, ...]:
        entries: dict[str, StationEntry] = dict(getattr(self.file, key))
        named = {entry.at for entry in entries.values()}
        free_names = (name for number in count(1) if (name := f"{prefix}{number}") not in entries)
        for cell in self.drawing.marked(mark):
            if cell_name(*cell) not in named:
                entries[next(free_names)] = StationEntry.model_validate({"at": cell_name(*cell)})
        stations = []
        for name, entry in entries.items():
            waypoint = self._find(entry.at, key, name)
            queue = [self._find(step, key, name, "queue") for step in entry.queue or ()]
            if entry.queue is None and waypoint < len(self.cells):
                queue = [self.waypoint_at[cell] for cell in self.drawing.queue_before(self.cells[waypoint])]
            station = with_settings(Station(name, waypoint, tuple(queue)), self.file.station_defaults)
            stations.append(with_settings(station, entry))
        return tuple(stations)

    def _find(self, name: str, *place: str | int) -> int:
        if name not in self.index:
            raise self._error(f"there is no waypoint {shown(name)}{suggestion(name, self.index)}", *place)
        return self.index[name]

    def _error(self, cause: str, *place: str | int) -> InputError:
        return InputError(f"{locate(str(self.path), self.data, place)}: {cause}")
