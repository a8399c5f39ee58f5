"""The log of changes to orders."""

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
            changed = tuple(self._book.amended.pop(order.order_id, ()))
            if changed or self._told.get(order.order_id, order.status) != order.status:
                serial = self._log.newest + 1
                self._log.append(OrderEvent(serial, order.order_id, order.status, order.reason, now, changed))
                self._told[order.order_id] = order.status
            if order.ended:
                self._told.pop(order.order_id, None)

    def read(self, request: ReadOrderEvents, now: float) -> EventsReply:
        return EventsReply(log=self._log.name(), newest=self._log.newest, events=self._log.after(*request))


def _as_record(event: OrderEvent) -> Record:
    return {**event._asdict(), "status": event.status.name.lower()}


def _from_record(record: Record) -> OrderEvent:
    status, changed = OrderStatus[record["status"].upper()], tuple(record.get("changed", ()))
    return OrderEvent(**{**record, "status": status, "changed": changed})
