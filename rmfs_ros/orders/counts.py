"""Counts: those that are wanted, and what comes of them."""

import json
from functools import cache

from rmfs_ros.journal import Journal
from rmfs_ros.messages.limits import MAX_UNITS, fault_in_id
from rmfs_ros.messages.orders import JobKind
from rmfs_ros.messages.replies import Code, Reply
from rmfs_ros.messages.stations import AS_BOOKED, CountDone, PickDone
from rmfs_ros.messages.stock import CountPod, CountWanted, SetStock
from rmfs_ros.orders.book import OrderBook
from rmfs_ros.orders.stock import Slot
from rmfs_ros.orders.stock_jobs import StockJobs

PODS_AT_ONCE = 2  # at one station, so that a stocktake leaves robots for the orders
_TABLE = "wanted_counts"


class Counts:
    """A count is wanted until it is made, and gets a job whenever its pod is in reach and a station open."""

    def __init__(self, book: OrderBook, jobs: StockJobs, journal: Journal) -> None:
        self._book, self._stock, self._jobs, self._journal = book, book.stock, jobs, journal
        self.wanted: dict[Slot, CountWanted] = {}
        for record in journal.load(_TABLE).values():
            self._want(CountWanted(**record))

    def request(self, request: CountPod, now: float) -> Reply:
        pod = request.pod
        if pod not in self._stock.pods:
            return Reply(Code.NOT_FOUND, f"there is no pod {pod!r}")
        if request.station and request.station not in self._jobs.at:
            return Reply(Code.NOT_FOUND, f"there is no station {request.station!r}")
        if request.sku and (fault := fault_in_id("sku", request.sku)):
            return Reply(Code.INVALID, fault)
        skus = [request.sku] if request.sku else [sku for sku, units in self._stock.contents(pod).items() if units]
        if not skus:
            return Reply(Code.CONFLICT, f"the book has nothing in pod {pod}; name the SKU that is to be counted")
        if not (new := [sku for sku in skus if (pod, sku) not in self.wanted]):
            return Reply(Code.UNCHANGED, "this count is asked for already")
        for sku in new:
            self._want(CountWanted(pod, sku, request.station))
        return Reply(message=f"pod {pod} is out of reach, so the count waits" * (pod in self._stock.out_of_reach))

    def doubt(self, done: PickDone) -> None:
        """After a short pick. Nothing is written off until somebody has counted."""
        self._stock.move(done.pod, done.sku, 0, f"short_pick_{done.reason}", done.order_id)
        if not self._stock.counted_since(done.pod, done.sku, done.handled_at):
            self._want(CountWanted(done.pod, done.sku, done.station, done.reason, done.order_id))
            self._book.fit_picks_to(done.pod, done.sku)

    def set(self, request: SetStock, now: float) -> Reply:
        pod, sku, stock = request.pod, request.sku, self._stock
        if pod not in stock.pods:
            return Reply(Code.NOT_FOUND, f"there is no pod {pod!r}")
        texts = {"sku": sku, "reason": request.reason or "count", "bin": request.bin or "-"}
        if fault := next(filter(None, (fault_in_id(*text) for text in texts.items())), ""):
            return Reply(Code.INVALID, fault)
        if not 0 <= request.quantity <= MAX_UNITS:
            return Reply(Code.INVALID, f"quantity must be 0 to {MAX_UNITS}, not {request.quantity}")
        before = stock.quantity.get((pod, sku), 0)
        same = before == request.quantity and request.bin in ("", stock.bins.get((pod, sku)))
        code = Code.UNCHANGED if same and (pod, sku) not in self.wanted else Code.OK
        self._settle(pod, sku, request.quantity, request.reason, request.bin, now)
        return Reply(code, f"the book had {before}")

    def confirm(self, done: CountDone) -> None:
        """A count that later word has overtaken is dropped. If it is still wanted, it gets a new job."""
        pod, sku, stock = done.pod, done.sku, self._stock
        self._jobs.close(done.station, done.pick_id)
        if done.quantity == AS_BOOKED:
            self._settle(pod, sku, stock.quantity.get((pod, sku), 0), "", "", done.counted_at)
        elif not (stock.counted_since(pod, sku, done.counted_at) or stock.handled_since(pod, done.counted_at)):
            self._settle(pod, sku, done.quantity, "", done.bin, done.counted_at)

    def drop(self, pod: str) -> None:
        for slot in [slot for slot in self.wanted if slot[0] == pod]:
            self._drop(*slot)

    def assign(self) -> None:
        if not self.wanted:
            return
        jobs = self._jobs
        jobs.refresh_counts()
        assigned = {(job.pod, job.sku) for job in jobs.of_kind(JobKind.COUNT)}
        pods_at = {name: {job.pod for job in at.values() if job.kind == JobKind.COUNT} for name, at in jobs.at.items()}
        begun_at = {pod: name for name, pods in pods_at.items() for pod in pods}
        station_for = cache(jobs.station_for)  # a stocktake wants thousands, of which few get a job
        for slot, count in self.wanted.items():
            if slot in assigned or count.pod in self._stock.out_of_reach:
                continue
            if not (station := station_for(count.station or begun_at.get(count.pod, ""))):
                return
            if count.reason or count.pod in pods_at[station] or len(pods_at[station]) < PODS_AT_ONCE:
                pods_at[station].add(count.pod)
                begun_at[count.pod] = station
                jobs.open(station, JobKind.COUNT, count.order_id, *slot, self._stock.quantity.get(slot, 0))
                station_for.cache_clear()

    def _settle(self, pod: str, sku: str, quantity: int, reason: str, bin_name: str, at: float) -> None:
        cause = self.wanted.get((pod, sku), CountWanted(pod, sku))
        lost = quantity < self._stock.quantity.get((pod, sku), 0)
        self._stock.count(pod, sku, quantity, reason or (lost and cause.reason) or "count", cause.order_id, at)
        self._stock.set_bin(pod, sku, bin_name)
        self._drop(pod, sku)
        self._book.fit_picks_to(pod, sku)

    def _want(self, count: CountWanted) -> None:
        self.wanted[count.pod, count.sku] = count
        self._stock.set_doubt(count.pod, count.sku, bool(count.reason))
        self._journal.put(_TABLE, json.dumps([count.pod, count.sku]), count._asdict())

    def _drop(self, pod: str, sku: str) -> None:
        if self.wanted.pop((pod, sku), None):
            self._stock.set_doubt(pod, sku, False)
            self._journal.delete(_TABLE, json.dumps([pod, sku]))
            self._jobs.take_back(lambda _, job: (job.kind, job.pod, job.sku) == (JobKind.COUNT, pod, sku))
