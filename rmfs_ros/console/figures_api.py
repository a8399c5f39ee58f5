"""The report so far, and the same for Prometheus."""

from collections import Counter
from collections.abc import Iterator

from fastapi import APIRouter, Response
from prometheus_client import CollectorRegistry, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from prometheus_client.registry import Collector

from rmfs_ros.console.live import LiveModel
from rmfs_ros.console.port import UnavailableError
from rmfs_ros.messages.report import Report
from rmfs_ros.monitoring.board import Condition


class _Metrics(Collector):
    """A silent node's figures are left out rather than repeated."""

    def __init__(self, live: LiveModel) -> None:
        self._live = live

    def collect(self) -> Iterator[Metric]:
        view = self._live.view
        yield GaugeMetricFamily("rmfs_clock_seconds", "The run's clock.", view.t)
        yield _gauges("rmfs_node_up", "node", "1 if it is heard.", {n: n not in view.stale for n in self._live.nodes})
        if (totals := view.totals) and "order_manager" not in view.stale:
            yield CounterMetricFamily("rmfs_orders_completed", "Orders completed.", totals.completed)
            yield CounterMetricFamily("rmfs_orders_cancelled", "Orders cancelled.", totals.cancelled)
            yield CounterMetricFamily("rmfs_items_picked", "Units picked.", totals.items_picked)
            yield GaugeMetricFamily("rmfs_orders_open", "Orders that have not ended.", totals.open)
            yield GaugeMetricFamily("rmfs_orders_backlog", "Orders with units for no station yet.", totals.backlog)
            yield GaugeMetricFamily("rmfs_orders_waiting_for_stock", "Orders short of stock.", totals.waiting_for_stock)
            yield GaugeMetricFamily("rmfs_orders_held", "Orders that are held.", totals.held)
            yield GaugeMetricFamily("rmfs_orders_late", "Orders completed or open past their due time.", totals.late)
            yield GaugeMetricFamily("rmfs_orders_overdue", "Open orders past their due time.", totals.overdue)
            yield GaugeMetricFamily("rmfs_orders_at_risk", "Open orders that may end late.", totals.at_risk)
        if (report := view.report) and "monitor" not in view.stale:
            yield from _report_metrics(report)
        if "path_planner" not in view.stale:
            states = Counter(robot["state"] for robot in view.robots.values())
            yield _gauges("rmfs_robots", "state", "Robots.", {each.value: states[each.value] for each in Condition})
            charges = {name: robot["battery"] for name, robot in view.robots.items() if robot["battery"] is not None}
            yield _gauges("rmfs_robot_battery_ratio", "robot", "Charge, from 0 to 1.", charges)


def _report_metrics(report: Report) -> Iterator[Metric]:
    solving = report.solve_first_s + report.solve_later_s
    yield CounterMetricFamily("rmfs_pod_station_visits", "Pods at a pick position.", report.pod_station_visits)
    yield CounterMetricFamily("rmfs_distance_meters", "Driven by all robots.", report.distance_m)
    yield CounterMetricFamily("rmfs_planner_periods", "Decisions of the planner.", report.periods)
    yield CounterMetricFamily("rmfs_planner_solve_seconds", "Time that they took.", solving)
    yield GaugeMetricFamily("rmfs_orders_per_hour", "Over the whole run.", report.orders_per_hour)
    yield GaugeMetricFamily("rmfs_pile_on", "Units picked per visit.", report.pile_on)
    yield GaugeMetricFamily("rmfs_picker_utilisation_ratio", "Over the whole run.", report.picker_utilisation)
    yield GaugeMetricFamily("rmfs_turnover_mean_seconds", "From an order's arrival to its end.", report.turnover_mean_s)


def _gauges(name: str, label: str, description: str, values: dict[str, float]) -> Metric:
    family = GaugeMetricFamily(name, description, labels=[label])
    for key, value in values.items():
        family.add_metric([key], float(value))
    return family


def figure_routes(live: LiveModel) -> APIRouter:
    router = APIRouter(tags=["figures"])
    registry = CollectorRegistry()
    registry.register(_Metrics(live))

    @router.get("/api/report")
    async def get_report() -> dict[str, int | float]:
        """The report so far, as `--report` writes it."""
        view = live.view
        if view.report is None or "monitor" in view.stale:
            raise UnavailableError("the monitor, which keeps the report, is silent")
        return view.report._asdict()

    @router.get("/metrics", response_class=Response)
    async def get_metrics() -> Response:
        """In Prometheus's text format."""
        return Response(generate_latest(registry), media_type="text/plain; version=0.0.4; charset=utf-8")

    return router
