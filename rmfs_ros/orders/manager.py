"""The controller that owns orders and stock."""

import math
from collections.abc import Iterator, Mapping

from rmfs_ros.controller import Controller, Handler, Message, Send, Service
from rmfs_ros.journal import NO_JOURNAL, Journal
from rmfs_ros.messages.orders import (
    BacklogRequest,
    BacklogUpdate,
    CancelOrder,
    CancelReply,
    OrderStatus,
    OrderTotals,
    SubmitOrder,
)
from rmfs_ros.messages.planning import Proposal
from rmfs_ros.messages.replies import Code, Reply
from rmfs_ros.messages.stations import PickDone
from rmfs_ros.messages.tasks import FleetUpdate, PodStatus
from rmfs_ros.orders import saving
from rmfs_ros.orders.book import OrderBook
from rmfs_ros.orders.commit import commit
from rmfs_ros.orders.records import as_lines, units_by_sku
from rmfs_ros.warehouse.orders import Order
from rmfs_ros.warehouse.scenario import Scenario


class OrderManager(Controller):
    """What the journal holds stands: the scenario adds only orders and pods that it lacks."""

    def __init__(self, scenario: Scenario, send: Send, journal: Journal = NO_JOURNAL) -> None:
        super().__init__(send)
        self.book = OrderBook(scenario)
        self._journal = journal
        counters = saving.restore(self.book, journal)
        for order in scenario.orders:
            if order.order_id not in self.book.orders:
                self.book.add(order)
        self.book.balance_promises()
        self._revision: int = counters.get("revision", 0)
        self._answered: int = counters.get("answered", 0)
        self._shut: tuple[tuple[str, ...], ...] = ((), ())
        self._whole_wanted = True
        self.wake_at = 0.0

    def handlers(self) -> Mapping[type, Handler]:
        return {
            Proposal: self._on_proposal,
            PickDone: self._on_pick,
            FleetUpdate: self._on_fleet,
            BacklogRequest: self._on_request,
        }

    def services(self) -> Mapping[type, Service]:
        return {SubmitOrder: self.submit, CancelOrder: self.cancel}

    def submit(self, request: SubmitOrder, now: float) -> Reply:
        if fault := _fault_in(request):
            return Reply(Code.INVALID, fault)
        if known := self.book.orders.get(request.order_id):
            if known.lines == units_by_sku(request.lines):
                return Reply(Code.UNCHANGED, "this order is known already")
            return Reply(Code.CONFLICT, f"order {request.order_id!r} exists with other lines")
        due_at = now + request.due_in if request.due_in else math.inf
        self.book.add(Order(request.order_id, request.lines, now, due_at, request.priority))
        self.wake(now)
        return Reply(Code.OK, self.book.orders[request.order_id].reason)

    def cancel(self, request: CancelOrder, now: float) -> CancelReply:
        order = self.book.orders.get(request.order_id)
        if order is None:
            return CancelReply(Code.NOT_FOUND, f"there is no order {request.order_id!r}")
        picked = as_lines(order.picked)
        if order.status == OrderStatus.COMPLETED:
            return CancelReply(Code.CONFLICT, "the order is completed", picked)
        if order.status == OrderStatus.CANCELLED:
            return CancelReply(Code.UNCHANGED, "the order is cancelled already", picked)
        self.book.cancel(order)
        self.wake(now)
        return CancelReply(Code.OK, "", picked)

    def wake(self, now: float) -> None:
        book = self.book
        book.advance(now)
        self.wake_at = book.next_change_at
        if book.changed or book.stock.changed or book.workload.changed or self._whole_wanted:
            self._publish_changes()

    def standing(self, now: float) -> Iterator[Message]:
        if not self._whole_wanted:
            yield self._heartbeat()
            yield from map(self.book.workload.work, self.book.workload.stations)
            yield self._totals()

    def _on_proposal(self, proposal: Proposal, now: float) -> None:
        revision = self._revision
        if proposal.proposal_id > self._answered:
            self._answered = proposal.proposal_id
            commit(self.book, proposal.assignments, now)
            self.wake(now)
        if self._revision == revision:
            self.send(self._heartbeat())

    def _on_pick(self, done: PickDone, now: float) -> None:
        if self.book.confirm(done):
            saving.save_pick(done, self._journal)
            self.wake(now)

    def _on_request(self, request: BacklogRequest, now: float) -> None:
        self._whole_wanted = True
        self.wake_at = now

    def _on_fleet(self, update: FleetUpdate, now: float) -> None:
        book, stock = self.book, self.book.stock
        flipped = [
            pod for pod in update.pods if (pod.status == PodStatus.UNAVAILABLE) != (pod.pod in stock.out_of_reach)
        ]
        closed = set(update.closed_stations)
        stations = (update.closed_stations, update.closing_stations)
        if not flipped and stations == self._shut:
            return
        for pod in flipped:
            stock.set_reachable(pod.pod, pod.status != PodStatus.UNAVAILABLE)
        self._shut, book.workload.closed = stations, closed.union(update.closing_stations)
        book.workload.changed.update(dict.fromkeys(book.workload.stations))
        book.take_back(lambda pick: pick.pod in stock.out_of_reach or book.workload.station_of(pick) in closed)
        book.balance_promises()
        self.wake(now)

    def _publish_changes(self) -> None:
        book, whole = self.book, self._whole_wanted
        orders = {**book.active, **book.changed} if whole else book.changed
        stations = tuple(map(book.workload.work, book.workload.stations if whole else book.workload.changed))
        self._revision += 1
        self.send(
            BacklogUpdate(
                self._revision,
                whole,
                self._answered,
                book.packing_free,
                tuple(order.state() for order in orders.values()),
                book.stock.levels(book.stock.quantity if whole else book.stock.changed),
                stations,
            )
        )
        for work in stations:
            self.send(work)
        self.send(self._totals())
        self._whole_wanted = False
        if self._journal.durable:
            saving.save_changes(book, self._journal, {"revision": self._revision, "answered": self._answered})
        for changes in (book.added, book.changed, book.stock.changed, book.workload.changed):
            changes.clear()

    def _heartbeat(self) -> BacklogUpdate:
        return BacklogUpdate(self._revision, False, self._answered, self.book.packing_free, (), (), ())

    def _totals(self) -> OrderTotals:
        book, counts, tally = self.book, self.book.counts, self.book.tally
        waiting = counts[OrderStatus.WAITING_FOR_STOCK]
        still_open = len(book.orders) - counts[OrderStatus.COMPLETED] - counts[OrderStatus.CANCELLED]
        return OrderTotals(
            revision=self._revision,
            completed=counts[OrderStatus.COMPLETED],
            cancelled=counts[OrderStatus.CANCELLED],
            open=still_open,
            backlog=counts[OrderStatus.BACKLOG],
            waiting_for_stock=waiting,
            items_picked=tally.items_picked,
            last_handled_at=tally.last_handled_at,
            backlog_time_sum=tally.backlog_time_sum,
            station_time_sum=tally.station_time_sum,
            longest_backlog_time=tally.longest_backlog_time,
            # Stock that is out of reach may come back, so orders that wait for it are not given up.
            settled=still_open == waiting and not book.workload.totes and not (waiting and book.stock.out_of_reach),
        )


def _fault_in(request: SubmitOrder) -> str:
    if not request.order_id.strip():
        return "order_id is empty"
    if not request.lines:
        return "the order has no lines"
    for number, line in enumerate(request.lines, 1):
        if not line.sku.strip():
            return f"line {number}: sku is empty"
        if line.quantity < 1:
            return f"line {number}: quantity must be 1 or more, not {line.quantity}"
    if not 0 <= request.due_in < math.inf:
        return f"due_in must be 0 or more seconds, not {request.due_in}"
    return ""
