"""The simulated fleet in a node, with its trace."""

from itertools import chain

from rmfs_ros.bringup.parameters import typed
from rmfs_ros.errors import InputError
from rmfs_ros.files.results.trace import TraceWriter
from rmfs_ros.messages.stations import PickDone
from rmfs_ros.ros.fleet_loader import hosted_names, robot_finder
from rmfs_ros.ros.host import Host
from rmfs_ros.ros.sim.clock_publisher import ClockPublisher
from rmfs_ros.ros.stop_condition import stop_clock_at_end
from rmfs_ros.sim.fleet import SimulatedFleet, first_tick
from rmfs_ros.sim.saving import stored_until
from rmfs_ros.store.export import stored_moves


def host_simulation(host: Host) -> None:
    simulated = {robot.name: robot for robot in host.scenario.robots if robot.simulated}
    names = hosted_names(host, [robot.name for robot in host.scenario.robots])
    follows = typed("follow_clock", host.node.given("follow_clock") or False, bool)
    host.node.show({"follow_clock": follows})
    robots = [robot for name, robot in simulated.items() if names is None or name in names]
    if host.run.trace and len(robots) < len(host.scenario.robots):
        raise InputError("parameter trace: a trace needs all robots in one process, so leave hosted_robots unset")
    host.store_writer.claim_robots(names)
    if not host.scenario.hardware and not follows:
        ClockPublisher(host)
    trace = (
        TraceWriter(host.run.trace, host.scenario, first_tick(stored_until(host.journal))) if host.run.trace else None
    )
    find_robot = robot_finder(host) if names is None else lambda name: None
    fleet = SimulatedFleet(host.scenario, host.send, robots, trace, find_robot, host.journal)
    host.add(fleet)
    if trace:
        host.listen(PickDone, trace.pick)
        host.store_writer.before_commit.append(trace.flush)
        _add_stored_picks(host, trace)
    stop_clock_at_end(host)

    def report_last_poses(now: float) -> None:
        if host.clock.stopped:
            host.repeat_standing()

    def close(now: float) -> None:
        fleet.finish(now)
        if trace:
            _add_stored_picks(host, trace)
            trace.flush()

    host.every(0.1, report_last_poses)
    host.at_exit(close)


def _add_stored_picks(host: Host, trace: TraceWriter) -> None:
    """Those that were booked while this node was not listening."""
    for done in chain(stored_moves(host.journal, "picks"), stored_moves(host.journal, "restocks")):
        trace.pick(done, host.clock.now())
