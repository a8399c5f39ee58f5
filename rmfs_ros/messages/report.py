"""The figures of a run."""

from typing import NamedTuple


class Report(NamedTuple):
    orders_completed: int
    orders_open: int
    items_picked: int
    makespan_s: float
    orders_per_hour: float
    pod_station_visits: int
    visits_per_order: float
    pile_on: float
    distance_m: float
    distance_per_order_m: float
    turnover_mean_s: float
    backlog_time_mean_s: float
    station_time_mean_s: float
    backlog_time_max_s: float
    picker_utilisation: float
    periods: int
    solve_first_s: float
    solve_later_s: float
    wall_s: float
    totes_per_order: float = 0.0
    packing_peak: int = 0
    robot_utilisation: float = 0.0
    turnover_p50_s: float = 0.0
    turnover_p95_s: float = 0.0
    orders_late: int = 0
