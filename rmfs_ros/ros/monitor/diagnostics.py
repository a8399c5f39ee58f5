"""Publishes how each robot and station is doing on /diagnostics."""

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue

from rmfs_ros.monitoring.board import Board, Condition, RobotLine, StationLine
from rmfs_ros.ros.health import DIAGNOSTICS, status_name
from rmfs_ros.ros.host import Host

_PERIOD = 1.0
_LEVELS = {
    Condition.LOST: DiagnosticStatus.ERROR,
    Condition.UNKNOWN: DiagnosticStatus.STALE,
    Condition.STOPPED: DiagnosticStatus.WARN,
    Condition.HINDERED: DiagnosticStatus.WARN,
}


def publish_diagnostics(host: Host, board: Board) -> None:
    publisher = host.node.create_publisher(DiagnosticArray, DIAGNOSTICS, 10)

    def publish(now: float) -> None:
        if publisher.get_subscription_count():
            array = DiagnosticArray(status=[*map(_status, board.robots(now)), *map(_status, board.stations())])
            array.header.stamp = host.stamp(now)
            publisher.publish(array)

    host.every(_PERIOD, publish)


def _status(line: RobotLine | StationLine) -> DiagnosticStatus:
    values = {**line._asdict(), "state": line.state.value}
    return DiagnosticStatus(
        level=_LEVELS.get(line.state, DiagnosticStatus.OK),
        name=status_name(f"{line._fields[0]} {line[0]}"),
        message=": ".join(filter(None, (line.state.value, values.get("why")))),
        hardware_id=line[0],
        values=[KeyValue(key=key, value=str(value)) for key, value in values.items()],
    )
