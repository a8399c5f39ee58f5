"""The order manager's side of replenishment: deliveries in, work for the replenishment stations out."""

from collections.abc import Sequence

from rmfs_ros.journal import Journal
from rmfs_ros.messages.orders import OrderStatus, StationWork, SubmitDelivery
from rmfs_ros.messages.replies import Code, Reply
from rmfs_ros.orders.book import OrderBook
from rmfs_ros.orders.receiving import Receiving
from rmfs_ros.orders.records import OrderRecord, units_by_sku
from rmfs_ros.orders.reorder import Reorder
from rmfs_ros.warehouse.orders import Order
from rmfs_ros.warehouse.scenario import Scenario


class Inbound:
    def __init__(self, scenario: Scenario, book: OrderBook, journal: Journal) -> None:
        self.receiving = receiving = Receiving(scenario, book, journal)
        self.work = {station: StationWork(station, -1, ()) for station in receiving.puts}  # as last sent
        self._book = book
        reorders = scenario.settings.replenishment.reorder_point
        self._reorder = Reorder(scenario, book.stock, receiving) if reorders else None
        for delivery in scenario.deliveries:
            if delivery.order_id not in receiving.deliveries:
                receiving.add(delivery)
        for order in book.orders.values():
            if order.status != OrderStatus.SCHEDULED:
                receiving.storage.learn(order.lines)

    def submit(self, request: SubmitDelivery, now: float) -> Reply:
        if not self.work:
            return Reply(Code.CONFLICT, "replenishment is off; set replenishment.enabled")
        if known := self.receiving.deliveries.get(request.delivery_id):
            if known.lines == units_by_sku(request.lines):
                return Reply(Code.UNCHANGED, "this delivery is known already")
            return Reply(Code.CONFLICT, f"delivery {request.delivery_id!r} exists with other lines")
        self.receiving.add(Order(request.delivery_id, request.lines, now))
        return Reply()

    def advance(self, arrived: Sequence[OrderRecord], now: float) -> list[StationWork]:
        """Returns the work of the stations where it changed."""
        if not self.work:
            return []
        receiving, stock, owed = self.receiving, self._book.stock, self._book.owed()
        for order in arrived:
            receiving.storage.learn(order.lines)
        if self._reorder:
            skus = [sku for order in arrived for sku in order.lines] + [sku for _, sku in stock.changed]
            self._reorder.review(dict.fromkeys(skus), owed, now)
        wanted = {sku for sku, units in owed.items() if units > stock.unpromised[sku]}
        receiving.assign(now, wanted)
        changed = [work for name in self.work if (work := receiving.work(name, wanted)) != self.work[name]]
        for work in changed:
            self.work[work.station] = work
            receiving.save_puts(work.station)
        return changed
