"""When a run ends. The simulator and the monitor both stop their clocks there, so trace and report agree."""

import math

from rmfs_ros.messages.orders import OrderTotals
from rmfs_ros.ros.host import Host


def stop_clock_at_end(host: Host) -> None:
    clock = host.clock
    clock.stop_at = host.scenario.settings.until or math.inf

    def on_totals(totals: OrderTotals, now: float) -> None:
        if totals.settled:
            clock.stop_at = now

    if host.run.exit_when_done:
        host.listen(OrderTotals, on_totals)
