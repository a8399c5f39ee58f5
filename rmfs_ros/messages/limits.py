"""Limits on requests, whether they come by service or over HTTP."""

import time
from collections.abc import Callable

from rmfs_ros.messages.orders import SubmitOrder
from rmfs_ros.messages.queries import NewOrder

MAX_ID_LENGTH = 200
MAX_LINES = 10_000
MAX_UNITS = 1_000_000_000  # of one order, so that sums fit 32 bits in any client
MAX_PRIORITY = 1_000_000_000
MAX_DUE_IN = 1e9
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
    if len(request.lines) > MAX_LINES:
        return f"the order has {len(request.lines)} lines, and the limit is {MAX_LINES}"
    for number, line in enumerate(request.lines, 1):
        if fault := fault_in_id("sku", line.sku):
            return f"line {number}: {fault}"
        if line.quantity < 1:
            return f"line {number}: quantity must be 1 or more, not {line.quantity}"
    if (units := sum(line.quantity for line in request.lines)) > MAX_UNITS:
        return f"the order's quantity is {units} units in all, and the limit is {MAX_UNITS}"
    if not 0 <= request.due_in <= MAX_DUE_IN:
        return f"due_in must be 0 or more seconds, up to {MAX_DUE_IN:.0f}, not {request.due_in}"
    if abs(request.priority) > MAX_PRIORITY:
        return f"priority must be within {MAX_PRIORITY} of 0, not {request.priority}"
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
