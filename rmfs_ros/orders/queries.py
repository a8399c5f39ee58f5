"""Look-ups in the order book, ended orders included."""

from collections.abc import Iterable
from itertools import islice

from rmfs_ros.journal import Journal, Record
from rmfs_ros.messages.orders import OrderStatus, Timing
from rmfs_ros.messages.queries import FindOrders, FindStock, OrdersReply, StockReply
from rmfs_ros.orders.book import OrderBook
from rmfs_ros.orders.lateness import Lateness
from rmfs_ros.orders.log import page_size
from rmfs_ros.orders.records import ENDED, OrderRecord

SEARCHED = 20_000  # of the newest stored orders; more would hold up the picks


def find_orders(book: OrderBook, journal: Journal, lateness: Lateness, request: FindOrders, now: float) -> OrdersReply:
    statuses, text = set(request.statuses or OrderStatus), request.search.casefold()
    timings, names = set(request.timings or Timing), [status.name.lower() for status in set(request.statuses)]
    if timings == {Timing.AT_RISK}:
        statuses.difference_update(ENDED)
    total, note = sum(book.counts[status] for status in statuses), ""

    def may_fit(record: Record) -> bool:
        """Quicker than making an order of it."""
        has_timing = Timing.ON_TIME in timings or record["due_at"] is not None
        return has_timing and _mentions(text, record["order_id"], record["lines"])

    def reply(orders: Iterable[OrderRecord], total: int) -> OrdersReply:
        return OrdersReply(message=note, total=total, orders=tuple(o.state(lateness.timing(o, now)) for o in orders))

    among: Iterable[OrderRecord | None]
    if request.order_id:
        among = [book.orders.get(request.order_id)]
    elif not journal.durable or statuses.isdisjoint(ENDED):
        among = reversed(book.orders.values())
    elif not (text or request.timings):
        stored = journal.scan("orders", names, newest_first=True, offset=max(request.offset, 0))
        return reply(map(OrderRecord.of, islice(stored, page_size(request.limit))), total)
    else:
        newest = islice(journal.scan("orders", names, newest_first=True), SEARCHED)
        among = [*map(OrderRecord.of, filter(may_fit, newest)), *reversed(book.orders.values())]
        among = [*among, book.orders.get(request.search)]
        if total > SEARCHED:
            note = (
                f"of the ended orders only the newest {SEARCHED} were searched; an older one is found by its whole id"
            )
    found = {
        order.order_id: order
        for order in among
        if order and order.status in statuses and (not text or _mentions(text, order.order_id, order.lines))
        if not request.timings or lateness.timing(order, now) in timings
    }
    return reply(islice(found.values(), *_span(request)), len(found))


def _mentions(text: str, order_id: str, skus: Iterable[str]) -> bool:
    return text in "\n".join((order_id, *skus)).casefold()


def find_stock(book: OrderBook, request: FindStock, now: float) -> StockReply:
    stock = book.stock
    slots = [
        (pod, sku)
        for (pod, sku), units in stock.quantity.items()
        if (units or (pod, sku) in stock.in_doubt) and request.sku in ("", sku) and request.pod in ("", pod)
    ]
    page = stock.levels(islice(slots, *_span(request)))
    return StockReply(total=len(slots), stock=page, available=max(stock.unpromised[request.sku], 0))


def _span(request: FindOrders | FindStock) -> tuple[int, int]:
    first = max(request.offset, 0)
    return first, first + page_size(request.limit)
