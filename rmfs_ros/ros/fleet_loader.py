"""Tells a driver node which robots are its own, at the start and when one is added."""

from collections.abc import Callable, Collection
from typing import Any

from rmfs_ros.bringup.node_list import DRIVERS
from rmfs_ros.bringup.parameters import typed
from rmfs_ros.errors import InputError
from rmfs_ros.files.scenario.fleet import FleetFile
from rmfs_ros.messages.robots import Placement, Route
from rmfs_ros.ros.host import Host
from rmfs_ros.settings.fleet import Fleet
from rmfs_ros.warehouse.robots import Robot


def host_robots(host: Host, driver: str, start: Callable[[Robot, Any, Fleet], None]) -> None:
    """Calls start(robot, entry, fleet) once for each robot of this driver.

    Call it before listening to routes, so that a new robot is there for its first.
    """
    if not host.scenario.settings.fleet:
        raise InputError("parameter fleet: this driver needs a fleet file")
    file = FleetFile(host.scenario.settings, real=True)
    hosted = hosted_names(host, file.fleet.robots)
    host.store_writer.claim_robots(hosted)
    started: set[str] = set()

    def consider(name: str) -> None:
        if name in started or (hosted is not None and name not in hosted):
            return
        robot = file.find(name)
        if robot and (entry := file.fleet.robots[name]).driver == driver:
            start(robot, entry, file.fleet)
            started.add(name)

    def on_mention(message: Route | Placement, now: float) -> None:
        try:
            consider(message.robot)
        except InputError as error:
            host.health.complain("cannot take on a robot", str(error))

    for name in list(file.fleet.robots):
        consider(name)
    host.listen(Route, on_mention)
    host.listen(Placement, on_mention)


def robot_finder(host: Host) -> Callable[[str], Robot | None]:
    """Looks up a robot that is to be added. Raises InputError if the file is unsound, or nothing would drive it."""
    scenario = host.scenario
    if not scenario.settings.fleet:
        return scenario.robot_named
    file = FleetFile(scenario.settings, real=True)

    def find(name: str) -> Robot | None:
        if (robot := file.find(name)) is None:
            return None
        if not (robot.simulated or scenario.hardware):
            raise InputError(f"{name} is a real robot, and this run began as a simulation; that takes a restart")
        node = DRIVERS[file.fleet.robots[name].driver]
        if node not in (*host.run.nodes, *host.node.get_node_names()):
            raise InputError(f"{name} needs the node {node}, which this run began without; start it, or restart")
        return robot

    return find


def hosted_names(host: Host, known: Collection[str]) -> set[str] | None:
    """The parameter `hosted_robots`, which shares a driver's robots out among processes. None: all."""
    names = host.node.given("hosted_robots")
    host.node.show({"hosted_robots": names})
    if names is None:
        return None
    if not isinstance(names, list):
        raise InputError(f"parameter hosted_robots: {names!r} is not a list of names, such as [{next(iter(known))}]")
    for name in names:
        if typed("hosted_robots", name, str) not in known:
            raise InputError(f"parameter hosted_robots: the fleet has no robot {name!r}")
    return set(names)
