"""When a run ends. The simulator and the monitor both stop their clocks there, so trace and report agree."""

from collections.abc import Callable

from rmfs_ros.messages.orders import OrderTotals
from rmfs_ros.nodes.host import Host


def stop_clock_at_end(host: Host) -> Callable[[float], bool]:
    """Gives a test of whether `now` is the end."""
    clock = host.clock
    until = clock.stop_at = host.scenario.settings.until or clock.stop_at
    settled = False

    def on_totals(totals: OrderTotals, now: float) -> None:
        nonlocal settled
        if totals.settled != settled and now < clock.stop_at:
            settled = totals.settled
            clock.stop_at = min(until, max(now, totals.last_handled_at)) if settled else until

    if host.run.exit_when_done:
        host.listen(OrderTotals, on_totals)
    return lambda now: now >= clock.stop_at
