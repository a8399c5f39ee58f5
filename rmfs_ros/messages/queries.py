"""What the order API asks of the order manager: batches, look-ups and the log of order events."""

from typing import NamedTuple

from rmfs_ros.messages.orders import OrderState, OrderStatus, StockLevel, Timing
from rmfs_ros.messages.replies import Code
from rmfs_ros.warehouse.orders import OrderLine


class NewOrder(NamedTuple):
    """`due_in` and `placed_in` count from now, and a `due_in` of 0 is none. `due_at` and `placed_at` overrule."""

    order_id: str
    lines: tuple[OrderLine, ...]
    due_in: float = 0.0
    priority: int = 0
    placed_in: float = 0.0
    has_due_at: bool = False
    due_at: float = 0.0
    has_placed_at: bool = False
    placed_at: float = 0.0


class SubmitOrders(NamedTuple):
    """Each order is taken or refused by itself, and those taken are stored together."""

    orders: tuple[NewOrder, ...]
    dry_run: bool = False  # only gives the codes that they would get


class Receipt(NamedTuple):
    """`message` is why the order was refused, or else why it waits for stock."""

    code: Code
    message: str
    status: OrderStatus = OrderStatus.SCHEDULED
    ignored: tuple[str, ...] = ()  # the fields in which a repeat differs from the stored order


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
    timings: tuple[Timing, ...] = ()


class OrdersReply(NamedTuple):
    code: Code = Code.OK
    message: str = ""
    total: int = 0
    orders: tuple[OrderState, ...] = ()
    epoch: float = 0.0  # the Unix time of the run's second 0
    time_zone: str = ""


class FindDelivery(NamedTuple):
    delivery_id: str


class DeliveryReply(NamedTuple):
    """Units that are neither `stored` nor `unstored` were missing or damaged."""

    code: Code = Code.OK
    message: str = ""
    arrived: bool = False
    arrives_at: float = 0.0
    lines: tuple[OrderLine, ...] = ()
    stored: tuple[OrderLine, ...] = ()
    unstored: tuple[OrderLine, ...] = ()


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
    """An order's status changed, or the fields in `changed`. Serials count from 1, with no gaps."""

    serial: int
    order_id: str
    status: OrderStatus
    reason: str
    at: float
    changed: tuple[str, ...] = ()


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
