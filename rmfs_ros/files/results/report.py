"""A run's report, as JSON and for the terminal."""

import json
from collections.abc import Sequence
from pathlib import Path

from rmfs_ros.errors import InputError
from rmfs_ros.messages.report import Report


def check_report_path(path: Path | str) -> None:
    """Before a run, so that a wrong path does not cost its result."""
    path = Path(path)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        existed = path.exists()
        path.open("a").close()
        if not existed:
            path.unlink()
    except OSError as error:
        raise InputError(f"{path}: cannot write the report here: {error.strerror}") from error


def write_report(path: Path | str, report: Report) -> None:
    check_report_path(path)
    figures = {name: round(value, 4) for name, value in report._asdict().items()}
    Path(path).write_text(json.dumps(figures, indent=2) + "\n", encoding="utf-8")


def format_report(report: Report, late_orders: Sequence[str] = ()) -> str:
    r = report
    unnamed = f" and {r.orders_late - len(late_orders)} more" if 0 < len(late_orders) < r.orders_late else ""
    rows = {
        "Orders": f"{r.orders_completed} completed, {r.orders_open} open; {r.items_picked} items picked",
        "Late": r.orders_late and f"{r.orders_late}: {', '.join(late_orders)}{unnamed}".removesuffix(": "),
        "Makespan": f"{r.makespan_s:.0f} s; {r.orders_per_hour:.1f} orders an hour; "
        f"pickers busy {r.picker_utilisation:.0%}, robots {r.robot_utilisation:.0%}",
        "Pod visits": f"{r.pod_station_visits}; {r.visits_per_order:.2f} an order; pile-on {r.pile_on:.2f}",
        "Packing": f"{r.totes_per_order:.2f} totes an order; at most {r.packing_peak} split orders open at once",
        "Distance": f"{r.distance_m:.0f} m; {r.distance_per_order_m:.1f} m an order",
        "Turn-over": f"{r.turnover_mean_s:.0f} s: {r.backlog_time_mean_s:.0f} s in the backlog "
        f"(longest {r.backlog_time_max_s:.0f} s), {r.station_time_mean_s:.0f} s at stations; "
        f"95% within {r.turnover_p95_s:.0f} s",
        "Solver": f"{r.periods} periods; first {r.solve_first_s:.2f} s, the others {r.solve_later_s:.2f} s together",
        "Wall time": f"{r.wall_s:.1f} s",
    }
    return "\n".join(f"{name:<12}{text}" for name, text in rows.items() if text)
