"""Deliveries, from their arrival until their last unit is in a pod."""

import heapq
import math
from collections import Counter
from collections.abc import Callable, Collection
from dataclasses import asdict, dataclass, field

from rmfs_ros.errors import InputError
from rmfs_ros.journal import Journal
from rmfs_ros.messages.orders import Pick, StationWork
from rmfs_ros.messages.stations import PickDone
from rmfs_ros.orders.book import LATE_PICKS, OrderBook
from rmfs_ros.orders.records import shift, units_by_sku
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


class Receiving:
    """A put is a Pick at a replenishment station, with the delivery's id for the order's."""

    def __init__(self, scenario: Scenario, book: OrderBook, journal: Journal) -> None:
        self.storage = storage_rule(scenario.settings, scenario.history)
        self.deliveries: dict[str, Delivery] = {}
        self.incoming: Counter[str] = Counter()  # delivered or on its way, and not yet in a pod
        self.puts: dict[str, dict[int, Pick]] = {station.name: {} for station in scenario.put_stations}
        self.without_room = 0
        self._settings = scenario.settings.replenishment
        self._pods = list(scenario.pods)
        self._book, self._journal = book, journal
        self._expected: list[tuple[float, str]] = []
        self._at_the_door: dict[str, Delivery] = {}
        self._withdrawn: dict[int, Pick] = {}  # as with picks, one may be confirmed just as it is taken back
        for record in journal.load("deliveries").values():
            self._open(Delivery(**record))
        for station, record in journal.load("puts").items():
            for put in (Pick(**put) for put in record["puts"]):
                self.incoming[put.sku] += put.quantity
                if station not in self.puts:
                    raise InputError(f"the stored state has open work at station {station!r}, which is not in use")
                self.puts[station][put.pick_id] = put

    @property
    def next_arrival_at(self) -> float:
        return self._expected[0][0] if self._expected else math.inf

    @property
    def busy(self) -> bool:
        """Deliveries for which no pod has room do not count: nothing would come of waiting for them."""
        return bool(self._expected) or any(self.puts.values())

    def add(self, delivery: Order) -> None:
        units = units_by_sku(delivery.lines)
        self._open(Delivery(delivery.order_id, delivery.placed_at, units, dict(units)))
        self._save(self.deliveries[delivery.order_id])

    def assign(self, now: float, wanted: Collection[str]) -> None:
        """Gives bundles to the stations with the least work (ROA), and to pods (RPS). `wanted` SKUs go first."""
        while self._expected and self._expected[0][0] <= now:
            delivery_id = heapq.heappop(self._expected)[1]
            self._at_the_door[delivery_id] = self.deliveries[delivery_id]
        stations = [station for station in self.puts if station not in self._book.workload.closed]
        self.without_room = 0
        while self._at_the_door and stations:
            station = min(stations, key=lambda name: len(self.puts[name]))
            if len(self.puts[station]) >= self._settings.open_bundles:
                return
            waiting = [(delivery, sku) for delivery in self._at_the_door.values() for sku in delivery.unassigned]
            if not self._open_put(station, *next((line for line in waiting if line[1] in wanted), waiting[0])):
                self.without_room = sum(delivery.unassigned[sku] for delivery, sku in waiting)
                return

    def confirm(self, done: PickDone) -> bool:
        """Books a put, once. Fewer units than asked for mean that the delivery was short."""
        put = self.puts[done.station].get(done.pick_id) or self._withdrawn.get(done.pick_id)
        if put is None or not 0 <= done.quantity <= put.quantity:
            return False
        if self._withdrawn.pop(put.pick_id, None):
            self._count_late_put(put)
        else:
            del self.puts[done.station][put.pick_id]
            self.incoming[put.sku] -= put.quantity
        shift(self.deliveries[put.order_id].stored, put.sku, done.quantity)
        self._save(self.deliveries[put.order_id])
        self._journal.put("restocks", str(done.pick_id), done._asdict())
        self._book.stock.add(put.pod, put.sku, done.quantity)
        self._book.balance_promises()
        return True

    def take_back(self, concerned: Callable[[str, Pick], bool]) -> None:
        for station, puts in self.puts.items():
            for put in [put for put in puts.values() if concerned(station, put)]:
                del puts[put.pick_id]
                self._return(put)
                self._withdrawn[put.pick_id] = put
        while len(self._withdrawn) > LATE_PICKS:
            del self._withdrawn[next(iter(self._withdrawn))]

    def work(self, station: str, wanted: Collection[str]) -> StationWork:
        puts = tuple(self.puts[station].values())
        free = max(0, self._settings.open_bundles - len(puts))
        return StationWork(station, free, puts, urgent=any(put.sku in wanted for put in puts))

    def save_puts(self, station: str) -> None:
        if self._journal.durable:
            self._journal.put("puts", station, {"puts": [put._asdict() for put in self.puts[station].values()]})

    def _open(self, delivery: Delivery) -> None:
        self.deliveries[delivery.delivery_id] = delivery
        self.incoming.update(delivery.unassigned)
        if delivery.unassigned:
            heapq.heappush(self._expected, (delivery.arrives_at, delivery.delivery_id))

    def _open_put(self, station: str, delivery: Delivery, sku: str) -> bool:
        stock = self._book.stock
        contents = {pod: {name: n for name, n in stock.contents(pod).items() if n} for pod in self._pods}
        for put in (put for puts in self.puts.values() for put in puts.values()):
            shift(contents[put.pod], put.sku, put.quantity)
        capacity = self._settings.pod_capacity
        room = {pod: capacity - sum(units.values()) for pod, units in contents.items() if pod not in stock.out_of_reach}
        units = min(self._settings.bundle, delivery.unassigned[sku], max(room.values(), default=0))
        if units <= 0:
            return False
        pod = self.storage.choose(sku, [pod for pod in room if room[pod] >= units], contents)
        self._book.workload.last_id += 1
        put = Pick(self._book.workload.last_id, 0, delivery.delivery_id, sku, units, pod)
        self.puts[station][put.pick_id] = put
        shift(delivery.unassigned, sku, -units)
        if not delivery.unassigned:
            del self._at_the_door[delivery.delivery_id]
        self._save(delivery)
        return True

    def _return(self, put: Pick) -> None:
        delivery = self._at_the_door[put.order_id] = self.deliveries[put.order_id]
        shift(delivery.unassigned, put.sku, put.quantity)
        self._save(delivery)

    def _count_late_put(self, put: Pick) -> None:
        delivery = self.deliveries[put.order_id]
        if put.quantity > delivery.unassigned.get(put.sku, 0):  # it has been assigned anew
            self.take_back(lambda station, other: (other.order_id, other.sku) == (put.order_id, put.sku))
        units = min(put.quantity, delivery.unassigned.get(put.sku, 0))
        shift(delivery.unassigned, put.sku, -units)
        self.incoming[put.sku] -= units
        if not delivery.unassigned:
            self._at_the_door.pop(delivery.delivery_id, None)

    def _save(self, delivery: Delivery) -> None:
        if self._journal.durable:
            self._journal.put("deliveries", delivery.delivery_id, asdict(delivery))
