"""Deliveries, from their arrival until their last unit is in a pod."""

import heapq
import math
from collections import Counter
from collections.abc import Collection
from dataclasses import asdict, dataclass, field

from rmfs_ros.journal import Journal, Record
from rmfs_ros.messages.orders import JobKind, Pick
from rmfs_ros.messages.stations import PickDone
from rmfs_ros.orders.archive import Archive
from rmfs_ros.orders.book import OrderBook
from rmfs_ros.orders.records import shift, units_by_sku
from rmfs_ros.orders.stock_jobs import StockJobs
from rmfs_ros.replenishment.storage import storage_rule
from rmfs_ros.warehouse.orders import Order
from rmfs_ros.warehouse.scenario import Scenario


@dataclass(slots=True)
class Delivery:
    delivery_id: str
    arrives_at: float
    lines: dict[str, int]
    unassigned: dict[str, int]
    stored: dict[str, int] = field(default_factory=dict)

    @classmethod
    def of(cls, record: Record) -> "Delivery":
        return cls(**{key: value for key, value in record.items() if key != "status"})


class Receiving:
    def __init__(self, scenario: Scenario, book: OrderBook, jobs: StockJobs, journal: Journal) -> None:
        self.storage = storage_rule(scenario.settings, scenario.history)
        self.stations = [station.name for station in scenario.put_stations]
        self.deliveries = Archive(journal, "deliveries", Delivery.of)
        self.incoming: Counter[str] = Counter()  # delivered or on its way, and not yet in a pod
        self.without_room = 0
        self._settings = scenario.settings.replenishment
        self._book, self._jobs, self._journal = book, jobs, journal
        self._expected: list[tuple[float, str]] = []
        self._at_the_door: dict[str, Delivery] = {}
        for record in list(journal.scan("deliveries", ["unassigned", ""])):  # store version 1 gave them no status
            self._open(Delivery.of(record))
        for put in jobs.of_kind(JobKind.PUT):
            self.incoming[put.sku] += put.quantity

    @property
    def next_arrival_at(self) -> float:
        return self._expected[0][0] if self._expected else math.inf

    @property
    def expects(self) -> bool:
        """Deliveries for which no pod has room do not count: nothing would come of waiting for them."""
        return bool(self._expected)

    def room(self, station: str) -> int:
        return self._settings.open_bundles - sum(job.kind == JobKind.PUT for job in self._jobs.at[station].values())

    def add(self, delivery: Order) -> None:
        units = units_by_sku(delivery.lines)
        self._open(Delivery(delivery.order_id, delivery.placed_at, units, dict(units)))

    def assign(self, now: float, wanted: Collection[str]) -> None:
        """Gives bundles to the stations with the least work (ROA), and to pods (RPS). `wanted` SKUs go first."""
        while self._expected and self._expected[0][0] <= now:
            delivery_id = heapq.heappop(self._expected)[1]
            if (delivery := self.deliveries[delivery_id]).unassigned:
                self._at_the_door[delivery_id] = delivery
        stations = [station for station in self.stations if station not in self._book.workload.closed]
        self.without_room = 0
        while self._at_the_door and stations and self.room(station := max(stations, key=self.room)) > 0:
            waiting = [(delivery, sku) for delivery in self._at_the_door.values() for sku in delivery.unassigned]
            if not self._open_put(station, *next((line for line in waiting if line[1] in wanted), waiting[0])):
                self.without_room = sum(delivery.unassigned[sku] for delivery, sku in waiting)
                break
        self.deliveries.forget_retired()

    def confirm(self, done: PickDone) -> None:
        """Books a put, whether it is still open or not. Its shortfall was not delivered."""
        delivery, settled = self.deliveries[done.order_id], done.quantity + done.shortfall
        if put := self._jobs.close(done.station, done.pick_id):
            self.hand_back(put)
        elif settled > delivery.unassigned.get(done.sku, 0):  # they have been assigned anew
            same = (JobKind.PUT, done.order_id, done.sku)
            for other in self._jobs.take_back(lambda _, job: (job.kind, job.order_id, job.sku) == same):
                self.hand_back(other)
        settled = min(settled, delivery.unassigned.get(done.sku, 0))
        self.incoming[done.sku] -= settled
        shift(delivery.unassigned, done.sku, -settled)
        shift(delivery.stored, done.sku, done.quantity)
        self._save(delivery)
        self._book.stock.follow(done, done.quantity)
        self._book.balance_promises()

    def hand_back(self, put: Pick) -> None:
        delivery = self._at_the_door[put.order_id] = self.deliveries[put.order_id]
        shift(delivery.unassigned, put.sku, put.quantity)
        self._save(delivery)

    def _open(self, delivery: Delivery) -> None:
        self.incoming.update(delivery.unassigned)
        if delivery.unassigned:
            heapq.heappush(self._expected, (delivery.arrives_at, delivery.delivery_id))
        self._save(delivery)

    def _open_put(self, station: str, delivery: Delivery, sku: str) -> bool:
        stock = self._book.stock
        contents = {pod: {name: n for name, n in stock.contents(pod).items() if n} for pod in stock.pods}
        for put in self._jobs.of_kind(JobKind.PUT, JobKind.PUT_BACK):
            shift(contents[put.pod], put.sku, put.quantity)
        room = {pod: self._settings.pod_capacity - sum(contents[pod].values()) for pod in stock.pods_in_reach()}
        units = min(self._settings.bundle, delivery.unassigned[sku], max(room.values(), default=0))
        if units <= 0:
            return False
        pod = self.storage.choose(sku, [pod for pod in room if room[pod] >= units], contents)
        self._jobs.open(station, JobKind.PUT, delivery.delivery_id, pod, sku, units)
        shift(delivery.unassigned, sku, -units)
        self._save(delivery)
        return True

    def _save(self, delivery: Delivery) -> None:
        self.deliveries[delivery.delivery_id] = delivery
        if not delivery.unassigned:
            self._at_the_door.pop(delivery.delivery_id, None)
            self.deliveries.retire(delivery.delivery_id)
        if self._journal.durable:
            status = "unassigned" if delivery.unassigned else "assigned"
            self._journal.put("deliveries", delivery.delivery_id, {**asdict(delivery), "status": status})
