"""The part of the picture that never changes: ground, walls, lanes, places, stations and chargers."""

import math
from collections.abc import Iterable, Iterator

from rmfs_ros.monitoring.shapes import Form, Shape, Vector
from rmfs_ros.warehouse.layout import Layout, Point

_MARGIN = 1.0
_WALL_HEIGHTS = (0.02, 1.0)
_BARB = 0.15


def bounds(layout: Layout) -> tuple[float, float, float, float]:
    """Left, bottom, right and top."""
    xs, ys = zip(*layout.points, *(corner for wall in layout.walls for corner in wall))
    return min(xs) - _MARGIN, min(ys) - _MARGIN, max(xs) + _MARGIN, max(ys) + _MARGIN


def floor_shapes(layout: Layout) -> list[Shape]:
    left, bottom, right, top = bounds(layout)
    centre = ((left + right) / 2, (bottom + top) / 2, -0.06)
    tile = (1.5 * layout.pod_radius, 1.5 * layout.pod_radius, 0.01)

    def at(waypoints: Iterable[int]) -> tuple[Vector, ...]:
        return tuple((*layout.points[waypoint], -0.005) for waypoint in waypoints)

    queues = at(waypoint for station in layout.all_stations for waypoint in station.queue)
    refills = at(station.waypoint for station in layout.replenishment_stations)
    lists = [
        Shape("places", 0, Form.CUBE_LIST, (0.24, 0.26, 0.3, 1.0), tile, points=at(layout.places)),
        Shape("queues", 0, Form.CUBE_LIST, (0.2, 0.36, 0.32, 1.0), tile, points=queues),
        Shape("queues", 1, Form.CUBE_LIST, (0.45, 0.35, 0.6, 1.0), tile, points=refills),
        Shape("chargers", 0, Form.CUBE_LIST, (0.95, 0.75, 0.1, 1.0), tile, points=at(layout.chargers)),
        Shape("lanes", 0, Form.LINE_LIST, (0.42, 0.45, 0.5, 1.0), (0.03, 0.0, 0.0), points=tuple(_lanes(layout))),
        Shape("walls", 0, Form.LINE_LIST, (0.85, 0.85, 0.8, 1.0), (0.1, 0.0, 0.0), points=tuple(_walls(layout))),
    ]
    ground = Shape("floor", 0, Form.CUBE, (0.14, 0.15, 0.18, 1.0), (right - left, top - bottom, 0.05), centre)
    return [ground, *(shape for shape in lists if shape.points)]


def _lanes(layout: Layout) -> Iterator[Vector]:
    lanes = set(layout.lanes)
    for start, end in layout.lanes:
        two_way = (end, start) in lanes
        if not two_way or start < end:
            a, b = layout.points[start], layout.points[end]
            yield from ((x, y, 0.02) for x, y in (a, b, *(() if two_way else _chevron(a, b))))


def _chevron(a: Point, b: Point) -> Iterator[Point]:
    x, y = 0.4 * a[0] + 0.6 * b[0], 0.4 * a[1] + 0.6 * b[1]
    backwards = math.atan2(a[1] - b[1], a[0] - b[0])
    for angle in (backwards - 0.6, backwards + 0.6):
        yield x, y
        yield x + _BARB * math.cos(angle), y + _BARB * math.sin(angle)


def _walls(layout: Layout) -> Iterator[Vector]:
    for wall in layout.walls:
        for a, b in zip(wall, (*wall[1:], wall[0])):
            for height in _WALL_HEIGHTS:
                yield from ((*a, height), (*b, height))
            yield from ((*a, height) for height in _WALL_HEIGHTS)
