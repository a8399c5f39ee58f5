"""What the order manager keeps about one order and one tote."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from rmfs_ros.messages.orders import OrderState, OrderStatus
from rmfs_ros.warehouse.orders import OrderLine


def units_by_sku(lines: Iterable[OrderLine]) -> dict[str, int]:
    units: Counter[str] = Counter()
    for line in lines:
        units[line.sku] += line.quantity
    return dict(units)


def as_lines(units: Mapping[str, int]) -> tuple[OrderLine, ...]:
    return tuple(OrderLine(sku, quantity) for sku, quantity in units.items())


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

    @property
    def ended(self) -> bool:
        return self.status in (OrderStatus.COMPLETED, OrderStatus.CANCELLED)

    def state(self) -> OrderState:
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
