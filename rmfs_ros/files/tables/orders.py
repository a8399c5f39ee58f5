"""Orders, deliveries and inventory: read from a table, and written as clean CSV."""

import logging
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import TextIO

from rmfs_ros.files.tables.cells import MAX_NUMBER, parse_whole, trim
from rmfs_ros.files.tables.columns import Columns
from rmfs_ros.files.tables.csv_writer import write_csv
from rmfs_ros.files.tables.table import Table
from rmfs_ros.files.tables.times import parse_times
from rmfs_ros.settings.input import InputSettings
from rmfs_ros.warehouse.orders import Inventory, Order, OrderLine

ORDER_COLUMNS = Columns(("order_id", "sku", "quantity"), ("placed_at", "due_at", "priority"))
DELIVERY_COLUMNS = Columns(("delivery_id", "sku", "quantity"), ("placed_at",))
INVENTORY_COLUMNS = Columns(("pod_id", "sku", "quantity"))
_NO_VALUE = ("", "-", "na", "n/a", "nan", "nat", "none", "null")  # in optional columns; never in ids
_A_YEAR = 365 * 86400

log = logging.getLogger(__name__)


@dataclass(slots=True)
class _Draft:
    """An order's rows so far, with its times still as text."""

    lines: list[OrderLine] = field(default_factory=list)
    placed: set[str] = field(default_factory=set)
    due: set[str] = field(default_factory=set)
    priority: int | None = None


def read_orders(path: Path, options: InputSettings | None = None) -> tuple[Order, ...]:
    """Orders in the file's order. Where an order's rows differ, the earliest times and highest priority hold."""
    return read_orders_and_start(path, options or InputSettings())[0]


def read_deliveries(path: Path, options: InputSettings, orders_start: float) -> tuple[Order, ...]:
    """On the orders' clock. Seconds beside dated orders count from the run's start, as do dates beside undated ones."""
    deliveries, start = read_orders_and_start(path, options, DELIVERY_COLUMNS)
    if (start < _A_YEAR) != (orders_start < _A_YEAR):
        orders_start = 0.0 if start < _A_YEAR else start
    return tuple(each._replace(placed_at=max(0.0, each.placed_at + start - orders_start)) for each in deliveries)


def read_orders_and_start(
    path: Path, options: InputSettings, columns: Columns = ORDER_COLUMNS
) -> tuple[tuple[Order, ...], float]:
    """With the file's time at which the run's clock is zero."""
    table = Table(path, columns, options)
    order_id_in, sku_in = table.ids(columns.required[0]), table.ids("sku")
    quantity_in = table.parser("quantity", partial(parse_whole, decimal=options.decimal, least=1))
    priority_in = table.parser("priority", partial(parse_whole, decimal=options.decimal, least=-MAX_NUMBER))
    drafts: dict[str, _Draft] = {}
    time_cells: dict[str, str] = {}
    for row, (order_id, sku, quantity, placed, *urgency) in table:
        due, priority = urgency or ("", "")
        name = order_id_in(order_id, row)
        draft = drafts.get(name) or drafts.setdefault(name, _Draft())
        draft.lines.append(OrderLine(sku_in(sku, row), quantity_in(quantity, row)))
        for column, cell, cells in (("placed_at", placed, draft.placed), ("due_at", due, draft.due)):
            if cell and cell not in cells and trim(cell).lower() not in _NO_VALUE:
                cells.add(cell)
                if cell not in time_cells:
                    time_cells[cell] = f"{table.where(row)}: {column}"
        if priority and trim(priority).lower() not in _NO_VALUE:
            rank = priority_in(priority, row)
            draft.priority = rank if draft.priority is None else max(rank, draft.priority)
    seconds = parse_times(time_cells, options)
    start = _start(path, drafts.values(), seconds)

    def earliest(cells: set[str], default: float) -> float:
        return round(min(seconds[cell] for cell in cells) - start, 6) if cells else default

    orders = tuple(
        Order(name, tuple(draft.lines), earliest(draft.placed, 0.0), earliest(draft.due, math.inf), draft.priority or 0)
        for name, draft in drafts.items()
    )
    return orders, start


def read_inventory(path: Path, options: InputSettings | None = None) -> Inventory:
    """Rows of the same pod and SKU add up. A row with neither SKU nor quantity names an empty pod."""
    options = options or InputSettings()
    table = Table(path, INVENTORY_COLUMNS, options)
    pod_in, sku_in = table.ids("pod_id"), table.ids("sku")
    quantity_in = table.parser("quantity", partial(parse_whole, decimal=options.decimal, least=0))
    inventory: Inventory = {}
    for row, (pod, sku, quantity) in table:
        stock = inventory.setdefault(pod_in(pod, row), {})
        if trim(sku + quantity):
            name = sku_in(sku, row)
            stock[name] = stock.get(name, 0) + quantity_in(quantity, row)
    return inventory


def write_orders(file: TextIO, orders: Sequence[Order], columns: Columns = ORDER_COLUMNS) -> None:
    """An optional column is written only if some order has a value for it."""
    extras = [name for name in columns.optional if any(getattr(o, name) != Order._field_defaults[name] for o in orders)]
    tails = ([_plain(getattr(order, name)) for name in extras] for order in orders)
    rows = ((order.order_id, *line, *tail) for order, tail in zip(orders, tails, strict=True) for line in order.lines)
    write_csv(file, (*columns.required, *extras), rows)


def write_inventory(file: TextIO, inventory: Inventory) -> None:
    rows = ((pod, *level) for pod, stock in inventory.items() for level in stock.items() or [("", "")])
    write_csv(file, INVENTORY_COLUMNS.required, rows)


def _start(path: Path, drafts: Iterable[_Draft], seconds: dict[str, float]) -> float:
    placed = [seconds[cell] for draft in drafts for cell in draft.placed]
    if placed or not seconds:
        return min(placed, default=0.0)
    first_due = min(seconds.values())
    if first_due < _A_YEAR:
        return 0.0
    log.warning("%s: due_at has dates but there is no placed_at, so they count from the earliest of them", path)
    return first_due


def _plain(number: float) -> object:
    if math.isinf(number):
        return ""
    if number == int(number):
        return int(number)
    # Exactly three decimals would read back as either a fraction or thousands.
    digits = Decimal(str(number))
    return digits.quantize(Decimal("0.0001")) if digits.as_tuple().exponent == -3 else digits
