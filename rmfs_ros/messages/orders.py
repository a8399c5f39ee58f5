"""Orders, stock and the work committed to stations: the order manager's facts, and requests to it."""

from collections.abc import Mapping
from enum import IntEnum
from typing import Any, NamedTuple

from rmfs_ros.messages.replies import Code
from rmfs_ros.warehouse.orders import OrderLine

UNLIMITED = -1


class OrderStatus(IntEnum):
    SCHEDULED = 0  # its placed_at has not come
    WAITING_FOR_STOCK = 1
    BACKLOG = 2  # units are unassigned, and stock is promised for them
    PICKING = 3  # every unit is assigned
    COMPLETED = 4
    CANCELLED = 5
    HELD = 6  # open, but neither planned nor promised stock until it is released


class Timing(IntEnum):
    ON_TIME = 0  # or it has no due time, or is cancelled
    AT_RISK = 1
    LATE = 2


class OrderState(NamedTuple):
    """In `lines`, `unassigned` and `picked` a SKU stands once."""

    order_id: str
    status: OrderStatus
    reason: str
    lines: tuple[OrderLine, ...]
    unassigned: tuple[OrderLine, ...]
    picked: tuple[OrderLine, ...]
    placed_at: float
    due_at: float  # inf: none
    priority: int
    totes: int
    totes_done: int
    split: bool  # holds a packing place until it ends
    given_up: tuple[OrderLine, ...] = ()  # when it was finished short
    received_at: float = 0.0  # when the warehouse learnt of it
    ended_at: float = 0.0  # 0 while it is open, or if store version 1 did not keep it
    timing: Timing = Timing.ON_TIME  # only in the answer to a look-up

    @property
    def arrived_at(self) -> float:
        """Its wait counts from here: an order that was placed last week has not waited here for a week."""
        return max(self.placed_at, self.received_at)


class StockLevel(NamedTuple):
    """`in_doubt`: a pick was short, so all of it is `reserved` until it is counted."""

    pod: str
    sku: str
    quantity: int
    reserved: int
    bin: str = ""
    in_doubt: bool = False


class JobKind(IntEnum):
    PICK = 0
    PUT = 1  # `order_id` is the delivery's
    PUT_BACK = 2
    COUNT = 3  # `quantity` is what the book says


class Pick(NamedTuple):
    """A job at a station. As a rule it is a pick: units to take from a pod for the tote in a put-wall `slot`.

    `pod` is empty until one is chosen (`sequential` only).
    """

    pick_id: int
    tote: int
    order_id: str
    sku: str
    quantity: int
    pod: str
    kind: JobKind = JobKind.PICK
    slot: int = 0
    bin: str = ""


def pick_from(record: Mapping[str, Any]) -> Pick:
    """From a stored `_asdict()`."""
    return Pick(**{**record, "kind": JobKind(record.get("kind", JobKind.PICK))})


class StationWork(NamedTuple):
    """A station's open jobs, oldest first. `free` is in the capacity's unit: items or orders.

    Within a BacklogUpdate it lists only picks.
    """

    station: str
    free: int
    picks: tuple[Pick, ...]
    urgent: bool = False  # orders wait for what this replenishment station is to store
    booked: tuple[int, ...] = ()  # the station's latest confirmations, which it need not repeat


class Dropped(NamedTuple):
    """Assignments of an order that were proposed and not committed."""

    order_id: str
    reason: str


class BacklogUpdate(NamedTuple):
    """What changed since `revision - 1`; or, if `whole`, every open order, all stock and every station.

    `answered` is the id of the last proposal dealt with, and `dropped` what was not committed of it.
    """

    revision: int
    whole: bool
    answered: int
    packing_free: int  # or UNLIMITED
    orders: tuple[OrderState, ...]
    stock: tuple[StockLevel, ...]
    stations: tuple[StationWork, ...]
    dropped: tuple[Dropped, ...] = ()


class BacklogRequest(NamedTuple):
    """Asks for a whole BacklogUpdate, after a late start or a gap in the revisions."""

    node: str


class OrderTotals(NamedTuple):
    """`settled`: nothing is left that could be picked. The sums are over completed orders."""

    revision: int
    completed: int
    cancelled: int
    open: int
    backlog: int
    waiting_for_stock: int
    items_picked: int
    last_handled_at: float
    backlog_time_sum: float
    station_time_sum: float
    longest_backlog_time: float
    settled: bool
    without_room: int = 0  # delivered units that wait because no pod has room
    totes_per_order: float = 0.0
    packing_peak: int = 0  # the most split orders open at once
    turnover_p50_s: float = 0.0
    turnover_p95_s: float = 0.0
    scheduled: int = 0
    held: int = 0
    late: int = 0  # completed or open past their due time
    overdue: int = 0  # the open ones among those
    at_risk: int = 0
    late_orders: tuple[str, ...] = ()  # a few of the late ones
    epoch: float = 0.0  # the Unix time of the run's second 0
    time_zone: str = ""


class SubmitOrder(NamedTuple):
    order_id: str
    lines: tuple[OrderLine, ...]
    due_in: float = 0.0  # seconds from now; 0: no due time
    priority: int = 0


class SubmitDelivery(NamedTuple):
    delivery_id: str
    lines: tuple[OrderLine, ...]


class CancelOrder(NamedTuple):
    order_id: str


class CancelReply(NamedTuple):
    code: Code = Code.OK
    message: str = ""
    picked: tuple[OrderLine, ...] = ()
