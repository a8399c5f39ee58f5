"""The node that drives the fleet's `cmd_vel` robots."""

from typing import TYPE_CHECKING

from rmfs_ros.nodes.process import run_node

if TYPE_CHECKING:
    from rmfs_ros.nodes.host import Host


def build(host: "Host") -> None:
    from rmfs_ros.nodes.base_hosting import BaseHosting

    BaseHosting(host)


def main() -> int:
    return run_node("base_driver", build)


if __name__ == "__main__":
    raise SystemExit(main())
