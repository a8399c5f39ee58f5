"""Checking a proposal against the present state, which may have moved during the solve, and committing it."""

from collections import Counter
from collections.abc import Sequence

from rmfs_ros.messages.orders import OrderStatus
from rmfs_ros.messages.planning import Assignment
from rmfs_ros.orders.book import OrderBook
from rmfs_ros.orders.records import shift


def commit(book: OrderBook, assignments: Sequence[Assignment], now: float) -> None:
    by_order: dict[str, list[Assignment]] = {}
    for assignment in assignments:
        if assignment.pick_id:
            _give_pod(book, assignment)
        else:
            by_order.setdefault(assignment.order_id, []).append(assignment)
    for order_id, parts in by_order.items():
        if _fits(book, order_id, parts):
            _open_totes(book, order_id, parts, now)


def _give_pod(book: OrderBook, assignment: Assignment) -> None:
    pick = book.workload.picks.get(assignment.pick_id)
    if not pick or pick.pod:
        return
    if 0 < assignment.quantity <= min(pick.quantity, book.stock.free(assignment.pod, pick.sku)):
        book.stock.reserve(assignment.pod, pick.sku, assignment.quantity)
        book.workload.add_pick(book.workload.totes[pick.tote], pick.sku, assignment.quantity, assignment.pod)
        book.workload.reduce_pick(pick, assignment.quantity)


def _units_by_station(parts: Sequence[Assignment]) -> Counter[str]:
    units: Counter[str] = Counter()
    for part in parts:
        units[part.station] += part.quantity
    return units


def _fits(book: OrderBook, order_id: str, parts: Sequence[Assignment]) -> bool:
    order = book.orders.get(order_id)
    if not order or order.status != OrderStatus.BACKLOG or any(part.quantity <= 0 for part in parts):
        return False
    of_sku: Counter[str] = Counter()
    from_pod: Counter[tuple[str, str]] = Counter()
    for part in parts:
        of_sku[part.sku] += part.quantity
        if part.pod:
            from_pod[part.pod, part.sku] += part.quantity
    at_station = _units_by_station(parts)
    splits = order.totes + len(at_station) > 1 or of_sku != order.unassigned
    return (
        all(units <= order.unassigned.get(sku, 0) for sku, units in of_sku.items())
        and all(units <= book.stock.free(*slot) for slot, units in from_pod.items())
        and all(book.workload.size(units) <= book.workload.free(station) for station, units in at_station.items())
        and (order.split or not splits or book.packing_free != 0)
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
