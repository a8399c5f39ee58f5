"""Tells a warehouse that is stuck from one that is only waiting for orders."""

from rmfs_ros.messages.report import Report
from rmfs_ros.warehouse.scenario import Scenario

STALLED_AFTER = 3600.0


class StallWatch:
    def __init__(self, scenario: Scenario) -> None:
        self._work = (0, 0.0, 0)
        self._worked_at = max((each.placed_at for each in scenario.orders + scenario.deliveries), default=0.0)
        self._lead_time = scenario.settings.replenishment.lead_time if scenario.put_stations else 0.0

    def excuse(self, now: float) -> None:
        """Standing still was right until now: orders were held, or came after the start and waited for their time."""
        self._worked_at = max(self._worked_at, now)

    def is_stalled(self, report: Report, now: float, after: float = STALLED_AFTER) -> bool:
        """Whether, with no order still to come, no robot has moved and nothing was picked or ordered for so long."""
        work = (report.items_picked, report.distance_m, report.orders_open)
        if work != self._work:
            self._work, self._worked_at = work, max(self._worked_at, now)
        return now - self._worked_at > after + self._lead_time
