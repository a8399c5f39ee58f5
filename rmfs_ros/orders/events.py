"""The numbered log of status changes, stored together with the changes themselves."""

import uuid
from collections import deque
from itertools import islice

from rmfs_ros.journal import Journal
from rmfs_ros.messages.orders import OrderStatus
from rmfs_ros.messages.queries import EventsReply, OrderEvent, ReadOrderEvents
from rmfs_ros.orders.book import OrderBook
from rmfs_ros.orders.queries import page_size

KEPT_EVENTS = 100_000
_TABLE = "order_events"


class EventLog:
    def __init__(self, book: OrderBook, journal: Journal, kept: int = KEPT_EVENTS) -> None:
        self._book, self._journal, self._kept = book, journal, kept
        self._events = deque(
            OrderEvent(**{**record, "status": OrderStatus[record["status"].upper()]})
            for record in journal.load(_TABLE).values()
        )
        self._name: str = journal.load("controllers").get(_TABLE, {}).get("log", "")
        self._told = {order.order_id: order.status for order in book.orders.values() if not order.ended}

    @property
    def _newest(self) -> int:
        return self._events[-1].serial if self._events else 0

    def note_changes(self, now: float) -> None:
        """To be called before the book's changes are cleared."""
        self._ensure_name()
        for order in self._book.added:
            self._told.setdefault(order.order_id, OrderStatus.SCHEDULED)
        for order in self._book.changed.values():
            if self._told.get(order.order_id, order.status) != order.status:
                self._append(OrderEvent(self._newest + 1, order.order_id, order.status, order.reason, now))
                self._told[order.order_id] = order.status
            if order.ended:
                self._told.pop(order.order_id, None)

    def read(self, request: ReadOrderEvents, now: float) -> EventsReply:
        self._ensure_name()
        unread = min(max(self._newest - request.after, 0), len(self._events))
        # From the end, where most readers are.
        events = list(islice(reversed(self._events), max(unread - page_size(request.limit), 0), unread))
        return EventsReply(log=self._name, newest=self._newest, events=tuple(reversed(events)))

    def _ensure_name(self) -> None:
        if not self._name:
            self._name = uuid.uuid4().hex[:12]
            self._journal.put("controllers", _TABLE, {"log": self._name})

    def _append(self, event: OrderEvent) -> None:
        self._events.append(event)
        if self._journal.durable:
            self._journal.put(_TABLE, str(event.serial), {**event._asdict(), "status": event.status.name.lower()})
        if len(self._events) > self._kept:
            self._journal.delete(_TABLE, str(self._events.popleft().serial))
