"""Checking a proposal against the present state, which may have moved during the solve, and committing it."""

from collections import Counter
from collections.abc import Iterator, Sequence

from rmfs_ros.errors import listed
from rmfs_ros.messages.orders import Dropped, OrderStatus
from rmfs_ros.messages.planning import Assignment
from rmfs_ros.orders.book import OrderBook
from rmfs_ros.orders.records import shift


def commit(book: OrderBook, assignments: Sequence[Assignment], now: float) -> tuple[Dropped, ...]:
    by_order: dict[str, list[Assignment]] = {}
    dropped = []
    for assignment in assignments:
        if not assignment.pick_id:
            by_order.setdefault(assignment.order_id, []).append(assignment)
        elif reason := _give_pod(book, assignment):
            dropped.append(Dropped(assignment.order_id, reason))
    for order_id, parts in by_order.items():
        if reason := next(_objections(book, order_id, parts), ""):
            dropped.append(Dropped(order_id, reason))
        else:
            _open_totes(book, order_id, parts, now)
    return tuple(dropped)


def _give_pod(book: OrderBook, assignment: Assignment) -> str:
    """Returns why it cannot be done, if so."""
    pick = book.workload.picks.get(assignment.pick_id)
    if not pick or pick.pod:
        return f"pick {assignment.pick_id} is not waiting for a pod"
    if not 0 < assignment.quantity <= pick.quantity:
        return f"pick {pick.pick_id} is for {pick.quantity} units, not {assignment.quantity}"
    if reason := _lack_of_stock(book, assignment.pod, pick.sku, assignment.quantity):
        return reason
    book.stock.reserve(assignment.pod, pick.sku, assignment.quantity)
    book.workload.add_pick(book.workload.totes[pick.tote], pick.sku, assignment.quantity, assignment.pod)
    book.workload.reduce_pick(pick, assignment.quantity)
    return ""


def _units_by_station(parts: Sequence[Assignment]) -> Counter[str]:
    units: Counter[str] = Counter()
    for part in parts:
        units[part.station] += part.quantity
    return units


def _objections(book: OrderBook, order_id: str, parts: Sequence[Assignment]) -> Iterator[str]:
    """Only the first is sure to make sense."""
    order = book.orders.get(order_id)
    if not order or order.status != OrderStatus.BACKLOG:
        yield f"there is no order {order_id!r} in the backlog"
        return
    of_sku: Counter[str] = Counter()
    from_pod: Counter[tuple[str, str]] = Counter()
    for part in parts:
        if part.quantity <= 0 or part.quantity % 1:
            yield f"the quantity of {part.sku!r} must be a whole number above 0, not {part.quantity}"
        of_sku[part.sku] += part.quantity
        if part.pod:
            from_pod[part.pod, part.sku] += part.quantity
    for sku, units in of_sku.items():
        if units > (wanted := order.unassigned.get(sku, 0)):
            yield f"the order has {wanted} unassigned units of {sku!r}, not {units}"
    at_station = _units_by_station(parts)
    for station, units in at_station.items():
        if (size := book.workload.size(units)) > (free := book.workload.free(station)):
            if station not in book.workload.stations:
                yield f"there is no picking station {station!r}; the map has {listed(book.workload.stations)}"
            yield f"station {station!r} has room for {free}, not {size}"
    yield from filter(None, (_lack_of_stock(book, *slot, units) for slot, units in from_pod.items()))
    splits = order.totes + len(at_station) > 1 or of_sku != order.unassigned
    if splits and not order.split and book.packing_free == 0:
        yield "it would split the order, and packing has no place left"


def _lack_of_stock(book: OrderBook, pod: str, sku: str, units: int) -> str:
    if units <= (free := book.stock.free(pod, sku)):
        return ""
    return (
        f"pod {pod!r} has {free} free units of {sku!r}, not {units}"
        if pod in book.stock.pods
        else f"there is no pod {pod!r}"
    )


def _open_totes(book: OrderBook, order_id: str, parts: Sequence[Assignment], now: float) -> None:
    order = book.orders[order_id]
    totes = {name: book.workload.open_tote(order_id, name, units) for name, units in _units_by_station(parts).items()}
    order.totes += len(totes)
    for part in parts:
        book.workload.add_pick(totes[part.station], part.sku, part.quantity, part.pod)
        shift(order.unassigned, part.sku, -part.quantity)
        if part.pod:
            book.stock.reserve(part.pod, part.sku, part.quantity)
    book.note_assigned(order, now)
