"""Keeps malformed messages from controllers: numbers that are none, and ids that the warehouse does not have."""

import math
from collections.abc import Callable, Container, Iterable
from typing import Any, get_args, get_origin, get_type_hints

from rmfs_ros.controller import Message
from rmfs_ros.messages.robots import NOWHERE, UNKNOWN_POD, Placement, Progress, RobotState, Route
from rmfs_ros.messages.stock import PodChanges
from rmfs_ros.messages.tasks import FleetUpdate
from rmfs_ros.ros.topics import SERVICES
from rmfs_ros.warehouse.scenario import Scenario

Check = Callable[[Any], None]


class MalformedError(ValueError):
    pass


class MessageValidator:
    """What a field may hold follows from its name and type, so new messages are screened with no change here."""

    def __init__(self, scenario: Scenario, added_pods: Iterable[str] = ()) -> None:
        layout = scenario.layout
        self._robots = {robot.name for robot in scenario.robots}
        self._pods = {*scenario.pods, *added_pods, UNKNOWN_POD}
        self._ids: dict[str, Container[Any]] = {
            **dict.fromkeys(("pod", "coming"), self._pods),
            "station": {station.name for station in layout.all_stations},
            **dict.fromkeys(("waypoint", "stops_at"), range(NOWHERE, len(layout.points))),
            **dict.fromkeys(("waypoints", "tail", "head"), range(len(layout.points))),
        }
        self._checks: dict[type, list[tuple[int, Check]]] = {}

    def check(self, message: Message) -> None:
        kind = type(message)
        if kind is FleetUpdate:  # it may overtake the PodChanges that tell of a new pod
            self._pods.update(state.pod for state in message.pods if state.pod)
        if kind not in self._checks:
            fields = list(enumerate(get_type_hints(kind).items()))
            if kind in SERVICES:  # a request gives names, and its controller says which it does not know
                fields = [(at, field) for at, field in fields if field[1] is not str]
            self._checks[kind] = [(at, check) for at, field in fields if (check := self._check_for(*field, at == 0))]
        for at, check in self._checks[kind]:
            check(message[at])
        if kind is Route and not len(message.waypoints) == len(message.x) == len(message.y):
            raise MalformedError("waypoints, x and y differ in length")
        if kind is RobotState and message.robot not in self._robots:
            raise MalformedError(f"unknown robot {message.robot!r:.80}")
        self.learn(message)

    def learn(self, message: Message) -> None:
        """Robots and pods are added while running, and their owners' messages say which there are."""
        if type(message) in (Route, Placement, Progress):
            self._robots.add(message.robot)
        elif type(message) is PodChanges:
            self._pods.update(change.name for change in message.changes)

    def _check_for(self, name: str, kind: Any, is_key: bool) -> Check | None:
        """A message's first field says whom it is about; other ids may be empty."""
        if get_origin(kind) is tuple:
            item = get_args(kind)[0]
            inner = self._check_for(name, item, True)
            return None if inner is None else _each(inner, item)
        if hasattr(kind, "_fields"):
            return self.check
        if kind is float:
            return _number(name)
        if name == "robot" and is_key:
            return _named
        return _known(name, self._ids[name], is_key) if name in self._ids else None


def _each(inner: Check, item: type) -> Check:
    """A route has hundreds of numbers. Ids that are numbers form a range, and no sum with inf or nan is finite."""

    def check(values: tuple[Any, ...]) -> None:
        if item is int and values:
            values = min(values), max(values)
        elif item is float and math.isfinite(sum(values)):
            return
        for value in values:
            inner(value)

    return check


def _named(robot: str) -> None:
    if not robot:
        raise MalformedError("unknown robot ''")


def _number(name: str) -> Check:
    def check(value: float) -> None:
        if not math.isfinite(value) and (name, value) != ("due_at", math.inf):
            raise MalformedError(f"{name} is {value}")

    return check


def _known(name: str, ids: Container[Any], is_key: bool) -> Check:
    def check(value: Any) -> None:
        if value not in ids and (is_key or value != ""):
            raise MalformedError(f"unknown {name} {value!r:.80}")

    return check
