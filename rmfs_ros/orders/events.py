"""The log of orders' status changes."""

from rmfs_ros.journal import Journal, Record
from rmfs_ros.messages.orders import OrderStatus
from rmfs_ros.messages.queries import EventsReply, OrderEvent, ReadOrderEvents
from rmfs_ros.orders.book import OrderBook
from rmfs_ros.orders.log import NumberedLog

KEPT_EVENTS = 100_000


class EventLog:
    def __init__(self, book: OrderBook, journal: Journal, kept: int = KEPT_EVENTS) -> None:
        self._book = book
        self._log = NumberedLog(journal, "order_events", _as_record, _from_record, kept)
        self._told = {order.order_id: order.status for order in book.orders.values() if not order.ended}

    def note_changes(self, now: float) -> None:
        """To be called before the book's changes are cleared."""
        for order in self._book.added:
            self._told.setdefault(order.order_id, OrderStatus.SCHEDULED)
        for order in self._book.changed.values():
            if self._told.get(order.order_id, order.status) != order.status:
                self._log.append(OrderEvent(self._log.newest + 1, order.order_id, order.status, order.reason, now))
                self._told[order.order_id] = order.status
            if order.ended:
                self._told.pop(order.order_id, None)

    def read(self, request: ReadOrderEvents, now: float) -> EventsReply:
        return EventsReply(log=self._log.name(), newest=self._log.newest, events=self._log.after(*request))


def _as_record(event: OrderEvent) -> Record:
    return {**event._asdict(), "status": event.status.name.lower()}


def _from_record(record: Record) -> OrderEvent:
    return OrderEvent(**{**record, "status": OrderStatus[record["status"].upper()]})
