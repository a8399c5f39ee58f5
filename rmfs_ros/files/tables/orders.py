"""Orders, deliveries and inventory: read from a table, and written as clean CSV."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import partial
from pathlib import Path
from types import MappingProxyType
from typing import NamedTuple, TextIO

from rmfs_ros.errors import InputError
from rmfs_ros.files.notes import note
from rmfs_ros.files.tables.cells import is_blank, parse_priority, parse_whole, trim
from rmfs_ros.files.tables.columns import Columns
from rmfs_ros.files.tables.csv_writer import write_csv
from rmfs_ros.files.tables.open_work import OpenWork
from rmfs_ros.files.tables.table import Table
from rmfs_ros.files.tables.times import Stamp, Times, parse_times
from rmfs_ros.settings.input import InputSettings
from rmfs_ros.warehouse.calendar import FileClock
from rmfs_ros.warehouse.orders import Inventory, Order, OrderLine

ORDER_COLUMNS = Columns(
    ("order_id", "sku", "quantity"),
    ("placed_at", "due_at", "priority"),
    ("placed_time", "due_time", "shipped", "status"),
)
DELIVERY_COLUMNS = Columns(("delivery_id", "sku", "quantity"), ("placed_at",), ("placed_time",))
INVENTORY_COLUMNS = Columns(("pod_id", "sku", "quantity"), ("bin",))


class OrderFile(NamedTuple):
    """The times of `orders` count from the start of `clock`. `left_out` has the other ids: True if cancelled."""

    orders: tuple[Order, ...] = ()
    clock: FileClock = FileClock()
    left_out: Mapping[str, bool] = MappingProxyType({})


@dataclass(slots=True)
class _Draft:
    """An order's rows so far, with its times still as text."""

    lines: list[OrderLine] = field(default_factory=list)
    placed: set[Stamp] = field(default_factory=set)
    due: set[Stamp] = field(default_factory=set)
    priority: int | None = None


def read_orders(path: Path, options: InputSettings | None = None) -> tuple[Order, ...]:
    return read_order_file(path, options or InputSettings()).orders


def read_order_file(path: Path, options: InputSettings, columns: Columns = ORDER_COLUMNS) -> OrderFile:
    return orders_in(Table(path, columns, options))


def read_deliveries(path: Path, options: InputSettings, orders: FileClock | None = None) -> OrderFile:
    """On the orders' clock if their times are of its kind. Otherwise seconds stay as they are, and dates begin at 0."""
    deliveries, clock, _ = read_order_file(path, options, DELIVERY_COLUMNS)
    # Orders and deliveries that are all of one day are of the same day, whichever that is.
    if (
        clock.doubt
        and orders
        and orders.kind == "dates"
        and not (orders.doubt and abs(clock.start - orders.start) < 86400)
    ):
        raise InputError(clock.doubt)
    start = orders.start if orders and orders.kind == clock.kind else clock.start if clock.kind == "dates" else 0.0
    moved = tuple(each._replace(placed_at=each.placed_at + clock.start - start) for each in deliveries)
    return OrderFile(moved, clock._replace(start=start))


def orders_in(table: Table) -> OrderFile:
    """In the file's order. Where an order's rows differ, the earliest times and the highest priority hold."""
    priority_in = table.parser("priority", partial(parse_priority, decimal=table.options.decimal))
    pick = table.picker(("placed_at", "placed_time", "due_at", "due_time", "priority"))
    drafts: dict[str, _Draft] = {}
    stamps: dict[Stamp, str] = {}

    def take_urgency(draft: _Draft, row: int, cells: tuple[str, ...]) -> None:
        for column, stamp, own in (("placed_at", cells[:2], draft.placed), ("due_at", cells[2:4], draft.due)):
            if stamp[0] and stamp not in own and not is_blank(stamp[0]):
                own.add(stamp)
                if stamp not in stamps:
                    stamps[stamp] = f"{table.where(row)}: {column}"
        if cells[4] and not is_blank(cells[4]):
            rank = priority_in(cells[4], row)
            draft.priority = rank if draft.priority is None else max(rank, draft.priority)

    work = OpenWork(table)
    for row, name, sku, units, cells in work:
        draft = drafts.get(name) or drafts.setdefault(name, _Draft())
        draft.lines.append(OrderLine(sku, units))
        urgency = pick(cells)
        first_row, first = work.first_rows[name]
        if len(draft.lines) == 1 and first_row != row:  # that row is left out, but may be the only one with dates
            take_urgency(draft, first_row, tuple("" if trim(own) else its for own, its in zip(urgency, pick(first))))
        take_urgency(draft, row, urgency)
    times = parse_times(stamps, table.options, [table.header_of("placed_at"), table.header_of("due_at")])
    start = _start(table, list(drafts.values()), times)
    orders = tuple(
        Order(
            name,
            tuple(draft.lines),
            round(min((times.begin[stamp] for stamp in draft.placed), default=start) - start, 6),
            round(min((times.end[stamp] for stamp in draft.due), default=math.inf) - start, 6),
            draft.priority or 0,
        )
        for name, draft in drafts.items()
    )
    unplaced = frozenset(name for name, draft in drafts.items() if not draft.placed)
    left_out = {name: work.cancelled.get(name, False) for name in work.first_rows if name not in drafts}
    return OrderFile(orders, FileClock(times.kind, start, unplaced, times.doubt), left_out)


def read_inventory(path: Path, options: InputSettings | None = None) -> Inventory:
    return read_inventory_and_bins(path, options or InputSettings())[0]


def read_inventory_and_bins(path: Path, options: InputSettings) -> tuple[Inventory, dict[tuple[str, str], str]]:
    """Rows of the same pod and SKU add up, and their bins are joined. A row with only a pod names an empty one."""
    table = Table(path, INVENTORY_COLUMNS, options)
    pod_in, sku_in, bin_in = table.ids("pod_id"), table.ids("sku"), table.ids("bin")
    quantity_in = table.parser("quantity", partial(parse_whole, decimal=options.decimal, least=0))
    inventory: Inventory = {}
    bins: dict[tuple[str, str], dict[str, None]] = {}
    for row, (pod, sku, quantity, place) in table:
        stock = inventory.setdefault(pod_in(pod, row), {})
        if trim(sku + quantity):
            name = sku_in(sku, row)
            stock[name] = stock.get(name, 0) + quantity_in(quantity, row)
            if trim(place):
                bins.setdefault((pod_in(pod, row), name), {})[bin_in(place, row)] = None
    return inventory, {slot: ", ".join(names) for slot, names in bins.items()}


def write_orders(file: TextIO, orders: Sequence[Order], columns: Columns = ORDER_COLUMNS) -> None:
    """An optional column is written only if some order has a value for it."""
    extras = [name for name in columns.optional if any(getattr(o, name) != Order._field_defaults[name] for o in orders)]
    tails = ([_plain(getattr(order, name)) for name in extras] for order in orders)
    rows = ((order.order_id, *line, *tail) for order, tail in zip(orders, tails, strict=True) for line in order.lines)
    write_csv(file, (*columns.required, *extras), rows)


def write_inventory(file: TextIO, inventory: Inventory, bins: dict[tuple[str, str], str] | None = None) -> None:
    """The column `bin` is written only if there are bins."""
    rows = ((pod, *level) for pod, stock in inventory.items() for level in stock.items() or [("", "")])
    if bins:
        write_csv(file, INVENTORY_COLUMNS.all, ((*row, bins.get((row[0], str(row[1])), "")) for row in rows))
    else:
        write_csv(file, INVENTORY_COLUMNS.required, rows)


def _start(table: Table, drafts: Sequence[_Draft], times: Times) -> float:
    placed = [times.begin[stamp] for draft in drafts for stamp in draft.placed]
    if placed or times.kind != "dates":
        return min(placed, default=0.0)
    note(table.source, "has due dates but no placed_at, so a simulation starts at the earliest of them")
    return min(times.begin.values())


def _plain(number: float) -> object:
    if math.isinf(number):
        return ""
    if number == int(number):
        return int(number)
    # Exactly three decimals would read back as either a fraction or thousands.
    digits = Decimal(str(number))
    return digits.quantize(Decimal("0.0001")) if digits.as_tuple().exponent == -3 else digits
