"""The life of an order, from its arrival to its last tote, with the stock and capacity that it holds."""

import heapq
import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from rmfs_ros.journal import Journal
from rmfs_ros.messages.orders import UNLIMITED, OrderStatus, Pick
from rmfs_ros.messages.stations import PickDone
from rmfs_ros.messages.stock import LooseUnits
from rmfs_ros.orders.archive import Archive
from rmfs_ros.orders.completions import Completions
from rmfs_ros.orders.records import OrderRecord, Tote, shift, units_by_sku
from rmfs_ros.orders.stock import Stock
from rmfs_ros.orders.workload import Workload
from rmfs_ros.warehouse.orders import Order
from rmfs_ros.warehouse.scenario import Scenario

NAMED_LATE = 20


@dataclass(slots=True)
class Tally:
    items_picked: int = 0
    last_handled_at: float = 0.0
    backlog_time_sum: float = 0.0
    station_time_sum: float = 0.0
    longest_backlog_time: float = 0.0
    packing_peak: int = 0
    completed_late: int = 0
    last_late: list[str] = field(default_factory=list)  # the last NAMED_LATE of those


class OrderBook:
    """Stock is promised for the unassigned units of every order in BACKLOG, and for every open pick."""

    def __init__(self, scenario: Scenario, journal: Journal) -> None:
        self.stock = Stock([*scenario.pods, *scenario.inventory])
        self.workload = Workload(scenario)
        self.orders = Archive(journal, "orders", OrderRecord.of)
        self.active: dict[str, OrderRecord] = {}
        self.counts: Counter[OrderStatus] = Counter()
        self.tally = Tally()
        self.completions = Completions()
        self.added: list[OrderRecord] = []
        self.changed: dict[str, OrderRecord] = {}
        self.amended: dict[str, Sequence[str]] = {}  # the fields that were changed, for the events to take
        self.finished_totes: list[Tote] = []  # for the put walls to take
        self.set_free: list[LooseUnits] = []  # for the put-backs to take
        self.unpacked: set[str] = set()  # ended orders that still hold a packing place
        self._packing_capacity = scenario.settings.stations.packing_capacity
        self._split_orders = 0
        self._waiting: dict[str, OrderRecord] = {}
        self._arrivals: list[tuple[float, int, str]] = []

    @property
    def packing_free(self) -> int:
        if self._packing_capacity is None:
            return UNLIMITED
        return max(0, self._packing_capacity - self._split_orders - len(self.unpacked))

    @property
    def next_change_at(self) -> float:
        return min(self._arrivals[0][0] if self._arrivals else math.inf, self.workload.next_handled_at)

    def owed(self) -> Counter[str]:
        """The units of the orders that wait for stock."""
        units: Counter[str] = Counter()
        for order in self._waiting.values():
            units.update(order.unassigned)
        return units

    def add(self, order: Order, now: float = 0.0) -> None:
        units = units_by_sku(order.lines)
        record = OrderRecord(order.order_id, units, dict(units), order.placed_at, order.due_at, order.priority)
        record.received_at = now
        self.reopen(record)
        self.added.append(record)

    def reopen(self, order: OrderRecord) -> None:
        """Takes up an open order in whatever state it is."""
        self.orders[order.order_id] = order
        self.counts[order.status] += 1
        if order.status == OrderStatus.SCHEDULED:
            heapq.heappush(self._arrivals, (order.placed_at, self.counts.total(), order.order_id))
        else:
            self.active[order.order_id] = order
            self._split_orders += order.split
            if order.status == OrderStatus.BACKLOG:
                self.stock.promise(order.unassigned)
            elif order.status == OrderStatus.WAITING_FOR_STOCK:
                self._waiting[order.order_id] = order

    def advance(self, now: float) -> list[OrderRecord]:
        """Lets in and returns the orders whose time has come, and sends finished totes to packing."""
        arrived = []
        while self._arrivals and self._arrivals[0][0] <= now:
            arrived.append(self.orders[heapq.heappop(self._arrivals)[2]])
        for order in sorted(arrived, key=_precedence):
            if order.status == OrderStatus.SCHEDULED:
                self.active[order.order_id] = order
                self._try_to_promise(order)
        for tote in self.workload.take_handled_totes(now):
            order = self.orders[tote.order_id]
            if tote.units:
                order.totes_done += 1
            else:
                order.totes -= 1
                if order.split and not (order.totes or order.ended):
                    order.split = False
                    self._split_orders -= 1
            self.changed[order.order_id] = order
            if tote.units or tote.picked:
                self.finished_totes.append(tote)
            if order.status == OrderStatus.PICKING and order.totes_done == order.totes:
                self._complete(order, max(tote.handled_at, order.assigned_at))
        return arrived

    def note_assigned(self, order: OrderRecord, now: float) -> None:
        if not order.split and (order.totes > 1 or order.unassigned):
            order.split = True
            self._split_orders += 1
            self.tally.packing_peak = max(self.tally.packing_peak, self._split_orders)
        order.assigned_at = now
        self._set_status(order, OrderStatus.BACKLOG if order.unassigned else OrderStatus.PICKING)

    def confirm(self, done: PickDone) -> None:
        """Books a pick, whether it is still open or was taken back while the picker had it in hand."""
        order, pick = self.orders[done.order_id], self.workload.picks.get(done.pick_id)
        on_time = pick is not None and done.quantity <= pick.quantity
        if pick and on_time:
            self.workload.note_picked(self.workload.totes[pick.tote], done.quantity)
            self._close(pick, done.quantity, done.handled_at)
            wanted = done.quantity
        else:
            self.take_back(lambda other: other.pick_id == done.pick_id)
            wanted = self._count_late_pick(order, done)
        self.stock.follow(done, -done.quantity)
        shift(order.picked, done.sku, done.quantity if order.status == OrderStatus.CANCELLED else wanted)
        if done.quantity > wanted:
            self.set_free.append(LooseUnits(order.order_id, done.sku, done.quantity - wanted, done.station, done.pod))
        if wanted:
            order.sources[done.sku] = done.station, done.pod
        self.changed[order.order_id] = order
        self.tally.items_picked += done.quantity
        self.tally.last_handled_at = max(self.tally.last_handled_at, done.handled_at)
        if not on_time or self.stock.free(done.pod, done.sku) < 0 or self.stock.unpromised[done.sku] < 0:
            self.fit_picks_to(done.pod, done.sku)

    def cancel(self, order: OrderRecord, now: float, reason: str = "") -> None:
        self.take_back(lambda pick: pick.order_id == order.order_id)
        if order.status == OrderStatus.BACKLOG:
            self.stock.withdraw_promise(order.unassigned)
        self.set_aside(order, order.picked)
        self._end(order, OrderStatus.CANCELLED, now, reason)
        self.balance_promises()

    def hold(self, order: OrderRecord) -> None:
        self.take_back(lambda pick: pick.order_id == order.order_id)
        if order.status == OrderStatus.BACKLOG:
            self.stock.withdraw_promise(order.unassigned)
        self.active[order.order_id] = order
        self._set_status(order, OrderStatus.HELD)

    def take_up(self, order: OrderRecord, now: float) -> None:
        """Gives the status that is due to it to an open order, to whose unassigned units no stock is promised."""
        if order.placed_at > now:
            self.active.pop(order.order_id, None)
            heapq.heappush(self._arrivals, (order.placed_at, self.counts.total(), order.order_id))
            self._set_status(order, OrderStatus.SCHEDULED)
        elif order.unassigned:
            order.reason = ""
            self._try_to_promise(order)
        else:
            if order.status != OrderStatus.PICKING:
                order.assigned_at = now
                self._set_status(order, OrderStatus.PICKING)
            if order.totes_done == order.totes:
                self._complete(order, now)

    def note_amended(self, order: OrderRecord, fields: Sequence[str]) -> None:
        self.amended[order.order_id] = fields
        self.changed[order.order_id] = order

    def set_aside(self, order: OrderRecord, units: Mapping[str, int]) -> None:
        """Picked units that the order no longer wants. They are loose until they are put back."""
        for sku, quantity in units.items():
            self.set_free.append(LooseUnits(order.order_id, sku, quantity, *order.sources.get(sku, ("", ""))))

    def take_back(self, concerned: Callable[[Pick], bool]) -> None:
        """Returns open picks to the backlog. One that a picker has in hand is still booked when it is confirmed."""
        for pick in [pick for pick in self.workload.picks.values() if concerned(pick)]:
            self._close(pick, 0, 0.0)

    def fit_picks_to(self, pod: str, sku: str) -> None:
        """After this stock has changed unplanned: takes back the newest picks for which it no longer suffices."""
        stock = self.stock
        if stock.reserved[pod, sku]:
            units = stock.quantity[pod, sku] * stock.usable(pod, sku)
            for pick in reversed([pick for pick in self.workload.picks.values() if (pick.pod, pick.sku) == (pod, sku)]):
                if stock.reserved[pod, sku] > units:
                    self._close(pick, 0, 0.0)
        self.balance_promises()

    def balance_promises(self) -> None:
        """After stock came or went: the last in line give up what is not there, the first in line get what is."""
        short = {sku for sku, units in self.stock.unpromised.items() if units < 0}
        if short:
            self.take_back(lambda pick: not pick.pod and pick.sku in short)
            for order in sorted(self.active.values(), key=_precedence, reverse=True):
                overdrawn = any(self.stock.unpromised[sku] < 0 for sku in order.unassigned)
                if overdrawn and order.status == OrderStatus.BACKLOG:
                    self.stock.withdraw_promise(order.unassigned)
                    self._set_status(order, OrderStatus.WAITING_FOR_STOCK)
        for order in sorted(self._waiting.values(), key=_precedence):
            self._try_to_promise(order)

    def _count_late_pick(self, order: OrderRecord, done: PickDone) -> int:
        """Returns how many of its units the order still wants. They go into the pick's tote, or else a new one."""
        if not done.quantity:
            return 0
        if done.quantity > order.unassigned.get(done.sku, 0):  # they have been assigned anew
            self.take_back(lambda pick: (pick.order_id, pick.sku) == (order.order_id, done.sku))
        units = 0 if order.ended else min(done.quantity, order.unassigned.get(done.sku, 0))
        if tote := self.workload.totes.get(done.tote):
            self.workload.shrink_tote(tote, -units)
        else:
            tote = self.workload.open_tote(order.order_id, done.station, units)
            self.workload.finish_tote(tote)
            order.totes += 1
        self.workload.note_picked(tote, done.quantity)
        tote.handled_at = max(tote.handled_at, done.handled_at)
        if units:
            shift(order.unassigned, done.sku, -units)
            if order.status == OrderStatus.BACKLOG:
                self.stock.withdraw_promise({done.sku: units})
            if not order.unassigned and order.status != OrderStatus.HELD:
                self._set_status(order, OrderStatus.PICKING)
        return units

    def _close(self, pick: Pick, picked: int, handled_at: float) -> None:
        order, missing = self.orders[pick.order_id], pick.quantity - picked
        self.workload.close_pick(pick, handled_at)
        self.stock.withdraw_promise({pick.sku: picked})
        if pick.pod:
            self.stock.reserve(pick.pod, pick.sku, -pick.quantity)
        if missing:
            self.workload.shrink_tote(self.workload.totes[pick.tote], missing)
            shift(order.unassigned, pick.sku, missing)
            if order.status == OrderStatus.WAITING_FOR_STOCK:
                self.stock.withdraw_promise({pick.sku: missing})
                self.changed[order.order_id] = order
            else:
                self._set_status(order, OrderStatus.BACKLOG)

    def _try_to_promise(self, order: OrderRecord) -> None:
        shortage = self.stock.shortage(order.unassigned)
        if not shortage:
            self.stock.promise(order.unassigned)
            self._set_status(order, OrderStatus.BACKLOG)
        elif shortage != order.reason:
            self._set_status(order, OrderStatus.WAITING_FOR_STOCK, shortage)

    def _complete(self, order: OrderRecord, handled_at: float) -> None:
        waited = order.assigned_at - order.arrived_at
        self.tally.backlog_time_sum += waited
        self.tally.station_time_sum += handled_at - order.assigned_at
        self.tally.longest_backlog_time = max(self.tally.longest_backlog_time, waited)
        self.completions.add(handled_at - order.arrived_at, order.totes)
        if order.is_late(handled_at):
            self.tally.completed_late += 1
            self.tally.last_late = [*self.tally.last_late, order.order_id][-NAMED_LATE:]
        self._end(order, OrderStatus.COMPLETED, handled_at)

    def _end(self, order: OrderRecord, status: OrderStatus, at: float, reason: str = "") -> None:
        self._split_orders -= order.split
        self.active.pop(order.order_id, None)
        self.orders.retire(order.order_id)
        order.sources, order.ended_at = {}, at
        self._set_status(order, status, reason)

    def _set_status(self, order: OrderRecord, status: OrderStatus, reason: str = "") -> None:
        self.counts[order.status] -= 1
        self.counts[status] += 1
        order.status, order.reason = status, reason
        if status == OrderStatus.WAITING_FOR_STOCK:
            self._waiting[order.order_id] = order
        else:
            self._waiting.pop(order.order_id, None)
        self.changed[order.order_id] = order


def _precedence(order: OrderRecord) -> tuple[bool, int, float]:
    """Who gets scarce stock: orders that are under way, then by priority, then the oldest."""
    return not order.totes, -order.priority, order.placed_at
