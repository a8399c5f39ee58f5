"""Which stations, robots and pods can be used, with what is blocked, lost or broken."""

import numpy as np

from rmfs_ros.messages.robots import NOWHERE
from rmfs_ros.messages.tasks import PodState
from rmfs_ros.roads.reach import Reach
from rmfs_ros.roads.travel import TravelTimes
from rmfs_ros.tasks.docks import Dock
from rmfs_ros.tasks.fleet import Fleet, Worker

# A pod that so many robots could not lift is jammed, and a robot that fails at so many pods in a row is broken.
LIFT_FAILURES = 2


def review(fleet: Fleet, docks: list[Dock], travel: TravelTimes, reach: Reach) -> set[str]:
    """Marks docks and workers, calls off fetches that are of no use, and returns the pods that cannot be used."""
    for dock in docks:
        dock.reachable = dock.name in reach.stations
    for worker in fleet.workers.values():
        worker.stuck = not worker.lost and not _has_a_way(worker, docks, travel, reach)
    presented = {dock.presenter.pod for dock in docks if dock.presenter}
    working = {worker.name for worker in fleet.workers.values() if worker.mobile and worker.in_service}

    def usable(pod: PodState) -> bool:
        robot = fleet.workers.get(pod.robot)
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


def _has_a_way(worker: Worker, docks: list[Dock], travel: TravelTimes, reach: Reach) -> bool:
    for dock in docks:
        if worker.station == dock.name and worker.busy and not dock.reachable:
            return False
        if worker.waypoint in dock.station.queue:
            return dock.reachable
    if worker.busy:  # the path planner will say if it is cut off
        return True
    if not worker.pod:
        return bool(reach.can_join[worker.waypoint])
    return bool(np.isfinite(travel.from_waypoint(worker.waypoint, loaded=True)[reach.places]).any())
