"""Publishes how each robot, station and closed zone is doing, and every standstill, on /diagnostics."""

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue

from rmfs_ros.monitoring.board import Board, Condition, RobotLine, StationLine, ZoneLine
from rmfs_ros.monitoring.standstill import Standstill, StandstillWatch
from rmfs_ros.ros.health import DIAGNOSTICS, status_name
from rmfs_ros.ros.host import Host

Line = RobotLine | StationLine | ZoneLine

_PERIOD = 1.0
_LEVELS = {
    Condition.LOST: DiagnosticStatus.ERROR,
    Condition.UNKNOWN: DiagnosticStatus.STALE,
    Condition.STOPPED: DiagnosticStatus.WARN,
    Condition.HINDERED: DiagnosticStatus.WARN,
    Condition.NOT_CLEAR: DiagnosticStatus.WARN,
}


def publish_diagnostics(host: Host, board: Board) -> None:
    publisher = host.node.create_publisher(DiagnosticArray, DIAGNOSTICS, 10)
    watch = StandstillWatch(host.scenario, board, host.run.speed)
    for kind, handler in watch.handlers().items():
        host.listen(kind, handler)

    def publish(now: float) -> None:
        standstills = watch.look(now)
        if publisher.get_subscription_count():
            lines: list[Line] = [*board.robots(now), *board.stations(), *board.closed_zones(now)]
            array = DiagnosticArray(status=[*map(_status, lines), _standstill_status(standstills)])
            array.header.stamp = host.stamp(now)
            publisher.publish(array)

    host.every(_PERIOD, publish)


def _standstill_status(standstills: list[Standstill]) -> DiagnosticStatus:
    """One status for all, which is always there, so that an aggregator sees a standstill end."""
    return DiagnosticStatus(
        level=DiagnosticStatus.ERROR if standstills else DiagnosticStatus.OK,
        name=status_name("standstill"),
        message=" ".join(each.text for each in standstills) or "none",
        hardware_id="rmfs_ros",
        values=[KeyValue(key=f"{each.kind} {each.subject}".strip(), value=each.text) for each in standstills],
    )


def _status(line: Line) -> DiagnosticStatus:
    values = {**line._asdict(), "state": line.state.value}
    return DiagnosticStatus(
        level=_LEVELS.get(line.state, DiagnosticStatus.OK),
        name=status_name(f"{line._fields[0]} {line[0]}"),
        message=": ".join(filter(None, (line.state.value, values.get("why")))),
        hardware_id=line[0],
        values=[KeyValue(key=key, value=str(value)) for key, value in values.items()],
    )
