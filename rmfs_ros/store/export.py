"""The stored picks, orders and stock as CSV."""

from collections.abc import Callable
from typing import TextIO

from rmfs_ros.files.results.trace import PICK_COLUMNS
from rmfs_ros.files.tables.csv_writer import write_csv
from rmfs_ros.files.tables.orders import write_inventory
from rmfs_ros.journal import Journal
from rmfs_ros.messages.stations import PickDone

_ORDER_COLUMNS = ("order_id", "sku", "quantity", "picked", "status", "placed_at", "due_at", "priority")


def stored_moves(journal: Journal, table: str) -> list[PickDone]:
    """`picks` or `restocks`, in the order in which they were booked."""
    return [PickDone(**record) for record in journal.load(table).values()]


def _picks(journal: Journal, file: TextIO) -> None:
    picks = [pick for pick in stored_moves(journal, "picks") if pick.quantity]
    rows = ((_seconds(p.started_at), p.station, p.pod, p.order_id, p.sku, p.quantity) for p in picks)
    write_csv(file, PICK_COLUMNS, rows)


def _orders(journal: Journal, file: TextIO) -> None:
    orders = journal.load("orders")
    rows = (
        (
            *(order_id, sku, quantity, order["picked"].get(sku, 0), order["status"]),
            *(_seconds(order["placed_at"]), _seconds(order["due_at"]), order["priority"]),
        )
        for order_id, order in orders.items()
        for sku, quantity in order["lines"].items()
    )
    write_csv(file, _ORDER_COLUMNS, rows)


def _inventory(journal: Journal, file: TextIO) -> None:
    empty: dict[str, dict[str, int]] = {pod: {} for pod in journal.load("pods")}
    write_inventory(file, empty | {pod: record["units"] for pod, record in journal.load("stock").items()})


def _seconds(time: float | None) -> float | None:
    """Three decimals would read back as either a fraction or thousands."""
    return None if time is None else round(time, 2)


EXPORTS: dict[str, Callable[[Journal, TextIO], None]] = {"picks": _picks, "orders": _orders, "inventory": _inventory}
