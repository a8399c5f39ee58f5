"""The controller that owns orders and stock."""

import math
from collections.abc import Iterator, Mapping
from functools import partial

from rmfs_ros.controller import Controller, Handler, Message, Send, Service
from rmfs_ros.journal import NO_JOURNAL, Journal
from rmfs_ros.messages.limits import MAX_OPEN_ORDERS, fault_in_order
from rmfs_ros.messages.orders import (
    BacklogRequest,
    BacklogUpdate,
    CancelOrder,
    CancelReply,
    OrderStatus,
    OrderTotals,
    SubmitDelivery,
    SubmitOrder,
)
from rmfs_ros.messages.planning import Proposal
from rmfs_ros.messages.queries import (
    FindOrders,
    FindStock,
    NewOrder,
    ReadOrderEvents,
    Receipt,
    ReceiptsReply,
    SubmitOrders,
)
from rmfs_ros.messages.replies import Code, Reply
from rmfs_ros.messages.stations import PickDone
from rmfs_ros.messages.tasks import FleetUpdate, PodStatus
from rmfs_ros.orders import saving
from rmfs_ros.orders.book import OrderBook
from rmfs_ros.orders.commit import commit
from rmfs_ros.orders.events import EventLog
from rmfs_ros.orders.inbound import Inbound
from rmfs_ros.orders.queries import find_orders, find_stock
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
        self._events = EventLog(self.book, journal)
        for order in scenario.orders:
            if order.order_id not in self.book.orders:
                self.book.add(order)
        self.book.balance_promises()
        self._inbound = Inbound(scenario, self.book, journal)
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
        return {
            SubmitOrder: self.submit,
            SubmitDelivery: self.deliver,
            SubmitOrders: self.submit_batch,
            CancelOrder: self.cancel,
            FindOrders: partial(find_orders, self.book),
            FindStock: partial(find_stock, self.book),
            ReadOrderEvents: self._events.read,
        }

    def submit(self, request: SubmitOrder, now: float) -> Reply:
        if not 0 <= request.due_in < math.inf:
            return Reply(Code.INVALID, f"due_in must be 0 or more seconds, not {request.due_in}")
        (receipt,) = self.submit_batch(SubmitOrders((NewOrder(*request),)), now).receipts
        return Reply(receipt.code, receipt.message)

    def submit_batch(self, request: SubmitOrders, now: float) -> ReceiptsReply:
        replies = [self._admit(order, now) for order in request.orders]
        if any(reply.code == Code.OK for reply in replies):
            self.wake(now)
        receipts = []
        for order, reply in zip(request.orders, replies, strict=True):
            if reply.code in (Code.OK, Code.UNCHANGED):
                record = self.book.orders[order.order_id]
                receipts.append(Receipt(reply.code, reply.message or record.reason, record.status))
            else:
                receipts.append(Receipt(reply.code, reply.message))
        return ReceiptsReply(receipts=tuple(receipts))

    def _admit(self, request: NewOrder, now: float) -> Reply:
        if fault := fault_in_order(request):
            return Reply(Code.INVALID, fault)
        if known := self.book.orders.get(request.order_id):
            if known.lines == units_by_sku(request.lines):
                return Reply(Code.UNCHANGED, "this order is known already")
            return Reply(Code.CONFLICT, f"order {request.order_id!r} exists with other lines")
        if len(self.book.active) >= MAX_OPEN_ORDERS:
            return Reply(Code.BUSY, f"{MAX_OPEN_ORDERS} orders are open, which is the limit")
        due_at = now + request.due_in if request.due_in else math.inf
        placed_at = now + max(request.placed_in, 0.0)
        self.book.add(Order(request.order_id, request.lines, placed_at, due_at, request.priority))
        return Reply()

    def deliver(self, request: SubmitDelivery, now: float) -> Reply:
        if fault := fault_in_order(SubmitOrder(*request)):
            return Reply(Code.INVALID, fault.replace("order", "delivery", 1))
        reply = self._inbound.submit(request, now)
        self.wake(now)
        return reply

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
        puts = self._inbound.advance(book.advance(now), now)
        self.wake_at = min(book.next_change_at, self._inbound.receiving.next_arrival_at)
        if book.added or book.changed or book.stock.changed or book.workload.changed or puts or self._whole_wanted:
            self._events.note_changes(now)
            self._publish_changes()
        elif self._inbound.work:
            self.send(self._totals())  # a delivery that found no room changes nothing else
        for work in puts:
            self.send(work)

    def standing(self, now: float) -> Iterator[Message]:
        if not self._whole_wanted:
            yield self._heartbeat()
            yield from map(self.book.workload.work, self.book.workload.stations)
            yield from self._inbound.work.values()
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
        if done.station in self._inbound.work:
            if self._inbound.receiving.confirm(done):
                self.wake(now)
        elif self.book.confirm(done):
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
        self._inbound.receiving.take_back(lambda station, put: put.pod in stock.out_of_reach or station in closed)
        book.balance_promises()
        self.wake(now)

    def _publish_changes(self) -> None:
        book, whole = self.book, self._whole_wanted
        orders = {**book.active, **book.changed} if whole else book.changed
        stations = tuple(map(book.workload.work, book.workload.stations if whole else book.workload.changed))
        # An update with no changes is a heartbeat, and keeps its revision.
        self._revision += bool(whole or orders or stations or book.stock.changed)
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
        idle = not (book.workload.totes or self._inbound.receiving.busy)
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
            settled=still_open == waiting and idle and not (waiting and book.stock.out_of_reach),
            without_room=self._inbound.receiving.without_room,
            totes_per_order=book.completions.totes_per_order,
            packing_peak=tally.packing_peak,
            turnover_p50_s=book.completions.turnover_p50_s,
            turnover_p95_s=book.completions.turnover_p95_s,
        )
