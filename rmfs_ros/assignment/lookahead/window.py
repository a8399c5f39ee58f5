"""The orders of the backlog that are in the plan. The others wait their turn, so a period's cost has a limit."""

import heapq
import math
from collections import Counter
from dataclasses import dataclass, field
from itertools import islice

from rmfs_ros.assignment.backlog import Lines, OpenOrder
from rmfs_ros.assignment.lookahead.pieces import cut
from rmfs_ros.assignment.lookahead.store import PlanStore
from rmfs_ros.assignment.snapshot import Snapshot

MOST_PIECES = 200  # of one order in the plan at a time
# Under `timesplit`, an order with more lines is cut even if a tote holds it: it would be slow to place.
LOOSE_LINES = 32
PIECES_SHARE = 8  # an order in pieces is given the packing places of so many others: it has more lines to wait for
OLDEST_EVERY = 4  # of the orders that enter a full window, so that low priorities get in too


@dataclass(slots=True)
class _Entry:
    order: OpenOrder
    expected: dict[str, int]  # its unassigned units, once what was proposed is committed
    reserved: bool
    jobs: dict[int, int] = field(default_factory=dict)  # with their units


class Window:
    def __init__(self, store: PlanStore, size: float, method: str) -> None:
        self.order_of: dict[int, str] = {}  # by job
        self.units = 0  # in the whole backlog
        self.newest = -math.inf
        self._store, self._size, self._over_time, self._splits = (
            store,
            size,
            method == "timesplit",
            method != "integrated",
        )
        self._backlog: dict[str, OpenOrder] = {}
        self._planned: dict[str, _Entry] = {}
        self._outside: dict[str, None] = {}
        self._queues: tuple[list[tuple], list[tuple]] = ([], [])  # of those outside: by urgency, and by age
        self._without_place: list[str] = []
        self._proposed: dict[str, None] = {}
        self._reserved: set[str] = set()
        self._holding: set[str] = set()
        self._tote_limit: int | None = None
        self._admitted = 0

    def __len__(self) -> int:
        return len(self._backlog)

    def places(self, snapshot: Snapshot) -> int:
        """The packing places that the plan can deal out, counting those that its own orders will give back."""
        under_way = (name for name, order in snapshot.under_way.items() if order.holds_place)
        return (snapshot.packing_free or 0) + len(self._holding.union(under_way) - self._reserved) - self._promised()

    def demand(self) -> Counter[str]:
        """The units that the plan's orders still need, by SKU."""
        units: Counter[str] = Counter()
        for entry in self._planned.values():
            units.update(entry.expected)
        return units

    def is_planned(self, order_id: str) -> bool:
        return order_id in self._planned

    def follow(self, snapshot: Snapshot) -> int:
        """Returns how many lines have entered the plan."""
        news, changed = snapshot.news, dict.fromkeys(self._proposed)
        anew = snapshot.tote_limit != self._tote_limit
        if news.whole or anew:
            changed |= dict.fromkeys(self._backlog)
        self._tote_limit, self._proposed = snapshot.tote_limit, {}
        for name in {**changed, **news.orders}:
            self._set(name, news.orders.get(name, None if news.whole else self._backlog.get(name)), anew)
        before = self._store.line_count
        self._admit(snapshot)
        return self._store.line_count - before

    def note_proposed(self, job: int, sku: str, units: int) -> str:
        """Returns the order's id."""
        name = self.order_of[job]
        entry = self._planned[name]
        entry.jobs[job] -= units
        entry.expected[sku] -= units
        if not entry.expected[sku]:
            del entry.expected[sku]
        self._proposed[name] = None
        return name

    def _promised(self) -> int:
        return len(self._reserved - self._holding)

    def _set(self, name: str, order: OpenOrder | None, anew: bool) -> None:
        old, entry = self._backlog.pop(name, None), self._planned.get(name)
        self.units += _units(order) - _units(old)
        if order:
            self._backlog[name] = order
            self.newest = max(self.newest, order.placed_at)
        if entry:
            same = order and not anew and dict(order.lines) == entry.expected and order[3:] == entry.order[3:]
            same = same and order and (order.holds_place or not entry.order.holds_place)
            done = [job for job, units in entry.jobs.items() if not (same and units)]
            self._store.drop_jobs(done)
            for job in done:
                del entry.jobs[job], self.order_of[job]
            if order and entry.jobs:
                entry.order = order
                if order.holds_place:
                    self._holding.add(name)
                if entry.reserved:
                    self._store.plan.jobs["has_place"][list(entry.jobs)] = order.holds_place
                return
            del self._planned[name]
            self._reserved.discard(name)
            self._holding.discard(name)
        if not order:
            self._outside.pop(name, None)
        elif name not in self._outside or order != old:
            self._outside[name] = None
            urgency = (not order.holds_place, -order.priority, order.due_at, order.placed_at, -len(order.lines))
            heapq.heappush(self._queues[0], (*urgency, name))
            heapq.heappush(self._queues[1], (order.placed_at, name))

    def _admit(self, snapshot: Snapshot) -> None:
        without_place, self._without_place = self._without_place, []
        for name in without_place:
            if name in self._backlog and name not in self._planned and name not in self._outside:
                self._enter(self._backlog[name], snapshot)
        while self._outside and self._store.line_count < 2 * self._size:
            full = self._store.line_count >= self._size
            self._admitted += 1
            crowded = len(self._outside) + self._store.line_count > self._size
            queue = self._queues[crowded and not full and self._admitted % OLDEST_EVERY == 0]
            name = queue[0][-1]
            if name in self._outside and full and not self._outranks(self._backlog[name]):
                break
            heapq.heappop(queue)
            if name in self._outside:
                del self._outside[name]
                self._enter(self._backlog[name], snapshot)
        for queue in self._queues:
            if len(queue) > 2 * len(self._outside):
                queue[:] = sorted({key[-1]: key for key in queue if key[-1] in self._outside}.values())

    def _outranks(self, order: OpenOrder) -> bool:
        """Whether it is more pressing than most of the plan, which lets it into a full window."""
        jobs = self._store.plan.jobs[self._store.plan.jobs["used"]]
        behind = (jobs["priority"] < order.priority) | (
            (jobs["priority"] == order.priority) & (jobs["due_at"] > order.due_at)
        )
        return order.holds_place or 2 * int(behind.sum()) > len(jobs)

    def _enter(self, order: OpenOrder, snapshot: Snapshot) -> None:
        name, pieces = order.order_id, self._pieces(order, snapshot)
        # An order in pieces keeps one place at packing for as long as it is in the plan.
        reserved = len(pieces) > 1 or name in snapshot.news.begun
        if reserved and not order.holds_place and not self._may_reserve(snapshot):
            self._without_place.append(name)
            return
        entry = self._planned[name] = _Entry(order, dict(order.lines), reserved)
        for lines in pieces:
            job = self._store.add_job(order, lines, snapshot, reserved)
            entry.jobs[job], self.order_of[job] = sum(units for _, units in lines), name
        if reserved:
            self._reserved.add(name)
        if order.holds_place:
            self._holding.add(name)

    def _may_reserve(self, snapshot: Snapshot) -> bool:
        """Where other orders are split too, those in pieces get their share of the places."""
        if snapshot.packing_free is None:
            return True
        left, taken = self.places(snapshot), len(self._reserved)
        share = PIECES_SHARE * (taken + len(self._without_place) + 1) / len(self._backlog) if self._splits else 1.0
        return left > 0 and taken < share * (left + taken)

    def _pieces(self, order: OpenOrder, snapshot: Snapshot) -> list[Lines]:
        units, most = _units(order), snapshot.tote_limit
        if most is None and self._over_time:
            return [order.lines[at : at + LOOSE_LINES] for at in range(0, len(order.lines), LOOSE_LINES)]
        if most is None or units <= most:
            return [order.lines]
        return list(islice(cut(order.lines, most, snapshot.holders), MOST_PIECES))


def _units(order: OpenOrder | None) -> int:
    return sum(units for _, units in order.lines) if order else 0
