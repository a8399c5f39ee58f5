"""The node that keeps the score, shows the floor and ends the run."""

from typing import TYPE_CHECKING

from rmfs_ros.ros.process import run_node

if TYPE_CHECKING:
    from rmfs_ros.ros.host import Host


def build(host: "Host") -> None:
    from rmfs_ros.ros.monitor.map_publisher import publish_map
    from rmfs_ros.ros.monitor.marker_publisher import MarkerPublisher
    from rmfs_ros.ros.monitor.report_publisher import ReportPublisher

    MarkerPublisher(host, ReportPublisher(host).report)
    publish_map(host)


def main() -> int:
    return run_node("monitor", build)


if __name__ == "__main__":
    raise SystemExit(main())
