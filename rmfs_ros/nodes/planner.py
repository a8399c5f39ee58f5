"""The node that assigns orders and pods to stations."""

from typing import TYPE_CHECKING

from rmfs_ros.ros.process import run_node

if TYPE_CHECKING:
    from rmfs_ros.ros.host import Host


def build(host: "Host") -> None:
    from rmfs_ros.assignment.planner import Planner

    host.add(Planner(host.scenario, host.send, host.defer, live=True))


def main() -> int:
    return run_node("planner", build)


if __name__ == "__main__":
    raise SystemExit(main())
