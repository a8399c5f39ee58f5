"""The order manager's side of replenishment: deliveries in, puts for the stations out."""

from collections import Counter
from collections.abc import Sequence
from itertools import islice

from rmfs_ros.journal import Journal
from rmfs_ros.messages.orders import JobKind, OrderStatus, SubmitDelivery
from rmfs_ros.messages.queries import DeliveryReply, FindDelivery
from rmfs_ros.messages.replies import Code, Reply
from rmfs_ros.orders.book import OrderBook
from rmfs_ros.orders.receiving import Receiving
from rmfs_ros.orders.records import OrderRecord, as_lines, units_by_sku
from rmfs_ros.orders.reorder import Reorder
from rmfs_ros.orders.stock_jobs import StockJobs
from rmfs_ros.warehouse.orders import Order
from rmfs_ros.warehouse.scenario import Scenario

RELEARNT = 10_000  # of the newest orders, which the `affinity` rule reads again at a start


class Inbound:
    def __init__(self, scenario: Scenario, book: OrderBook, jobs: StockJobs, journal: Journal) -> None:
        self.receiving = receiving = Receiving(scenario, book, jobs, journal)
        self.urgent: set[str] = set()  # the stations for whose puts orders wait
        self._book, self._jobs = book, jobs
        settings = scenario.settings.replenishment
        self._reorder = Reorder(scenario, book.stock, receiving) if settings.reorder_point else None
        for delivery in scenario.deliveries:
            if delivery.order_id not in receiving.deliveries:
                receiving.add(delivery)
        if receiving.stations and settings.storage == "affinity":
            arrived = [status.name.lower() for status in OrderStatus if status != OrderStatus.SCHEDULED]
            for order in reversed(list(islice(journal.scan("orders", arrived, newest_first=True), RELEARNT))):
                receiving.storage.learn(order["lines"])

    def submit(self, request: SubmitDelivery, now: float) -> Reply:
        if not self.receiving.stations:
            return Reply(Code.CONFLICT, "replenishment is off; set replenishment.enabled")
        if known := self.receiving.deliveries.get(request.delivery_id):
            if known.lines == units_by_sku(request.lines):
                return Reply(Code.UNCHANGED, "this delivery is known already")
            return Reply(Code.CONFLICT, f"delivery {request.delivery_id!r} exists with other lines")
        self.receiving.add(Order(request.delivery_id, request.lines, now))
        return Reply()

    def find(self, request: FindDelivery, now: float) -> DeliveryReply:
        if (delivery := self.receiving.deliveries.get(request.delivery_id)) is None:
            return DeliveryReply(Code.NOT_FOUND, f"there is no delivery {request.delivery_id!r}")
        unstored = Counter(delivery.unassigned)
        for put in self._jobs.of_kind(JobKind.PUT):
            unstored[put.sku] += put.quantity * (put.order_id == delivery.delivery_id)
        units = map(as_lines, (delivery.lines, delivery.stored, +unstored))
        return DeliveryReply(Code.OK, "", delivery.arrives_at <= now, delivery.arrives_at, *units)

    def advance(self, arrived: Sequence[OrderRecord], now: float) -> None:
        if not self.receiving.stations:
            return
        receiving, stock, owed = self.receiving, self._book.stock, self._book.owed()
        for order in arrived:
            receiving.storage.learn(order.lines)
        if self._reorder:
            skus = [sku for order in arrived for sku in order.lines] + [sku for _, sku in stock.changed]
            self._reorder.review(dict.fromkeys(skus), owed, now)
        wanted = {sku for sku, units in owed.items() if units > stock.unpromised[sku]}
        receiving.assign(now, wanted)
        for station, jobs in self._jobs.at.items():
            if any(job.kind != JobKind.PUT or job.sku in wanted for job in jobs.values()) != (station in self.urgent):
                self.urgent ^= {station}
                self._jobs.changed[station] = None
