"""Orders and stock as users give them."""

import math
from typing import NamedTuple

# Units on hand, by pod and then by SKU.
Inventory = dict[str, dict[str, int]]


class OrderLine(NamedTuple):
    sku: str
    quantity: int


class Order(NamedTuple):
    """Times are seconds on the run's clock. A higher priority goes first. A SKU may repeat."""

    order_id: str
    lines: tuple[OrderLine, ...]
    placed_at: float = 0.0
    due_at: float = math.inf
    priority: int = 0
