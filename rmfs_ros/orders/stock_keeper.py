"""All that stations do besides picking: puts, put-backs and counts."""

from collections.abc import Callable, Sequence
from itertools import islice

from rmfs_ros.journal import Journal
from rmfs_ros.messages.orders import JobKind, Pick
from rmfs_ros.messages.stock import PodChange, PodChanges, StockWork
from rmfs_ros.orders.book import OrderBook
from rmfs_ros.orders.counts import Counts
from rmfs_ros.orders.inbound import Inbound
from rmfs_ros.orders.put_backs import PutBacks
from rmfs_ros.orders.records import OrderRecord
from rmfs_ros.orders.stock_jobs import StockJobs
from rmfs_ros.warehouse.scenario import Scenario

LISTED = 100  # counts, and lines of loose units
_NO_WORK = StockWork()


class StockKeeper:
    def __init__(self, scenario: Scenario, book: OrderBook, journal: Journal) -> None:
        self._book, self._journal = book, journal
        self.jobs = StockJobs(scenario, book.stock, book.workload, journal)
        self.inbound = Inbound(scenario, book, self.jobs, journal)
        self.counts = Counts(book, self.jobs, journal)
        self.put_backs = PutBacks(book, self.jobs, journal)
        self._pod_changes = PodChanges()
        stored = journal.get("controllers", "stocked_pods") or {"changes": []}
        self.follow_pods(PodChanges(tuple(PodChange(*change) for change in stored["changes"])))

    @property
    def busy(self) -> bool:
        return bool(self.jobs) or self.inbound.receiving.expects

    def advance(self, arrived: Sequence[OrderRecord], now: float) -> None:
        self.counts.assign()
        self.put_backs.assign()
        self.inbound.advance(arrived, now)

    def take_back(self, concerned: Callable[[str, Pick], bool]) -> None:
        """Counts and put-backs stay wanted, and get new jobs by themselves."""
        for job in self.jobs.take_back(concerned):
            if job.kind == JobKind.PUT:
                self.inbound.receiving.hand_back(job)

    def follow_pods(self, pods: PodChanges) -> bool:
        """Whether they were news."""
        if pods == self._pod_changes:
            return False
        self._pod_changes, stock = pods, self._book.stock
        self._journal.put("controllers", "stocked_pods", {"changes": pods.changes})
        for change in pods.changes:
            if change.present:
                stock.pods[change.name] = None
            else:
                stock.pods.pop(change.name, None)
            if stock.note_removal(change.name, change.removed_at) or not change.present:
                self._withdraw_work(change.name)
        self._book.balance_promises()
        return True

    def summary(self) -> StockWork:
        counts, loose = self.counts.wanted.values(), self.put_backs.loose.values()
        if not (counts or loose):
            return _NO_WORK
        doubts_first = sorted(counts, key=lambda count: not count.reason)
        return StockWork(tuple(doubts_first[:LISTED]), tuple(islice(loose, LISTED)), len(counts), len(loose))

    def _withdraw_work(self, pod: str) -> None:
        self.counts.drop(pod)
        self.take_back(lambda _, job: job.pod == pod)
        self._book.take_back(lambda pick: pick.pod == pod)
