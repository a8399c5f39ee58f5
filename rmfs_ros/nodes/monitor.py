"""The node that keeps the score, shows the floor and ends the run."""

from typing import TYPE_CHECKING

from rmfs_ros.nodes.process import run_node

if TYPE_CHECKING:
    from rmfs_ros.nodes.host import Host


def build(host: "Host") -> None:
    from rmfs_ros.nodes.reporting import Reporter
    from rmfs_ros.nodes.viewing import Viewer

    Viewer(host, Reporter(host).report)


def main() -> int:
    return run_node("monitor", build)


if __name__ == "__main__":
    raise SystemExit(main())
