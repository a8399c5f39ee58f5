"""Loose units: picked for an order that no longer wants them, and not yet back in a pod."""

import json

from rmfs_ros.journal import Journal
from rmfs_ros.messages.orders import JobKind
from rmfs_ros.messages.replies import Code, Reply
from rmfs_ros.messages.stations import PickDone
from rmfs_ros.messages.stock import LooseUnits, PutBack
from rmfs_ros.orders.book import OrderBook
from rmfs_ros.orders.stock_jobs import StockJobs

_TABLE = "loose_units"


class PutBacks:
    """They wait until somebody asks, since only people know when a tote is at hand to be emptied."""

    def __init__(self, book: OrderBook, jobs: StockJobs, journal: Journal) -> None:
        self._book, self._jobs, self._journal = book, jobs, journal
        stored = (LooseUnits(**record) for record in journal.load(_TABLE).values())
        self.loose = {(units.order_id, units.sku): units for units in stored}
        self.emptied: list[str] = []  # orders whose last loose unit has just gone back

    def request(self, request: PutBack, now: float) -> Reply:
        if request.order_id not in self._book.orders:
            return Reply(Code.NOT_FOUND, f"there is no order {request.order_id!r}")
        if request.station and request.station not in self._jobs.at:
            return Reply(Code.NOT_FOUND, f"there is no station {request.station!r}")
        if not (loose := [units for units in self.loose.values() if units.order_id == request.order_id]):
            if self._book.orders[request.order_id].ended:
                return Reply(Code.UNCHANGED, "this order has no units to put back")
            return Reply(Code.CONFLICT, "this order still wants its units; cancel it first")
        if all(units.asked and request.station in ("", units.station) for units in loose):
            return Reply(Code.UNCHANGED, "this put-back is asked for already")
        for units in loose:
            if request.station not in ("", units.station):
                self._take_back(units)
            self._keep(units._replace(asked=True, station=request.station or units.station))
        return Reply()

    def confirm(self, done: PickDone) -> None:
        """Units that are short were lost or damaged on the way. They had left the book when they were picked."""
        self._book.stock.follow(done, done.quantity)
        if done.shortfall:
            self._book.stock.move(done.pod, done.sku, 0, f"short_put_back_{done.reason}", done.order_id)
        late = not self._jobs.close(done.station, done.pick_id)
        if units := self.loose.get((done.order_id, done.sku)):
            if late and done.quantity + done.shortfall:
                self._take_back(units)
            self._keep(units._replace(quantity=units.quantity - done.quantity - done.shortfall))
            if not any(order_id == done.order_id for order_id, _ in self.loose):
                self.emptied.append(done.order_id)
        self._book.balance_promises()

    def assign(self) -> None:
        for new in self._book.set_free:
            known = self.loose.get((new.order_id, new.sku))
            self._keep(known._replace(quantity=known.quantity + new.quantity) if known else new)
        self._book.set_free.clear()
        if not self.loose:
            return
        assigned = {(job.order_id, job.sku) for job in self._jobs.of_kind(JobKind.PUT_BACK)}
        for units in (units for key, units in self.loose.items() if units.asked and key not in assigned):
            if (station := self._jobs.station_for(units.station)) and (pod := self._pod_for(units)):
                self._jobs.open(station, JobKind.PUT_BACK, units.order_id, pod, units.sku, units.quantity)

    def _pod_for(self, units: LooseUnits) -> str:
        """The pod that they came from, else the emptiest that holds their SKU, else the emptiest."""
        stock = self._book.stock

        def rank(pod: str) -> tuple[bool, bool, int]:
            contents = stock.contents(pod)
            return pod != units.pod, not contents.get(units.sku), sum(contents.values())

        return min(stock.pods_in_reach(), key=rank, default="")

    def _take_back(self, units: LooseUnits) -> None:
        wanted = (JobKind.PUT_BACK, units.order_id, units.sku)
        self._jobs.take_back(lambda _, job: (job.kind, job.order_id, job.sku) == wanted)

    def _keep(self, units: LooseUnits) -> None:
        key = units.order_id, units.sku
        if units.quantity > 0:
            self.loose[key] = units
            self._journal.put(_TABLE, json.dumps(key), units._asdict())
        else:
            del self.loose[key]
            self._journal.delete(_TABLE, json.dumps(key))
