"""The node that drives the fleet's `cmd_vel` robots."""

from typing import TYPE_CHECKING

from rmfs_ros.ros.process import run_node

if TYPE_CHECKING:
    from rmfs_ros.ros.host import Host


def build(host: "Host") -> None:
    from rmfs_ros.ros.base.drivers import BaseDrivers

    BaseDrivers(host)


def main() -> int:
    return run_node("base_driver", build)


if __name__ == "__main__":
    raise SystemExit(main())
