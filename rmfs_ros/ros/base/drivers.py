"""Runs the drivers of a fleet's bases in one node."""

import time
from typing import Any

from rmfs_ros.drivers.base.driver import PERIOD
from rmfs_ros.messages.robots import ROUTE_TIMEOUT, Placement, Route
from rmfs_ros.ros.base.interface import BaseInterface, brake
from rmfs_ros.ros.fleet_loader import host_robots
from rmfs_ros.ros.host import Host
from rmfs_ros.settings.fleet import BaseMember
from rmfs_ros.warehouse.robots import Robot


class BaseDrivers:
    def __init__(self, host: Host) -> None:
        self._host = host
        self._links: dict[str, BaseInterface] = {}
        self._began = time.monotonic()
        host_robots(host, "cmd_vel", self._start)
        host.listen(Route, self._on_route)
        host.listen(Placement, self._on_placement)
        host.every(PERIOD, self._control)
        host.every(1.0, self._diagnose)
        host.at_exit(lambda now: brake(list(self._links.values()), now))

    def _start(self, robot: Robot, entry: BaseMember, fleet: Any) -> None:
        host = self._host
        if entry.at is not None and entry.origin is None and not entry.localised:
            entry = entry.model_copy(update={"origin": (*host.scenario.layout.points[robot.waypoint], robot.heading)})
        self._links[robot.name] = BaseInterface(
            host.node, robot, entry, host.send, host.health.complain, host.journal, host.clock.now
        )

    def _on_route(self, route: Route, now: float) -> None:
        if link := self._links.get(route.robot):
            link.driver.follow(route, now)

    def _on_placement(self, placement: Placement, now: float) -> None:
        if link := self._links.get(placement.robot):
            link.driver.place(placement)

    def _control(self, now: float) -> None:
        for link in self._links.values():
            link.control(now)

    def _diagnose(self, now: float) -> None:
        for name, link in self._links.items():
            if time.monotonic() - self._began > ROUTE_TIMEOUT and (trouble := link.driver.trouble(now)):
                self._host.health.complain(f"robot {name} ({link.topics.pose})", trouble[1])
