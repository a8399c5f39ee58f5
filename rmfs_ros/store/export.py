"""The stored picks, orders, stock and movements as CSV."""

import math
from collections.abc import Callable, Iterator
from typing import TextIO

from rmfs_ros.files.results.trace import PICK_COLUMNS
from rmfs_ros.files.tables.csv_writer import write_csv
from rmfs_ros.files.tables.orders import write_inventory
from rmfs_ros.journal import Journal
from rmfs_ros.messages.orders import JobKind
from rmfs_ros.messages.stations import PickDone
from rmfs_ros.orders.records import OrderRecord
from rmfs_ros.tasks.pod_list import stored_pod_changes
from rmfs_ros.warehouse.calendar import Calendar

_ORDER_COLUMNS = (
    "order_id",
    "sku",
    "quantity",
    "picked",
    "status",
    "placed_at",
    "due_at",
    "priority",
    "short",
    "late",
    "placed_at_iso",
    "due_at_iso",
    "ended_at_iso",
)


def stored_moves(journal: Journal, table: str) -> Iterator[PickDone]:
    """`picks` or `restocks`, in the order in which they were booked."""
    usual = JobKind.PICK if table == "picks" else JobKind.PUT  # store version 1 names no kind
    return (PickDone(**record)._replace(kind=JobKind(record.get("kind", usual))) for record in journal.scan(table))


def _picks(journal: Journal, file: TextIO) -> None:
    picks = (pick for pick in stored_moves(journal, "picks") if pick.quantity)
    rows = ((_seconds(p.started_at), p.station, p.pod, p.order_id, p.sku, p.quantity) for p in picks)
    write_csv(file, PICK_COLUMNS, rows)


def _orders(journal: Journal, file: TextIO) -> None:
    stored = journal.get("run", "calendar")
    calendar = Calendar(stored["epoch"], stored["zone"]) if stored else None
    now = max((clock["now"] for clock in journal.load("clocks").values()), default=0.0)

    def rows(order: OrderRecord) -> Iterator[tuple[object, ...]]:
        times = (order.placed_at, order.due_at, order.ended_at or math.inf)
        dates = [calendar.iso(time) if calendar else None for time in times]
        status, due_at = order.status.name.lower(), order.due_at if order.due_at < math.inf else None
        for sku, quantity in order.lines.items():
            yield (
                *(order.order_id, sku, quantity, order.picked.get(sku, 0), status),
                *(_seconds(order.placed_at), _seconds(due_at), order.priority),
                *(order.short.get(sku, 0), int(order.is_late(now)), *dates),
            )

    orders = map(OrderRecord.of, journal.scan("orders"))
    write_csv(file, _ORDER_COLUMNS, (row for order in orders for row in rows(order)))


def _inventory(journal: Journal, file: TextIO) -> None:
    stock = journal.load("stock")
    removed = {pod for pod, change in stored_pod_changes(journal).items() if not change.present}
    pods = [pod for pod in {**journal.load("pods"), **stock} if pod not in removed]
    bins = {(pod, sku): name for pod, record in stock.items() for sku, name in record.get("bins", {}).items()}
    write_inventory(file, {pod: stock[pod]["units"] if pod in stock else {} for pod in pods}, bins)


def _movements(journal: Journal, file: TextIO) -> None:
    rows = ((_seconds(m["at"]), m["pod"], m["sku"], m["change"], m["reason"]) for m in journal.scan("movements"))
    write_csv(file, ("t", "pod_id", "sku", "change", "reason"), rows)


def _seconds(time: float | None) -> float | None:
    """Three decimals would read back as either a fraction or thousands."""
    return None if time is None else round(time, 2)


EXPORTS: dict[str, Callable[[Journal, TextIO], None]] = {
    "picks": _picks,
    "orders": _orders,
    "inventory": _inventory,
    "movements": _movements,
}
