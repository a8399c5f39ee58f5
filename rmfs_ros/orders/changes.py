"""Changes to an open order: its priority, due time and lines, a hold, and finishing short."""

from collections import Counter

from rmfs_ros.messages.limits import fault_in_change
from rmfs_ros.messages.order_changes import ChangeOrder, FinishShort, HoldOrder
from rmfs_ros.messages.orders import OrderStatus
from rmfs_ros.messages.replies import Code, Reply
from rmfs_ros.orders.book import OrderBook
from rmfs_ros.orders.records import OrderRecord, same_time, shift, units_by_sku


def change(book: OrderBook, request: ChangeOrder, now: float) -> Reply:
    if fault := fault_in_change(request):
        return Reply(Code.INVALID, fault)
    if (order := book.orders.get(request.order_id)) is None:
        return _unknown(request.order_id)
    lines = units_by_sku(request.lines)
    differing = {
        "priority": request.set_priority and request.priority != order.priority,
        "due_at": request.set_due_at and not same_time(request.due_at, order.due_at),
        "lines": bool(lines) and lines != order.lines,
    }
    if not any(differing.values()):
        return Reply(Code.UNCHANGED, "the order is so already")
    if order.ended:
        return _ended(order)
    if differing["priority"]:
        order.priority = request.priority
    if differing["due_at"]:
        order.due_at = request.due_at
    if differing["lines"]:
        _set_lines(book, order, lines, now)
    book.note_amended(order, [name for name, differs in differing.items() if differs])
    book.balance_promises()
    return Reply()


def hold(book: OrderBook, request: HoldOrder, now: float) -> Reply:
    if (order := book.orders.get(request.order_id)) is None:
        return _unknown(request.order_id)
    if request.held == (order.status == OrderStatus.HELD):
        return Reply(Code.UNCHANGED, f"the order is {'held already' if request.held else 'not held'}")
    if order.ended:
        return _ended(order)
    if request.held:
        book.hold(order)
    else:
        book.take_up(order, now)
    book.balance_promises()
    return Reply()


def finish_short(book: OrderBook, request: FinishShort, now: float) -> Reply:
    if (order := book.orders.get(request.order_id)) is None:
        return _unknown(request.order_id)
    if order.status != OrderStatus.WAITING_FOR_STOCK:
        if order.short:
            return Reply(Code.UNCHANGED, "the order is finished short already")
        return _ended(order) if order.ended else Reply(Code.CONFLICT, "the order does not wait for stock")
    for sku, units in list(order.unassigned.items()):
        missing = max(0, units - max(0, book.stock.unpromised[sku]))
        shift(order.unassigned, sku, -missing)
        shift(order.short, sku, missing)
    if order.short == order.lines:
        book.cancel(order, now, "none of it was in stock")
    else:
        book.take_up(order, now)
    book.note_amended(order, ["short"])
    return Reply()


def _set_lines(book: OrderBook, order: OrderRecord, lines: dict[str, int], now: float) -> None:
    """Picks that are still wanted stay where they are."""
    wanted, picked = Counter(lines), Counter(order.picked)
    assigned = Counter(order.lines) - Counter(order.short) - Counter(order.unassigned)  # picked ones too
    book.take_back(lambda pick: pick.order_id == order.order_id and assigned[pick.sku] > wanted[pick.sku])
    assigned = Counter(order.lines) - Counter(order.short) - Counter(order.unassigned)
    if order.status == OrderStatus.BACKLOG:
        book.stock.withdraw_promise(order.unassigned)
    book.set_aside(order, picked - wanted)
    order.first_lines = order.first_lines or order.lines
    order.lines, order.short = lines, {}
    order.picked, order.unassigned = dict(picked & wanted), dict(wanted - assigned)
    if order.status not in (OrderStatus.SCHEDULED, OrderStatus.HELD):
        book.take_up(order, now)


def _unknown(order_id: str) -> Reply:
    return Reply(Code.NOT_FOUND, f"there is no order {order_id!r}")


def _ended(order: OrderRecord) -> Reply:
    return Reply(Code.CONFLICT, f"the order is {order.status.name.lower()}")
