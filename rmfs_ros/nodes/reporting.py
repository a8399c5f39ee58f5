"""Publishes the report, and ends the run with it."""

import sys
import time

from rmfs_ros.files.report import format_report, write_report
from rmfs_ros.messages.report import Report
from rmfs_ros.monitoring.scorekeeper import Scorekeeper
from rmfs_ros.nodes.ending import stop_clock_at_end
from rmfs_ros.nodes.host import Host

_PERIOD = 0.25
_LAST_WORDS = 0.7  # wall seconds that final poses and picks get to arrive


class Reporter:
    def __init__(self, host: Host) -> None:
        self._host = host
        self._score = Scorekeeper(host.scenario, host.send)
        self._began = time.monotonic()
        self._ended: float | None = None
        self._is_end = stop_clock_at_end(host)
        host.add(self._score)
        host.every(_PERIOD, self._publish)
        host.at_exit(self._conclude)

    def report(self, now: float) -> Report:
        return self._score.report(now, time.monotonic() - self._began)

    def _publish(self, now: float) -> None:
        report = self.report(now)
        self._host.send(report)
        if self._host.tether and self._score.totals:
            self._host.tether.tell({"report": report})
        if self._is_end(now):
            self._ended = self._ended or time.monotonic()
            if time.monotonic() - self._ended >= _LAST_WORDS:
                totals = self._score.totals
                self._host.status = 1 if totals and totals.settled and self._score.unfillable() else 0

    def _conclude(self, now: float) -> None:
        host, report = self._host, self.report(now)
        host.send(report)
        summary = format_report(report)
        troubles = [f"order {order.order_id} cannot be filled: {order.reason}" for order in self._score.unfillable()]
        if host.tether:
            host.tether.tell({"report": report, "summary": summary, "troubles": troubles})
        else:
            print(summary, flush=True)
            sys.stderr.writelines(f"{trouble}\n" for trouble in troubles)
        if host.run.report:
            write_report(host.run.report, report)
