"""The moving part of the picture: robots, pods, routes, stations and figures."""

import colorsys
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from rmfs_ros.controller import Handler
from rmfs_ros.messages.floor import Blockage
from rmfs_ros.messages.report import Report
from rmfs_ros.messages.robots import Activity, RobotState
from rmfs_ros.messages.tasks import FleetUpdate, PodState, PodStatus
from rmfs_ros.monitoring.board import Board, Condition, RobotLine
from rmfs_ros.monitoring.floor import bounds, floor_shapes
from rmfs_ros.monitoring.shapes import Colour, Form, Shape, Vector, label
from rmfs_ros.warehouse.scenario import Scenario

_POD_COLOURS: dict[PodStatus, Colour] = {
    PodStatus.PARKED: (0.3, 0.45, 0.7, 0.75),
    PodStatus.AWAITING_ROBOT: (0.95, 0.85, 0.3, 0.75),
    PodStatus.TO_STATION: (1.0, 0.55, 0.1, 0.75),
    PodStatus.TO_STORAGE: (0.5, 0.75, 0.95, 0.75),
    PodStatus.UNAVAILABLE: (0.9, 0.15, 0.15, 0.75),
}
_FAULT: Colour = (1.0, 0.1, 0.1, 1.0)
_PICKING: Colour = (0.2, 0.9, 0.4, 1.0)
_IDLE: Colour = (0.3, 0.55, 0.45, 1.0)
_POD_HEIGHT = 1.0
_NOTEWORTHY = (Condition.LOST, Condition.STOPPED, Condition.HINDERED, Condition.OFF)


class Pose(NamedTuple):
    x: float
    y: float
    theta: float


class Scene:
    """Handlers only take notes: the work is done when somebody looks."""

    def __init__(self, scenario: Scenario, stale_after: float = math.inf) -> None:
        self.board = Board(scenario, stale_after)
        self._layout, self._stations = scenario.layout, scenario.stations_in_use
        self._floor = floor_shapes(scenario.layout)
        left, _, right, top = self._bounds = bounds(scenario.layout)
        self._headline_height = max(0.3, (right - left) / 55)
        self._headline_at = ((left + right) / 2, top + 2 * self._headline_height, 0.5)
        self._limits = {robot.name: robot.limits for robot in scenario.robots}
        self._robot_numbers = {name: number for number, name in enumerate(self._limits)}
        self._pods = {pod: PodState(pod, PodStatus.PARKED, place, "", "") for pod, place in scenario.pods.items()}
        self._heard_at: dict[str, float] = {}
        self._closed: tuple[Vector, ...] = ()

    def handlers(self) -> Mapping[type, Handler]:
        own: dict[type, Handler] = {
            RobotState: self._on_state,
            FleetUpdate: self._on_fleet,
            Blockage: self._on_blockage,
        }
        return {**self.board.handlers(), **own}

    def _on_state(self, state: RobotState, now: float) -> None:
        self.board.states[state.robot] = state
        self._heard_at[state.robot] = now
        self._limits.setdefault(state.robot, self._layout.robot_limits)
        self._robot_numbers.setdefault(state.robot, len(self._robot_numbers))

    def _on_blockage(self, blockage: Blockage, now: float) -> None:
        self._closed = tuple((*self._layout.points[end], 0.08) for lane in blockage.lanes for end in lane)

    def _on_fleet(self, update: FleetUpdate, now: float) -> None:
        self.board.fleet = update
        self._pods.update((state.pod, state) for state in update.pods)

    def poses(self, now: float) -> dict[str, Pose]:
        """Between its reports a robot is shown rolling on, but only as far as it would need to brake."""
        poses = {}
        for name, state in self.board.states.items():
            if self.board.is_removed(name):
                continue
            braking = state.speed * state.speed / (2 * self._limits[name].acceleration)
            way = min(abs(state.speed) * (now - self._heard_at[name]), braking)
            poses[name] = Pose(
                state.x + way * math.cos(state.theta), state.y + way * math.sin(state.theta), state.theta
            )
        return poses

    def shapes(self, now: float, report: Report) -> Iterator[Shape]:
        poses = self.poses(now)
        yield from self._floor
        if self._closed:
            yield Shape("closed lanes", 0, Form.LINE_LIST, _FAULT, (0.25, 0.0, 0.0), points=self._closed)
        yield from self._pod_shapes(poses)
        for name, pose in poses.items():
            yield from self._robot_shapes(self.board.states[name], pose, self.board.robot(name, now))
        yield from self._station_shapes()
        # A robot that never reported has no place in the picture.
        unseen = [
            line.robot for line in self.board.robots(now) if line.state == Condition.LOST and line.robot not in poses
        ]
        headline = _headline(now, report) + (f"\nlost, place unknown: {', '.join(unseen)}" if unseen else "")
        yield label("figures", 0, headline, self._headline_at, self._headline_height)

    def _pod_shapes(self, poses: Mapping[str, Pose]) -> Iterator[Shape]:
        carried = {self.board.states[name].pod: pose for name, pose in poses.items()}
        side = math.sqrt(2) * self._layout.pod_radius
        for number, pod in enumerate(self._pods.values()):
            if pod.pod in carried:
                position = (*carried[pod.pod][:2], 0.4 + _POD_HEIGHT / 2)
            elif pod.waypoint >= 0:
                position = (*self._layout.points[pod.waypoint], 0.32 + _POD_HEIGHT / 2)
            else:
                continue
            yield Shape("pods", number, Form.CUBE, _POD_COLOURS[pod.status], (side, side, _POD_HEIGHT), position)

    def _robot_shapes(self, state: RobotState, pose: Pose, line: RobotLine) -> Iterator[Shape]:
        number, (x, y, theta) = self._robot_numbers[state.robot], pose
        width = 2 * self._limits[state.robot].radius
        # Hues a golden ratio apart stay distinct, and pure red is left for faults.
        own: Colour = (*colorsys.hsv_to_rgb(0.1 + 0.8 * (0.3 + 0.618 * number) % 0.8, 0.65, 1.0), 1.0)
        colour = _FAULT if line.state == Condition.LOST or state.activity is Activity.ERROR else own
        news = ": ".join(filter(None, (line.state.value, line.why))) if line.state in _NOTEWORTHY else ""
        title = f"{state.robot} {line.battery}".rstrip()
        yield Shape("robots", number, Form.CYLINDER, colour, (width, width, 0.25), (x, y, 0.15))
        yield Shape("headings", number, Form.ARROW, colour, (width, 0.12, 0.12), (x, y, 0.2), theta)
        yield label("robot names", number, f"{title}\n{news}".rstrip(), (x, y, 2.0), 0.6)
        route = self.board.routes.get(state.robot)
        if route and route.session == state.session:
            way = [(x, y, 0.06) for x, y in zip(route.x, route.y)]
            reached, released = (max(0, step - route.first_step) for step in (state.step, route.released))
            yield from _line("released routes", number, own, 0.16, way[reached : released + 1])
            yield from _line("planned routes", number, (*own[:3], 0.6), 0.07, way[max(reached, released) :])

    def _station_shapes(self) -> Iterator[Shape]:
        width = 2.2 * self._layout.pod_radius
        for number, station in enumerate(self._stations):
            x, y = self._layout.points[station.waypoint]
            queue = self.board.queues.get(station.name)
            colour = _PICKING if queue and queue.pod else _IDLE
            text = f"{station.name}\n{len(queue.coming)} coming" if queue else station.name
            yield Shape("stations", number, Form.CUBE, colour, (width, width, 0.04), (x, y, 0.02))
            yield label("station names", number, text, (*self._beside(x, y), 0.5), 0.7)

    def _beside(self, x: float, y: float) -> tuple[float, float]:
        """Towards the nearest edge, clear of the robot that stands there."""
        left, bottom, right, top = self._bounds
        _, dx, dy = min((x - left, -3, 0), (right - x, 3, 0), (y - bottom, 0, -2), (top - y, 0, 2))
        return x + dx, y + dy


def _line(layer: str, number: int, colour: Colour, width: float, points: Sequence[Vector]) -> Iterator[Shape]:
    if len(points) > 1:
        yield Shape(layer, number, Form.LINE_STRIP, colour, (width, 0.0, 0.0), points=tuple(points))


def _headline(now: float, report: Report) -> str:
    minutes, seconds = divmod(int(now), 60)
    return (
        f"{minutes // 60}:{minutes % 60:02}:{seconds:02}   {report.orders_completed} orders done, "
        f"{report.orders_open} open   {report.orders_per_hour:.0f} orders/h\n"
        f"pile-on {report.pile_on:.2f}   pickers {report.picker_utilisation:.0%} busy   {report.distance_m:.0f} m"
    )
