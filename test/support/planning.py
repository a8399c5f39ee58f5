"""The planner and the order manager alone: pods arrive at once, and one pick is done in each step."""

from collections import deque

from rmfs_ros.assignment.planner import Planner
from rmfs_ros.messages.planning import Proposal
from rmfs_ros.messages.stations import PickDone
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
        self.lost = lambda message: False
        self.manager = OrderManager(scenario, self.mail.append)
        self.planner = Planner(scenario, self.mail.append, lambda *job: self.solves.append(job), rule=rule)

    @property
    def proposals(self):
        return [message for message in self.sent if isinstance(message, Proposal)]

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
        while True:
            self.settle()
            self.now += 1
            ready = [(s, pick) for s in self.manager.book.workload.stations for pick in self.picks(s) if pick.pod]
            if not ready:
                return [message.completed for message in self.sent if hasattr(message, "completed")][-1]
            station, pick = min(ready, key=lambda entry: entry[1].pick_id)
            what = (pick.pod, pick.order_id, pick.sku, pick.quantity)
            self.mail.append(PickDone(pick.pick_id, station, *what, self.now, self.now))
