"""The node that owns routes and right of way."""

import time
from typing import TYPE_CHECKING

from rmfs_ros.ros.process import run_node

if TYPE_CHECKING:
    from rmfs_ros.ros.host import Host


def build(host: "Host") -> None:
    from rmfs_ros.ros.fleet_loader import robot_finder
    from rmfs_ros.traffic.path_planner import PathPlanner
    from rmfs_ros.traffic.warm_up import warm_up

    warm_up(host.scenario)
    silent_after = host.scenario.settings.traffic.silent_after * host.run.speed
    host.add(PathPlanner(host.scenario, host.send, time.time_ns(), silent_after, robot_finder(host), host.journal))


def main() -> int:
    return run_node("path_planner", build)


if __name__ == "__main__":
    raise SystemExit(main())
