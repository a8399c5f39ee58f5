"""Requests that change an open order. Each says how it is to be, so that sending it again does no harm."""

import math
from typing import NamedTuple

from rmfs_ros.warehouse.orders import OrderLine


class ChangeOrder(NamedTuple):
    """`lines` replace the order's, unless there are none. `due_at` is on the run's clock; inf: none."""

    order_id: str
    lines: tuple[OrderLine, ...] = ()
    set_priority: bool = False
    priority: int = 0
    set_due_at: bool = False
    due_at: float = math.inf


class HoldOrder(NamedTuple):
    order_id: str
    held: bool = True


class FinishShort(NamedTuple):
    """Gives up the units for which there is no stock, so that the rest can be picked."""

    order_id: str
