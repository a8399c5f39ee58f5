"""What the order manager keeps about one order and one tote."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field
from itertools import starmap

from rmfs_ros.journal import Record
from rmfs_ros.messages.orders import OrderState, OrderStatus, Timing
from rmfs_ros.messages.totes import Destination, ToteState
from rmfs_ros.warehouse.orders import OrderLine

ENDED = (OrderStatus.COMPLETED, OrderStatus.CANCELLED)


def units_by_sku(lines: Iterable[OrderLine]) -> dict[str, int]:
    units: Counter[str] = Counter()
    for line in lines:
        units[line.sku] += line.quantity
    return dict(units)


def as_lines(units: Mapping[str, int]) -> tuple[OrderLine, ...]:
    return tuple(starmap(OrderLine, units.items())) if units else ()


def same_time(one: float, other: float) -> bool:
    """To the millisecond, as a time may have been a date on its way."""
    return math.isclose(one, other, rel_tol=0.0, abs_tol=1e-3)


def shift(units: dict[str, int], sku: str, change: int) -> None:
    """Adds to a count that holds no zeros."""
    units[sku] = units.get(sku, 0) + change
    if not units[sku]:
        del units[sku]


@dataclass(slots=True)
class OrderRecord:
    order_id: str
    lines: dict[str, int]
    unassigned: dict[str, int]
    placed_at: float
    due_at: float
    priority: int
    status: OrderStatus = OrderStatus.SCHEDULED
    reason: str = ""
    picked: dict[str, int] = field(default_factory=dict)
    totes: int = 0
    totes_done: int = 0
    split: bool = False
    assigned_at: float = 0.0
    sources: dict[str, tuple[str, str]] = field(default_factory=dict)  # each SKU's last station and pod, while open
    short: dict[str, int] = field(default_factory=dict)  # given up for lack of stock
    first_lines: dict[str, int] = field(default_factory=dict)  # as it was submitted, once they have been changed
    received_at: float = 0.0
    ended_at: float = 0.0

    @classmethod
    def of(cls, record: Record) -> "OrderRecord":
        due_at = math.inf if record["due_at"] is None else record["due_at"]
        return cls(**{**record, "status": OrderStatus[record["status"].upper()], "due_at": due_at})

    def record(self) -> Record:
        due_at = self.due_at if self.due_at < math.inf else None
        return {**asdict(self), "status": self.status.name.lower(), "due_at": due_at}

    @property
    def ended(self) -> bool:
        return self.status in ENDED

    @property
    def arrived_at(self) -> float:
        return max(self.placed_at, self.received_at)

    def is_late(self, now: float) -> bool:
        if self.ended:
            return self.status == OrderStatus.COMPLETED and bool(self.ended_at) and self.ended_at > self.due_at
        return now > self.due_at

    def state(self, timing: Timing = Timing.ON_TIME) -> OrderState:
        return OrderState(
            self.order_id,
            self.status,
            self.reason,
            as_lines(self.lines),
            as_lines(self.unassigned),
            as_lines(self.picked),
            self.placed_at,
            self.due_at,
            self.priority,
            self.totes,
            self.totes_done,
            self.split,
            as_lines(self.short),
            self.received_at,
            self.ended_at,
            timing,
        )


@dataclass(slots=True)
class Tote:
    """One order's part at one station. It holds its capacity until its last unit is handled."""

    tote: int
    order_id: str
    station: str
    units: int
    open_picks: int = 0
    handled_at: float = 0.0
    slot: int = 0
    label: str = ""
    picked: int = 0  # more than `units` if some are no longer wanted

    def state(self, destination: Destination = Destination.NONE, place: int = 0) -> ToteState:
        where = (self.station, self.slot, self.label)
        return ToteState(self.tote, self.order_id, *where, self.picked, self.units, destination, place)


def tote_state_from(record: Record) -> ToteState:
    return ToteState(**{**record, "destination": Destination(record["destination"])})
