"""The controller that owns orders and stock."""

import math
from collections.abc import Iterator, Mapping
from functools import partial

from rmfs_ros.controller import Controller, Handler, Message, Send, Service
from rmfs_ros.journal import NO_JOURNAL, Journal
from rmfs_ros.messages.limits import fault_in_order
from rmfs_ros.messages.order_changes import ChangeOrder, FinishShort, HoldOrder
from rmfs_ros.messages.orders import (
    BacklogRequest,
    BacklogUpdate,
    CancelOrder,
    CancelReply,
    Dropped,
    JobKind,
    OrderStatus,
    OrderTotals,
    StationWork,
    SubmitDelivery,
    SubmitOrder,
)
from rmfs_ros.messages.planning import Proposal
from rmfs_ros.messages.queries import (
    FindDelivery,
    FindOrders,
    FindStock,
    NewOrder,
    OrdersReply,
    ReadOrderEvents,
    ReceiptsReply,
    SubmitOrders,
)
from rmfs_ros.messages.replies import Code, Reply
from rmfs_ros.messages.stations import AS_BOOKED, CountDone, PickDone
from rmfs_ros.messages.stock import CountPod, PodChanges, PutBack, ReadMovements, SetStock, StockWork
from rmfs_ros.messages.tasks import FleetUpdate, PodStatus
from rmfs_ros.messages.totes import ConfirmPacked, LabelTote, SendTote
from rmfs_ros.orders import changes, saving
from rmfs_ros.orders.book import OrderBook
from rmfs_ros.orders.commit import commit
from rmfs_ros.orders.confirmations import Confirmations
from rmfs_ros.orders.events import EventLog
from rmfs_ros.orders.intake import admit
from rmfs_ros.orders.lateness import Lateness
from rmfs_ros.orders.movements import MovementLog
from rmfs_ros.orders.packing import Packing
from rmfs_ros.orders.put_wall import PutWalls
from rmfs_ros.orders.queries import find_orders, find_stock
from rmfs_ros.orders.records import as_lines
from rmfs_ros.orders.stock_keeper import StockKeeper
from rmfs_ros.warehouse.scenario import Scenario


class OrderManager(Controller):
    """What the journal holds stands: the scenario adds only orders and pods that it lacks, and its cancellations."""

    def __init__(self, scenario: Scenario, send: Send, journal: Journal = NO_JOURNAL, now: float = 0.0) -> None:
        super().__init__(send)
        self.book = OrderBook(scenario, journal)
        self._journal = journal
        counters = saving.restore(self.book, scenario, journal)
        self._events = EventLog(self.book, journal)
        for order in scenario.orders:
            if order.order_id not in self.book.orders:
                self.book.add(order, now)
        self.keeper = StockKeeper(scenario, self.book, journal)
        self.book.balance_promises()
        self._movements = MovementLog(self.book.stock, journal)
        self._confirmations = Confirmations(journal)
        self._packing = Packing(scenario, self.book, journal)
        self._walls = PutWalls(scenario, self.book, self._packing, journal)
        for name in sorted(scenario.cancelled):
            if (known := self.book.orders.get(name)) and not known.ended:
                self.book.cancel(known, now, "it is cancelled in the orders file")
        self._lateness, self._overdue = Lateness(scenario, self.book), 0
        self._calendar = scenario.calendar
        self._human = scenario.human_pickers
        self._stock_work = StockWork()  # as last sent
        self._revision: int = counters.get("revision", 0)
        self._dropped: tuple[Dropped, ...] = ()
        self._answered: int = counters.get("answered", 0)
        self._shut: tuple[tuple[str, ...], ...] = ((), ())
        self._whole_wanted = True
        self.wake_at = 0.0

    def handlers(self) -> Mapping[type, Handler]:
        return {
            Proposal: self._on_proposal,
            PickDone: self._on_pick,
            CountDone: self._on_count,
            FleetUpdate: self._on_fleet,
            PodChanges: self._on_pods,
            BacklogRequest: self._on_request,
        }

    def services(self) -> Mapping[type, Service]:
        return {
            SubmitOrder: self.submit,
            SubmitDelivery: self.deliver,
            SubmitOrders: self.submit_batch,
            CancelOrder: self.cancel,
            FindOrders: self._find_orders,
            FindDelivery: self.keeper.inbound.find,
            ChangeOrder: self._changing(partial(changes.change, self.book)),
            HoldOrder: self._changing(partial(changes.hold, self.book)),
            FinishShort: self._changing(partial(changes.finish_short, self.book)),
            FindStock: partial(find_stock, self.book),
            ReadOrderEvents: self._events.read,
            ReadMovements: self._movements.read,
            SetStock: self._changing(self.keeper.counts.set),
            CountPod: self._changing(self.keeper.counts.request),
            PutBack: self._changing(self.keeper.put_backs.request),
            LabelTote: self._changing(self._walls.label),
            SendTote: self._changing(self._walls.send_off),
            ConfirmPacked: self._changing(self._packing.confirm),
        }

    def _changing(self, service: Service) -> Service:
        """What it changes is stored and published along with its answer."""

        def answer(request: Message, now: float) -> Message:
            reply = service(request, now)
            self.wake(now)
            return reply

        return answer

    def submit(self, request: SubmitOrder, now: float) -> Reply:
        if not 0 <= request.due_in < math.inf:
            return Reply(Code.INVALID, f"due_in must be 0 or more seconds, not {request.due_in}")
        (receipt,) = self.submit_batch(SubmitOrders((NewOrder(*request),)), now).receipts
        return Reply(receipt.code, receipt.message)

    def submit_batch(self, request: SubmitOrders, now: float) -> ReceiptsReply:
        receipts = [admit(self.book, order, now, request.dry_run) for order in request.orders]
        if request.dry_run:
            return ReceiptsReply(receipts=tuple(receipts))
        if any(receipt.code == Code.OK for receipt in receipts):
            self.wake(now)
        for at, (order, receipt) in enumerate(zip(request.orders, receipts, strict=True)):
            if receipt.code in (Code.OK, Code.UNCHANGED) and (record := self.book.orders.get(order.order_id)):
                receipts[at] = receipt._replace(message=receipt.message or record.reason, status=record.status)
        return ReceiptsReply(receipts=tuple(receipts))

    def _find_orders(self, request: FindOrders, now: float) -> OrdersReply:
        self._lateness.estimate(now)
        reply = find_orders(self.book, self._journal, self._lateness, request, now)
        return reply._replace(epoch=self._calendar.epoch, time_zone=self._calendar.zone)

    def deliver(self, request: SubmitDelivery, now: float) -> Reply:
        if fault := fault_in_order(SubmitOrder(*request)):
            return Reply(Code.INVALID, fault.replace("order", "delivery", 1))
        reply = self.keeper.inbound.submit(request, now)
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
        self.book.cancel(order, now)
        self.wake(now)
        return CancelReply(Code.OK, "", picked)

    def wake(self, now: float) -> None:
        book, keeper, packing = self.book, self.keeper, self._packing
        keeper.advance(book.advance(now), now)
        self._walls.advance()
        packing.advance(now)
        while keeper.put_backs.emptied:
            self._walls.clear_put_back(order_id := keeper.put_backs.emptied.pop())
            packing.clear_if_cancelled(order_id)
        self._lateness.note_changes()
        overdue_before, self._overdue = self._overdue, self._lateness.overdue(now)
        change_at = min(book.next_change_at, packing.next_change_at, keeper.inbound.receiving.next_arrival_at)
        self.wake_at = min(change_at, self._lateness.next_overdue_at(now))
        news = (book.added, book.changed, book.stock.changed, book.workload.changed, keeper.jobs.changed)
        # The time at which an order falls overdue is stored too, so that an export knows of it.
        if any(news) or packing.changed or self._whole_wanted or self._overdue != overdue_before:
            self._events.note_changes(now)
            self._movements.note_changes(now)
            self._publish_changes()
        elif keeper.inbound.receiving.stations:
            self.send(self._totals())  # a delivery that found no room changes nothing else
        if packing.changed:
            packing.changed = False
            self.send(packing.shelf())
        if (stock_work := keeper.summary()) != self._stock_work:
            self._stock_work = stock_work
            self.send(stock_work)

    def standing(self, now: float) -> Iterator[Message]:
        if not self._whole_wanted:
            self._lateness.estimate(now)
            yield self._heartbeat()
            yield from map(self._work, self.keeper.jobs.at)
            yield from map(self._walls.wall, self.book.workload.stations)
            yield from (self._totals(), self._packing.shelf(), self._stock_work)

    def _on_proposal(self, proposal: Proposal, now: float) -> None:
        revision = self._revision
        if proposal.proposal_id > self._answered:
            self._answered = proposal.proposal_id
            self._dropped = commit(self.book, proposal.assignments, now)
            self.wake(now)
        if self._revision == revision:
            self.send(self._heartbeat())

    def _on_pick(self, done: PickDone, now: float) -> None:
        keeper = self.keeper
        owners = keeper.inbound.receiving.deliveries if done.kind == JobKind.PUT else self.book.orders
        if min(done.quantity, done.shortfall) < 0 or done.order_id not in owners or not self._is_news(done):
            return
        if done.kind == JobKind.PICK:
            self.book.confirm(done)
            if done.shortfall:
                keeper.counts.doubt(done)
        else:
            (keeper.inbound.receiving if done.kind == JobKind.PUT else keeper.put_backs).confirm(done)
        self.wake(now)

    def _on_count(self, done: CountDone, now: float) -> None:
        if done.quantity >= AS_BOOKED and self._is_news(done):
            self.keeper.counts.confirm(done)
            self.wake(now)

    def _is_news(self, done: PickDone | CountDone) -> bool:
        """Either way, the station gets word that it is booked."""
        if not (
            0 < done.pick_id <= self.book.workload.last_id
            and self.book.stock.knows(done.pod)
            and done.station in self.keeper.jobs.at
        ):
            return False
        if self._confirmations.is_new(done):
            self.keeper.jobs.changed[done.station] = None
            return True
        self.send(self._work(done.station))
        return False

    def _on_pods(self, pods: PodChanges, now: float) -> None:
        if self.keeper.follow_pods(pods):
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
        self.keeper.take_back(lambda station, job: job.pod in stock.out_of_reach or station in closed)
        book.balance_promises()
        self.wake(now)

    def _publish_changes(self) -> None:
        book, jobs, whole = self.book, self.keeper.jobs, self._whole_wanted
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
                self._dropped,
            )
        )
        for station in jobs.at if whole else {**book.workload.changed, **jobs.changed}:
            self.send(self._work(station))
        for work in stations if self._human else ():
            self.send(self._walls.wall(work.station))
        self.send(self._totals())
        self._whole_wanted = False
        if self._journal.durable:
            jobs.save()
            self._walls.save()
            saving.save_changes(book, self._journal, {"revision": self._revision, "answered": self._answered})
        for news in (book.added, book.changed, book.stock.changed, book.workload.changed, jobs.changed):
            news.clear()

    def _work(self, station: str) -> StationWork:
        keeper, workload, bins = self.keeper, self.book.workload, self.book.stock.bins
        if station in workload.stations:
            _, free, picks, *_ = workload.work(station)
        else:
            free, picks = max(0, keeper.inbound.receiving.room(station)), ()
        if bins:
            picks = tuple(pick._replace(bin=bins.get((pick.pod, pick.sku), "")) for pick in picks)
        jobs = tuple(sorted((*picks, *others.values()))) if (others := keeper.jobs.at[station]) else picks
        urgent = station in keeper.inbound.urgent
        return StationWork(station, free, jobs, urgent, self._confirmations.acknowledged(station))

    def _heartbeat(self) -> BacklogUpdate:
        return BacklogUpdate(self._revision, False, self._answered, self.book.packing_free, (), (), (), self._dropped)

    def _totals(self) -> OrderTotals:
        book, counts, tally = self.book, self.book.counts, self.book.tally
        waiting = counts[OrderStatus.WAITING_FOR_STOCK]
        still_open = counts.total() - counts[OrderStatus.COMPLETED] - counts[OrderStatus.CANCELLED]
        idle = not (book.workload.totes or self.keeper.busy)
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
            # Stock that is out of reach or in doubt may come back, so orders that wait for it are not given up.
            settled=still_open == waiting and idle and not (waiting and book.stock.may_return),
            without_room=self.keeper.inbound.receiving.without_room,
            totes_per_order=book.completions.totes_per_order,
            packing_peak=tally.packing_peak,
            turnover_p50_s=book.completions.turnover_p50_s,
            turnover_p95_s=book.completions.turnover_p95_s,
            scheduled=counts[OrderStatus.SCHEDULED],
            held=counts[OrderStatus.HELD],
            late=tally.completed_late + self._overdue,
            overdue=self._overdue,
            at_risk=len(self._lateness.at_risk),
            late_orders=self._lateness.late_orders(self._overdue),
            epoch=self._calendar.epoch,
            time_zone=self._calendar.zone,
        )
