"""The orders of the backlog that are in the plan. The others wait their turn, so a period's cost has a limit."""

import heapq
import math
from collections import Counter, deque
from dataclasses import dataclass, field
from itertools import islice

from rmfs_ros.assignment.backlog import Lines, OpenOrder
from rmfs_ros.assignment.lookahead.cutting import cut
from rmfs_ros.assignment.lookahead.store import PlanStore
from rmfs_ros.assignment.snapshot import Snapshot

MOST_PORTIONS = 200  # of one order in the plan at a time
# Under `timesplit`, an order with more lines is cut even if a tote holds it: it would be slow to place.
STEPWISE_LINES = 32
PORTIONS_SHARE = 8  # an order in portions is given the packing places of so many others: it has more lines to wait for
OLDEST_EVERY = 4  # of the orders that enter a full window, so that low priorities get in too


@dataclass(slots=True)
class _Entry:
    order: OpenOrder
    expected: dict[str, int]  # its unassigned units, once what was proposed is committed
    reserved: bool
    portions: dict[int, int] = field(default_factory=dict)  # with their units


class Window:
    def __init__(self, store: PlanStore, size: float, method: str) -> None:
        self.order_of: dict[int, str] = {}  # by portion
        self.units = 0  # in the whole backlog
        self.newest = -math.inf
        self._store, self._size = store, size
        self._over_time, self._splits = method == "timesplit", method != "integrated"
        self._backlog: dict[str, OpenOrder] = {}
        self._planned: dict[str, _Entry] = {}
        self._outside: dict[str, None] = {}
        self._queues: tuple[list[tuple], list[tuple]] = ([], [])  # of those outside: by urgency, and by age
        self._without_place: deque[str] = deque()  # cut orders that wait for a place at packing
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
        # While all stations are closed, orders stay cut as they were.
        shut = self._planned and news.closed.issuperset(self._store.stations)
        limit = self._tote_limit if shut else snapshot.tote_limit
        anew = limit != self._tote_limit
        if news.whole or anew:
            changed |= dict.fromkeys(self._backlog)
        self._tote_limit, self._proposed = limit, {}
        for name in {**changed, **news.orders}:
            self._set(name, news.orders.get(name, None if news.whole else self._backlog.get(name)), anew)
        before = self._store.line_count
        self._admit(snapshot)
        return self._store.line_count - before

    def note_proposed(self, portion: int, sku: str, units: int) -> str:
        """Returns the order's id."""
        name = self.order_of[portion]
        entry = self._planned[name]
        entry.portions[portion] -= units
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
            done = [portion for portion, units in entry.portions.items() if not (same and units)]
            self._store.drop_portions(done)
            for portion in done:
                del entry.portions[portion], self.order_of[portion]
            if order and entry.portions:
                entry.order = order
                if order.holds_place:
                    self._holding.add(name)
                if entry.reserved:
                    self._store.plan.portions["has_place"][list(entry.portions)] = order.holds_place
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
        while self._without_place and self._may_reserve(snapshot):
            name = self._without_place.popleft()
            if name in self._backlog and name not in self._planned and name not in self._outside:
                self._enter(self._backlog[name], snapshot, has_turn=True)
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
        portions = self._store.plan.portions[self._store.plan.portions["used"]]
        behind = (portions["priority"] < order.priority) | (
            (portions["priority"] == order.priority) & (portions["due_at"] > order.due_at)
        )
        return order.holds_place or 2 * int(behind.sum()) > len(portions)

    def _enter(self, order: OpenOrder, snapshot: Snapshot, has_turn: bool = False) -> None:
        name, portions = order.order_id, self._portions(order, snapshot)
        # An order in portions keeps one place at packing for as long as it is in the plan.
        reserved = len(portions) > 1 or name in snapshot.news.begun
        if reserved and not (has_turn or order.holds_place or self._may_reserve(snapshot)):
            self._without_place.append(name)
            return
        entry = self._planned[name] = _Entry(order, dict(order.lines), reserved)
        for lines in portions:
            portion = self._store.add_portion(order, lines, snapshot, reserved)
            entry.portions[portion], self.order_of[portion] = sum(units for _, units in lines), name
        if reserved:
            self._reserved.add(name)
        if order.holds_place:
            self._holding.add(name)

    def _may_reserve(self, snapshot: Snapshot) -> bool:
        """Where other orders are split too, those in portions get their share of the places."""
        if snapshot.packing_free is None:
            return True
        left, taken = self.places(snapshot), len(self._reserved)
        share = PORTIONS_SHARE * (taken + len(self._without_place) + 1) / max(len(self), 1) if self._splits else 1.0
        return left > 0 and taken < share * (left + taken)

    def _portions(self, order: OpenOrder, snapshot: Snapshot) -> list[Lines]:
        units, most = _units(order), self._tote_limit
        if most is None and self._over_time:
            return [order.lines[at : at + STEPWISE_LINES] for at in range(0, len(order.lines), STEPWISE_LINES)]
        if most is None or units <= most:
            return [order.lines]
        return list(islice(cut(order.lines, most, snapshot.holders), MOST_PORTIONS))


def _units(order: OpenOrder | None) -> int:
    return sum(units for _, units in order.lines) if order else 0
