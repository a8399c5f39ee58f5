"""Look-ups in the order book, ended orders included."""

from collections.abc import Iterable
from itertools import islice

from rmfs_ros.journal import Journal
from rmfs_ros.messages.orders import OrderStatus
from rmfs_ros.messages.queries import FindOrders, FindStock, OrdersReply, StockReply
from rmfs_ros.orders.book import OrderBook
from rmfs_ros.orders.log import page_size
from rmfs_ros.orders.records import ENDED, OrderRecord

SEARCHED = 20_000  # of the newest stored orders; more would hold up the picks


def find_orders(book: OrderBook, journal: Journal, request: FindOrders, now: float) -> OrdersReply:
    statuses, text = set(request.statuses or OrderStatus), request.search.casefold()
    names = [status.name.lower() for status in set(request.statuses)]
    total, note = sum(book.counts[status] for status in statuses), ""
    among: Iterable[OrderRecord | None]
    if request.order_id:
        among = [book.orders.get(request.order_id)]
    elif not journal.durable or statuses.isdisjoint(ENDED):
        among = reversed(book.orders.values())
    elif not text:
        stored = journal.scan("orders", names, newest_first=True, offset=max(request.offset, 0))
        page = tuple(OrderRecord.of(record).state() for record in islice(stored, page_size(request.limit)))
        return OrdersReply(total=total, orders=page)
    else:
        newest = islice(journal.scan("orders", names, newest_first=True), SEARCHED)
        among = [OrderRecord.of(record) for record in newest if _mentions(text, record["order_id"], record["lines"])]
        among = [*among, *reversed(book.orders.values()), book.orders.get(request.search)]
        if total > SEARCHED:
            note = (
                f"of the ended orders only the newest {SEARCHED} were searched; an older one is found by its whole id"
            )
    found = {
        order.order_id: order
        for order in among
        if order and order.status in statuses and (not text or _mentions(text, order.order_id, order.lines))
    }
    page = tuple(order.state() for order in islice(found.values(), *_span(request)))
    return OrdersReply(message=note, total=len(found), orders=page)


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
