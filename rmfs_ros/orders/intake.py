"""Whether a submitted order is new, a repeat, or to be refused."""

import math

from rmfs_ros.messages.limits import MAX_OPEN_ORDERS, fault_in_order
from rmfs_ros.messages.queries import NewOrder, Receipt
from rmfs_ros.messages.replies import Code
from rmfs_ros.orders.book import OrderBook
from rmfs_ros.orders.records import OrderRecord, same_time, units_by_sku
from rmfs_ros.warehouse.orders import Order


def admit(book: OrderBook, request: NewOrder, now: float, dry_run: bool = False) -> Receipt:
    """The receipt does not have the order's status yet."""
    if fault := fault_in_order(request):
        return Receipt(Code.INVALID, fault)
    if known := book.orders.get(request.order_id):
        return _repeat(known, request)
    if len(book.active) >= MAX_OPEN_ORDERS:
        return Receipt(Code.BUSY, f"{MAX_OPEN_ORDERS} orders are open, which is the limit")
    placed_at = request.placed_at if request.has_placed_at else now + max(request.placed_in, 0.0)
    if not dry_run:
        book.add(Order(request.order_id, request.lines, placed_at, _due_at(request, now), request.priority), now)
    return Receipt(Code.OK, "")


def _due_at(request: NewOrder, now: float) -> float:
    return request.due_at if request.has_due_at else now + request.due_in if request.due_in else math.inf


def _repeat(known: OrderRecord, request: NewOrder) -> Receipt:
    lines = units_by_sku(request.lines)
    if lines not in (known.lines, known.first_lines):
        return Receipt(Code.CONFLICT, f"order {known.order_id!r} exists with other lines")
    # A retry's `due_in` counts from when the order first came. Store version 1 kept that only as `placed_at`.
    came_at = (known.received_at, known.placed_at)
    differing = {
        "priority": request.priority != known.priority,
        "due_at": not any(same_time(_due_at(request, then), known.due_at) for then in came_at),
        "lines": lines != known.lines,
    }
    ignored = tuple(name for name, differs in differing.items() if differs)
    remark = f", and nothing was changed: it keeps its own {' and '.join(ignored)}" if ignored else ""
    return Receipt(Code.UNCHANGED, f"this order is known already{remark}", ignored=ignored)
