"""The node that takes the pickers' answers."""

from typing import TYPE_CHECKING

from rmfs_ros.ros.process import run_node

if TYPE_CHECKING:
    from rmfs_ros.ros.host import Host


def build(host: "Host") -> None:
    from rmfs_ros.stations.picking import Picking

    host.add(Picking(host.scenario, host.send, host.journal))


def main() -> int:
    return run_node("station", build)


if __name__ == "__main__":
    raise SystemExit(main())
