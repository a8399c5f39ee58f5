"""What the order API asks of the order manager: batches, look-ups and the log of order events."""

from typing import NamedTuple

from rmfs_ros.messages.orders import OrderState, OrderStatus, StockLevel
from rmfs_ros.messages.replies import Code
from rmfs_ros.warehouse.orders import OrderLine


class NewOrder(NamedTuple):
    """Times are seconds from now. A `due_in` of 0 is no due time."""

    order_id: str
    lines: tuple[OrderLine, ...]
    due_in: float = 0.0
    priority: int = 0
    placed_in: float = 0.0


class SubmitOrders(NamedTuple):
    """Each order is taken or refused by itself, and those taken are stored together."""

    orders: tuple[NewOrder, ...]


class Receipt(NamedTuple):
    """`message` is why the order was refused, or else why it waits for stock."""

    code: Code
    message: str
    status: OrderStatus = OrderStatus.SCHEDULED


class ReceiptsReply(NamedTuple):
    code: Code = Code.OK
    message: str = ""
    receipts: tuple[Receipt, ...] = ()


class FindOrders(NamedTuple):
    """The orders that fit all that is given, newest first. `search` is part of an id or a SKU, in any case."""

    order_id: str = ""
    search: str = ""
    statuses: tuple[OrderStatus, ...] = ()
    offset: int = 0
    limit: int = 1


class OrdersReply(NamedTuple):
    code: Code = Code.OK
    message: str = ""
    total: int = 0
    orders: tuple[OrderState, ...] = ()


class FindStock(NamedTuple):
    """An empty name means any."""

    sku: str = ""
    pod: str = ""
    offset: int = 0
    limit: int = 1


class StockReply(NamedTuple):
    """`available`: units of the SKU asked for, in all pods, that are in reach and promised to no order."""

    code: Code = Code.OK
    message: str = ""
    total: int = 0
    stock: tuple[StockLevel, ...] = ()
    available: int = 0


class OrderEvent(NamedTuple):
    """An order's status changed. Serials count from 1, with no gaps."""

    serial: int
    order_id: str
    status: OrderStatus
    reason: str
    at: float


class ReadOrderEvents(NamedTuple):
    """The first events that are still kept after this serial."""

    after: int
    limit: int


class EventsReply(NamedTuple):
    """`log` names the series of serials: it stays the same for as long as the orders do."""

    code: Code = Code.OK
    message: str = ""
    log: str = ""
    newest: int = 0
    events: tuple[OrderEvent, ...] = ()
