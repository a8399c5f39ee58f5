"""Look-ups in the order book, ended orders included."""

from collections.abc import Collection
from itertools import islice

from rmfs_ros.messages.queries import FindOrders, FindStock, OrdersReply, StockReply
from rmfs_ros.orders.book import OrderBook
from rmfs_ros.orders.records import OrderRecord

MAX_PAGE = 1000  # so that no answer holds up the picks


def page_size(limit: int) -> int:
    return min(max(limit, 0), MAX_PAGE)


def find_orders(book: OrderBook, request: FindOrders, now: float) -> OrdersReply:
    statuses, text = set(request.statuses), request.search.casefold()
    among: Collection[OrderRecord]
    if request.order_id:
        among = [book.orders[request.order_id]] if request.order_id in book.orders else []
    else:
        among = book.orders.values()
    if statuses:
        among = [order for order in among if order.status in statuses]
    if text:
        among = [order for order in among if text in "\n".join((order.order_id, *order.lines)).casefold()]
    page = islice(reversed(list(among)), *_span(request))
    return OrdersReply(total=len(among), orders=tuple(order.state() for order in page))


def find_stock(book: OrderBook, request: FindStock, now: float) -> StockReply:
    stock = book.stock
    slots = [
        (pod, sku)
        for (pod, sku), units in stock.quantity.items()
        if units and request.sku in ("", sku) and request.pod in ("", pod)
    ]
    page = stock.levels(islice(slots, *_span(request)))
    return StockReply(total=len(slots), stock=page, available=max(stock.unpromised[request.sku], 0))


def _span(request: FindOrders | FindStock) -> tuple[int, int]:
    first = max(request.offset, 0)
    return first, first + page_size(request.limit)
