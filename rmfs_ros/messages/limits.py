"""Limits on requests, whether they come by service or over HTTP."""

import math
import time
from collections.abc import Callable, Sequence

from rmfs_ros.messages.order_changes import ChangeOrder
from rmfs_ros.messages.orders import SubmitOrder
from rmfs_ros.messages.queries import NewOrder
from rmfs_ros.warehouse.orders import OrderLine

MAX_ID_LENGTH = 200
MAX_LINES = 10_000
MAX_UNITS = 1_000_000_000  # of one order, so that sums fit 32 bits in any client
MAX_PRIORITY = 1_000_000_000
MAX_DUE_IN = 1e9
MAX_TIME = 1e10  # seconds from the start of the run, either way
MAX_OPEN_ORDERS = 100_000  # not counting those whose time has not come
MAX_REQUESTS_A_SECOND = 2_000  # to one node
MAX_BURST = 20_000


def fault_in_id(field: str, text: str) -> str:
    if not text.strip():
        return f"{field} is empty"
    return f"{field} has {len(text)} characters, and the limit is {MAX_ID_LENGTH}" if len(text) > MAX_ID_LENGTH else ""


def fault_in_order(request: SubmitOrder | NewOrder) -> str:
    """Why the order is invalid; empty if it is sound."""
    if fault := fault_in_id("order_id", request.order_id):
        return fault
    if not request.lines:
        return "the order has no lines"
    if not 0 <= request.due_in <= MAX_DUE_IN:
        return f"due_in must be 0 or more seconds, up to {MAX_DUE_IN:.0f}, not {request.due_in}"
    if isinstance(request, NewOrder) and (fault := _fault_in_times(request.due_at, request.placed_at)):
        return fault
    return _fault_in_lines(request.lines) or _fault_in_priority(request.priority)


def fault_in_change(request: ChangeOrder) -> str:
    return _fault_in_lines(request.lines) or _fault_in_priority(request.priority) or _fault_in_times(request.due_at)


def _fault_in_lines(lines: Sequence[OrderLine]) -> str:
    if len(lines) > MAX_LINES:
        return f"the order has {len(lines)} lines, and the limit is {MAX_LINES}"
    for number, line in enumerate(lines, 1):
        if fault := fault_in_id("sku", line.sku):
            return f"line {number}: {fault}"
        if line.quantity < 1:
            return f"line {number}: quantity must be 1 or more, not {line.quantity}"
    if (units := sum(line.quantity for line in lines)) > MAX_UNITS:
        return f"the order's quantity is {units} units in all, and the limit is {MAX_UNITS}"
    return ""


def _fault_in_priority(priority: int) -> str:
    return f"priority must be within {MAX_PRIORITY} of 0, not {priority}" if abs(priority) > MAX_PRIORITY else ""


def _fault_in_times(due_at: float, placed_at: float = 0.0) -> str:
    for name, moment in (("due_at", 0.0 if due_at == math.inf else due_at), ("placed_at", placed_at)):
        if not abs(moment) <= MAX_TIME:
            return f"{name} must be within {MAX_TIME:.0f} s of the run's start, not {moment}"
    return ""


class RateLimit:
    """A token bucket."""

    def __init__(
        self, rate: float = MAX_REQUESTS_A_SECOND, burst: float = MAX_BURST, wall: Callable[[], float] = time.monotonic
    ) -> None:
        self._rate, self._burst, self._wall = rate, burst, wall
        self._tokens, self._counted_at = burst, wall()

    def allows(self, requests: int = 1) -> bool:
        wall = self._wall()
        self._tokens = min(self._burst, self._tokens + (wall - self._counted_at) * self._rate)
        self._counted_at = wall
        if self._tokens < requests:
            return False
        self._tokens -= requests
        return True
