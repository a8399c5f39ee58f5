"""What no fleet can exceed, worked out without simulating one."""

import heapq
import math
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from rmfs_ros.monitoring.scorekeeper import Scorekeeper
from rmfs_ros.orders.manager import OrderManager
from rmfs_ros.sim.loop import EventLoop
from rmfs_ros.warehouse.orders import Order
from rmfs_ros.warehouse.scenario import Scenario


class Ceiling(NamedTuple):
    """`limit` is `pickers`, `stock` or `orders`. `reason` is a clause that says why."""

    most: float
    limit: str
    reason: str


class Ceilings:
    """Pods are taken to be at a station the moment that they are wanted."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario
        self._until = scenario.settings.until or math.inf
        self._placed = [order for order in scenario.orders if order.placed_at <= self._until]
        self._short = _short_of_stock(scenario, max((order.placed_at for order in self._placed), default=0.0))
        self._orders = [order for order in self._placed if order.order_id not in self._short]
        self._unit_s = min(station.handling_time for station in scenario.layout.stations)

    def orders_per_hour(self, stations: float) -> Ceiling:
        orders = self._orders
        if not orders:
            return self._shortage(0.0) if self._short else Ceiling(0.0, "orders", "no order arrives during the run")
        latest_first = sorted(orders, key=lambda order: -order.placed_at)
        work = list(accumulate(map(self._work, latest_first)))
        picked_by = max(order.placed_at + left / stations for order, left in zip(latest_first, work))
        pickers = f"an order takes a picker {work[-1] / len(orders):.0f} s on average"
        ends = [(picked_by, "pickers", pickers), self._busiest_pod()]
        if (last := latest_first[0].placed_at) >= 0.99 * picked_by:
            ends[0] = (picked_by, "orders", f"the {len(orders)} orders take {last / 3600:.1f} hours to arrive")
        end, limit, reason = max(ends)
        most = 3600 * len(orders) / end
        if end > self._until:  # a run that is cut short can have picked the smallest orders
            done = bisect_right(list(accumulate(sorted(map(self._work, orders)))), stations * self._until)
            most = 3600 * done / self._until
            limit, reason = ("pickers", pickers) if done < len(orders) else ("orders", f"only {done} arrive in time")
        if limit == "orders" and self._short:
            return self._shortage(most)
        return Ceiling(most, limit, reason)

    def on_time(self, stations: float) -> Ceiling:
        due = sum(order.due_at < math.inf for order in self._placed)
        stocked = [order for order in self._orders if order.due_at < math.inf]
        # An order that is not yet due when `until` ends the run is not late.
        safe = sum(order.due_at >= self._until for order in self._placed if order.due_at < math.inf)
        pressing = [order for order in stocked if order.due_at < self._until]
        in_time = self._most_in_time(pressing, stations)
        if len(pressing) - in_time < due - len(stocked):
            return self._shortage((safe + in_time) / due)
        reason = f"they cannot finish {len(pressing) - in_time} of the {due} orders by their due times"
        return Ceiling((safe + in_time) / due, "pickers", reason)

    def _shortage(self, most: float) -> Ceiling:
        order, reason = next(iter(self._short.items()))
        count = f"{len(self._short)} of the {len(self._placed)} orders"
        return Ceiling(most, "stock", f"{count} cannot be filled, such as {order!r}: {reason}")

    def _work(self, order: Order) -> float:
        skus, units = {line.sku for line in order.lines}, sum(line.quantity for line in order.lines)
        return self._scenario.settings.stations.line_time * len(skus) + self._unit_s * units

    def _most_in_time(self, orders: Sequence[Order], stations: float) -> int:
        """Moore and Hodgson's rule, with all pickers as one: when an order would be late, give up the longest."""
        possible = [order for order in orders if order.placed_at + self._work(order) / stations <= order.due_at]
        clock = min((order.placed_at for order in possible), default=0.0)
        kept: list[float] = []
        for order in sorted(possible, key=lambda order: order.due_at):
            heapq.heappush(kept, -self._work(order) / stations)
            clock += self._work(order) / stations
            if clock > order.due_at:
                clock += heapq.heappop(kept)
        return len(kept)

    def _busiest_pod(self) -> tuple[float, str, str]:
        """A pod is at one station at a time, so what only it holds is picked one unit after another."""
        holders = defaultdict(list)
        if not self._scenario.put_stations:
            for pod, contents in self._scenario.inventory.items():
                for sku in filter(contents.get, contents):
                    holders[sku].append(pod)
        units: Counter[str] = Counter()
        for order in self._orders:
            for sku, quantity in order.lines:
                if len(holders[sku]) == 1:
                    units[holders[sku][0]] += quantity
        pod, most = units.most_common(1)[0] if units else ("", 0)
        reason = f"{most} of the ordered units are in pod {pod!r} alone, which can be at one station at a time"
        return most * self._unit_s, "stock", reason


def _short_of_stock(scenario: Scenario, last_arrival: float) -> dict[str, str]:
    """The orders that the order manager finds no stock for, with its reasons. Deliveries may bring anything."""
    if scenario.put_stations:
        return {}
    loop = EventLoop()
    loop.add(OrderManager(scenario, loop.send))
    score = loop.add(Scorekeeper(scenario, loop.send))
    loop.run(last_arrival)
    return {order.order_id: order.reason for order in score.unfillable()}
