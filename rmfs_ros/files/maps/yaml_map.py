"""Reads a YAML map: a drawn grid, a waypoint graph, or a grid with further waypoints."""

import math
from dataclasses import fields, replace
from itertools import count, pairwise
from pathlib import Path
from typing import TypeVar

from pydantic import BaseModel

from rmfs_ros.errors import InputError
from rmfs_ros.files.maps.grid import CHARGER, PICKING, PLACE, QUEUE, REPLENISHMENT, Drawing, parse_drawing
from rmfs_ros.files.maps.schema import MapFile, StationEntry
from rmfs_ros.files.text import shown
from rmfs_ros.files.validation import locate, suggestion, validate
from rmfs_ros.files.yaml_file import read_yaml
from rmfs_ros.generate.blocks import BlockPlan, cell_name
from rmfs_ros.warehouse.layout import Layout, Point, Station
from rmfs_ros.warehouse.robots import Robot, RobotLimits

Values = TypeVar("Values", Station, RobotLimits)


def with_settings(values: Values, settings: BaseModel) -> Values:
    """`values`, with each field that `settings` sets too taken from there."""
    given = {field.name: getattr(settings, field.name, None) for field in fields(values) if field.name != "queue"}
    return replace(values, **{name: value for name, value in given.items() if value is not None})


def read_yaml_map(path: Path, code_page: str | None = None) -> Layout:
    return _Reader(path, code_page).layout()


class _Reader:
    def __init__(self, path: Path, code_page: str | None) -> None:
        self.path = path
        self.data = read_yaml(path, code_page)
        self.file = validate(MapFile, self.data, str(path))
        if self.file.grid is None and not self.file.waypoints:
            raise InputError(f"{path}: a map needs a `grid` or `waypoints`")
        self.drawing = Drawing()
        if self.file.grid is not None:
            self.drawing = parse_drawing(self.file.grid, str(path), (self.data.lines.get("grid") or 0) + 1)
        self.cells = list(self.drawing.marks)
        self.waypoint_at = {cell: waypoint for waypoint, cell in enumerate(self.cells)}
        self.points = self._points()
        self.index = {name: waypoint for waypoint, name in enumerate(self.points)}

    def layout(self) -> Layout:
        file = self.file
        places = self._marked(PLACE, "places")
        limits = with_settings(RobotLimits(), file.robots)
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
            pods={pod: self._find(name, "pods", "at", pod) for pod, name in file.pods.at.items()},
            pod_count=max(pod_count, len(file.pods.at)),
            pod_radius=file.pods.radius,
            robots=tuple(
                Robot(name, self._find(entry.at, "robots", "at", name), entry.heading, with_settings(limits, entry))
                for name, entry in file.robots.at.items()
            ),
            robot_count=file.robots.count or len(file.robots.at) or 1,
            robot_limits=limits,
        )
        queued = {waypoint for station in layout.all_stations for waypoint in station.queue}
        for cell in self.drawing.marked(QUEUE):
            if self.waypoint_at[cell] not in queued:
                raise self._error(f"the q at {cell_name(*cell)} is in no line of q that leads to a station", "grid")
        return layout

    def _marked(self, mark: str, key: str) -> tuple[int, ...]:
        drawn = {self.waypoint_at[cell] for cell in self.drawing.marked(mark)}
        return tuple(sorted(drawn | {self._find(name, key) for name in getattr(self.file, key)}))

    def _points(self) -> dict[str, Point]:
        (left, bottom), (dx, dy) = self.file.origin, self.file.spacing
        points = {cell_name(x, y): (round(left + x * dx, 6), round(bottom + y * dy, 6)) for x, y in self.cells}
        for name in self.file.waypoints:
            if name in points:
                raise self._error("the grid already has a waypoint of this name", "waypoints", name)
        return points | self.file.waypoints

    def _lanes(self) -> tuple[tuple[int, int], ...]:
        lanes = {(self.waypoint_at[start], self.waypoint_at[end]) for start, end in self.drawing.lanes}
        for key, chains in (("one_way", self.file.one_way), ("two_way", self.file.two_way)):
            for number, chain in enumerate(chains):
                steps = list(pairwise(self._find(name, key, number) for name in chain))
                lanes.update(steps + [step[::-1] for step in steps if key == "two_way"])
        return tuple(sorted(lanes))

    def _stations(self, key: str, mark: str, prefix: str) -> tuple[Station, ...]:
        entries: dict[str, StationEntry] = dict(getattr(self.file, key))
        listed = {entry.at for entry in entries.values()}
        free_names = (name for number in count(1) if (name := f"{prefix}{number}") not in entries)
        for cell in self.drawing.marked(mark):
            if cell_name(*cell) not in listed:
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
