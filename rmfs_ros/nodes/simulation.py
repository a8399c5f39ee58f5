"""The simulated fleet in a node, with its trace."""

from typing import Any

from rmfs_ros.bringup.parameters import typed
from rmfs_ros.errors import InputError
from rmfs_ros.files.trace import TraceWriter
from rmfs_ros.messages.stations import PickDone
from rmfs_ros.nodes.ending import stop_clock_at_end
from rmfs_ros.nodes.host import Host
from rmfs_ros.nodes.process import read_parameter
from rmfs_ros.nodes.timekeeper import Timekeeper
from rmfs_ros.sim.fleet import SimulatedFleet
from rmfs_ros.warehouse.robots import Robot


def host_simulation(host: Host) -> None:
    names = read_parameter(host.node, "hosted_robots", "Names of the robots in this process; unset: all.")
    follows = read_parameter(host.node, "follow_clock", "Another driver publishes /clock; unset: this one does.")
    robots = _named(names, host.scenario.robots)
    if host.run.trace and len(robots) < len(host.scenario.robots):
        raise InputError("parameter trace: a trace needs all robots in one process, so leave hosted_robots unset")
    if follows is None or not typed("follow_clock", follows, bool):
        Timekeeper(host)
    trace = TraceWriter(host.run.trace, host.scenario) if host.run.trace else None
    fleet = SimulatedFleet(host.scenario, host.send, robots, trace)
    host.add(fleet)
    if trace:
        host.listen(PickDone, trace.pick)
    stop_clock_at_end(host)

    def report_last_poses(now: float) -> None:
        if host.clock.stopped:
            host.repeat_standing()

    def close(now: float) -> None:
        fleet.finish(now)
        if trace:
            trace.close()

    host.every(0.1, report_last_poses)
    host.at_exit(close)


def _named(names: Any, fleet: tuple[Robot, ...]) -> list[Robot]:
    if names is None:
        return list(fleet)
    known = {robot.name: robot for robot in fleet}
    if not isinstance(names, list):
        raise InputError(f"parameter hosted_robots: {names!r} is not a list of names, such as [{fleet[0].name}]")
    for name in names:
        if typed("hosted_robots", name, str) not in known:
            raise InputError(f"parameter hosted_robots: the fleet has no robot {name!r}")
    return [robot for robot in fleet if robot.name in names]
