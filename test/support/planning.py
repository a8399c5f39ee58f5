"""The planner and the order manager alone: pods arrive at once, and one pick is done in each step."""

import math
from collections import deque

from rmfs_ros.assignment.planner import Planner
from rmfs_ros.messages.orders import OrderTotals
from rmfs_ros.messages.planning import PodCalls, Proposal
from rmfs_ros.messages.stations import PickDone, StationQueue
from rmfs_ros.messages.tasks import FleetUpdate
from rmfs_ros.orders.manager import OrderManager
from rmfs_ros.settings import Settings
from rmfs_ros.warehouse.layout import Layout, Station
from rmfs_ros.warehouse.orders import Order, OrderLine
from rmfs_ros.warehouse.scenario import Scenario


def order(name, due_at=float("inf"), priority=0, **units):
    return Order(name, tuple(OrderLine(*line) for line in units.items()), 0.0, due_at, priority)


class Desk:
    def __init__(self, orders, inventory, capacities=(4, 4), fleet=4, rule=None, **settings):
        stations = tuple(Station(f"s{n}", n, capacity=items) for n, items in enumerate(capacities, 1))
        scenario = Scenario(
            Settings(**settings), Layout("", (), (), (), (), stations), tuple(orders), inventory, {}, ()
        )
        self.now, self.sent, self.solves = 0.0, [], deque()
        self.mail = deque([FleetUpdate(True, fleet, ())])
        self.presented = {}
        self.lost = lambda message: False
        self.manager = OrderManager(scenario, self.mail.append)
        self.planner = Planner(scenario, self.mail.append, lambda *job: self.solves.append(job), rule=rule)

    @property
    def proposals(self):
        return [message for message in self.sent if isinstance(message, Proposal)]

    @property
    def calls(self):
        return next((message for message in reversed(self.sent) if isinstance(message, PodCalls)), None)

    def picks(self, station):
        return self.manager.book.workload.work(station).picks

    def settle(self, solve=True):
        controllers = (self.manager, self.planner)
        for _ in range(10_000):
            if self.mail:
                self.sent.append(message := self.mail.popleft())
                for controller in () if self.lost(message) else controllers:
                    controller.handlers().get(type(message), lambda *_: None)(message, self.now)
            elif due := [controller for controller in controllers if controller.wake_at <= self.now]:
                due[0].wake(self.now)
            elif self.solves and solve:
                work, then = self.solves.popleft()
                then(work(), self.now)
            else:
                return self
        raise AssertionError("the planner spins")

    def pick_everything(self):
        """Returns how many orders are completed when nothing more happens."""
        patience = 20  # a plan calls its pods in their time
        while patience:
            self.settle().now += 1
            if self.calls and self._present():
                continue
            ready = [(s, pick) for s in self.manager.book.workload.stations for pick in self.picks(s) if pick.pod]
            ready = [(s, pick) for s, pick in ready if not self.calls or pick.pod == self.presented.get(s)]
            patience = 20 if ready else patience - 1
            if ready:
                station, pick = min(ready, key=lambda entry: entry[1].pick_id)
                what = (pick.pod, pick.order_id, pick.sku, pick.quantity)
                self.mail.append(PickDone(pick.pick_id, station, *what, self.now, self.now))
            elif self.planner.wake_at < math.inf:
                self.now = max(self.now, self.planner.wake_at)
        return [message.completed for message in self.sent if isinstance(message, OrderTotals)][-1]

    def _present(self):
        """Does the task allocator's part for a plan. Returns whether a pod came or went."""
        for calls in self.calls.stations:
            pod, needed = self.presented.get(calls.station, ""), [pick.pod for pick in self.picks(calls.station)]
            if pod and (pod in needed or (pod,) == calls.pods[:1]):
                continue
            free = (each for each in calls.pods if each not in self.presented.values())
            if (following := "" if pod else next(free, "")) != pod:
                self.presented[calls.station] = following
                self.mail.append(StationQueue(calls.station, 0, following, self.now, (), 0))
                return True
        return False
