"""Which stations, robots and pods can be used, with what is blocked, lost or broken."""

import numpy as np

from rmfs_ros.messages.robots import NOWHERE
from rmfs_ros.messages.tasks import PodState
from rmfs_ros.roads.reach import Reach
from rmfs_ros.roads.travel import TravelTimes
from rmfs_ros.tasks.fleet import Fleet, TaskRobot
from rmfs_ros.tasks.stations import TaskStation

# A pod that so many robots could not lift is jammed, and a robot that fails at so many pods in a row is broken.
LIFT_FAILURES = 2
LIFT_RETRY_AFTER = 120.0  # seconds, after which both are tried again


def forget_failed_lifts(fleet: Fleet) -> None:
    """One more failure takes a broken robot out of service again."""
    fleet.failed_by.clear()
    for robot in fleet.robots.values():
        if robot.broken:
            robot.in_service, robot.broken = True, False


def review(fleet: Fleet, stations: list[TaskStation], travel: TravelTimes, reach: Reach) -> set[str]:
    """Marks stations and robots, calls off fetches that are of no use, and returns the pods that cannot be used."""
    for station in stations:
        station.reachable = station.name in reach.stations
        station.blocked = set(travel.blockage.waypoints) - station.zone
    kept_clear = set(travel.blockage.kept_clear)
    for robot in fleet.robots.values():
        if robot.resting and robot.place in kept_clear:
            fleet.drop_goal(robot)
        robot.stuck = not robot.lost and not _has_a_way(robot, stations, travel, reach)
    presented = {station.presenter.pod for station in stations if station.presenter}
    working = {robot.name for robot in fleet.robots.values() if robot.mobile and robot.in_service}

    def usable(pod: PodState) -> bool:
        robot = fleet.robots.get(pod.robot)
        if robot and robot.pod == pod.pod:
            return robot.mobile or pod.pod in presented
        failed_by = fleet.failed_by.get(pod.pod)
        jammed = failed_by and (len(failed_by) >= LIFT_FAILURES or failed_by >= working)
        if pod.waypoint != NOWHERE and reach.places[pod.waypoint] and not jammed:
            return True
        if robot:
            fleet.drop_goal(robot)
        return False

    return {pod.pod for pod in fleet.pods.values() if not usable(pod)}


def _has_a_way(robot: TaskRobot, stations: list[TaskStation], travel: TravelTimes, reach: Reach) -> bool:
    for station in stations:
        if robot.station == station.name and robot.busy and not station.reachable:
            return False
        if robot.waypoint in station.station.queue:
            return station.reachable
    if robot.busy:  # the path planner will say if it is cut off
        return True
    if not robot.pod:
        return bool(reach.can_join[robot.waypoint])
    return bool(np.isfinite(travel.from_waypoint(robot.waypoint, loaded=True)[reach.places]).any())
