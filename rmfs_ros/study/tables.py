"""The study as CSV files and Markdown tables."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path

from rmfs_ros.files.tables.csv_writer import write_csv
from rmfs_ros.messages.report import Report
from rmfs_ros.study.plan import LARGE_PREFILTER, PACKING_CAPACITY, PLAIN, WAITING, Instance, Variant
from rmfs_ros.study.summary import Group, Summary

Column = tuple[str, Callable[[Group], str]]
_COMPARED = ("visits_per_order", "distance_per_order_m", "pile_on", "orders_per_hour", "turnover_mean_s")


def write_csv_files(folder: Path, summary: Summary) -> None:
    with (folder / "runs.csv").open("w", encoding="utf-8", newline="") as file:
        runs = (
            (*run.instance, *run.variant, run.seed, failure, *(_number(figures.get(name)) for name in Report._fields))
            for run, figures, failure in summary.outcomes
        )
        write_csv(file, (*Instance._fields, *Variant._fields, "seed", "failure", *Report._fields), runs)
    with (folder / "summary.csv").open("w", encoding="utf-8", newline="") as file:
        means = (
            (
                *(group.orders, *group.variant, len(group.finished), group.failed),
                *(_number(group.mean(name)) for name in Report._fields),
                *(_number(summary.relative(group, name, base)) for base in (WAITING, PLAIN) for name in _COMPARED),
            )
            for group in summary.groups
        )
        relative = (f"{name}_{to}" for to in ("relative", "relative_to_plain") for name in _COMPARED)
        write_csv(file, ("orders", *Variant._fields, "runs", "failed", *Report._fields, *relative), means)


def format_tables(summary: Summary) -> str:
    return "\n\n".join(table for table in _tables(summary) if table) + "\n"


def _tables(summary: Summary) -> Iterator[str]:
    def compared(title: str, figure: str, digits: int) -> Column:
        def cell(group: Group) -> str:
            ratios = (summary.relative(group, figure, baseline) for baseline in (PLAIN, WAITING))
            return _with_change(group.mean(figure), digits, *ratios)

        return title, cell

    figures = (
        compared("Visits/order", "visits_per_order", 2),
        compared("Metres/order", "distance_per_order_m", 1),
        compared("Pile-on", "pile_on", 2),
        compared("Orders/h", "orders_per_hour", 0),
    )
    times: tuple[Column, ...] = (
        ("In backlog, s", lambda group: _shown(group.mean("backlog_time_mean_s"), ".0f")),
        ("At station, s", lambda group: _shown(group.mean("station_time_mean_s"), ".0f")),
        ("First period, s", lambda group: _shown(group.mean("solve_first_s"), ".2f")),
    )
    solving: tuple[Column, ...] = (
        ("Later periods, s/order", lambda group: _shown(group.mean("solve_later_s") / group.orders, ".4f")),
        ("Of simulated time", lambda group: _shown(group.mean("solve_later_s") / group.mean("makespan_s"), ".3%")),
    )
    count: Column = ("n", lambda group: str(group.variant.prefilter))
    main = summary.part("main")
    yield _table("Methods (in brackets: against plain sequential, then against sequential)", main, figures)
    yield _table("Turn-over and computing time", main, (*times, *solving))
    yield _table(f"Packing capacity {PACKING_CAPACITY}", summary.part("packing"), figures)
    yield _table("Prefilter of n orders", summary.part("prefilter"), (count, figures[0], *solving))
    yield _table(f"Large instances, prefilter {LARGE_PREFILTER}", summary.part("large"), (*figures, solving[1]))
    yield _objectives("Against the paper's objective", summary)
    yield _objectives("Against the paper's objective, 100 SKUs", summary.only(skus=100))
    if failed := [f"- {run.name}: {' '.join(failure.split())}" for run, _, failure in summary.outcomes if failure]:
        yield "\n".join(["## Failed runs, left out of every mean", "", *failed])


def _objectives(title: str, summary: Summary) -> str:
    def compared(name: str, figure: str, digits: int) -> Column:
        def cell(group: Group) -> str:
            paper = summary.counterpart(group, group.variant._replace(objective="paper"))
            return _with_change(group.mean(figure), digits, group.ratio(figure, paper))

        return name, cell

    groups = [group for group in summary.part("main") if group.variant.objective not in (None, "paper")]
    busy: Column = ("Pickers busy", lambda group: _shown(group.mean("picker_utilisation"), ".0%"))
    columns = (compared("Visits/order", "visits_per_order", 2), compared("Orders/h", "orders_per_hour", 0), busy)
    return _table(title, groups, columns)


def _table(title: str, groups: Sequence[Group], columns: Iterable[Column]) -> str:
    if not groups:
        return ""
    shown: list[Column] = [
        ("Orders", lambda group: str(group.orders)),
        ("Method", lambda group: group.variant.label),
        *columns,
        ("Runs", lambda group: f"{len(group.finished)}" + (f", {group.failed} failed" if group.failed else "")),
    ]
    rows = [[name for name, _ in shown], *([cell(group) for _, cell in shown] for group in groups)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    rows.insert(1, ["-" * width for width in widths])
    return "\n".join([f"## {title}", "", *(f"| {' | '.join(map(str.ljust, row, widths))} |" for row in rows)])


def _with_change(value: float, digits: int, *ratios: float) -> str:
    changes = ", ".join(_shown(ratio - 1, "+.0%") for ratio in ratios)
    return _shown(value, f".{digits}f") + ("" if all(map(math.isnan, ratios)) else f" ({changes})")


def _shown(value: float, shape: str) -> str:
    return "-" if math.isnan(value) else format(value, shape)


def _number(value: float | None) -> float | None:
    if value is None or math.isnan(value):
        return None
    return int(value) if value == int(value) else round(value, 6)
