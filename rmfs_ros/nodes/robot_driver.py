"""The node that simulates robots and keeps the time."""

from typing import TYPE_CHECKING

from rmfs_ros.ros.process import run_node

if TYPE_CHECKING:
    from rmfs_ros.ros.host import Host


def build(host: "Host") -> None:
    from rmfs_ros.ros.sim.fleet import host_simulation

    host_simulation(host)


def main() -> int:
    return run_node("robot_driver", build)


if __name__ == "__main__":
    raise SystemExit(main())
