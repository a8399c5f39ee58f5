"""A small warehouse with human pickers, whose nodes can be restarted and whose messages can be held back."""

from collections import Counter
from dataclasses import replace

from rmfs_ros.assignment.planner import Planner
from rmfs_ros.messages.operations import ConfirmPick
from rmfs_ros.messages.queries import FindOrders, FindStock
from rmfs_ros.messages.replies import Code
from rmfs_ros.messages.stations import StationQueue, StationState
from rmfs_ros.messages.stock import ReadMovements, StockWork
from rmfs_ros.messages.totes import PackingShelf, PutWall
from rmfs_ros.orders.manager import OrderManager
from rmfs_ros.sim.fleet import SimulatedFleet
from rmfs_ros.sim.loop import EventLoop
from rmfs_ros.stations.picking import Picking
from rmfs_ros.tasks.allocator import TaskAllocator
from rmfs_ros.traffic.path_planner import PathPlanner
from support.journal import MemoryJournal
from support.runs import scenario

RESTARTABLE = {"orders": OrderManager, "station": Picking, "tasks": TaskAllocator}


def staffed_scenario(orders, stock, stations=None, bins=(), products=(), **settings):
    world = scenario(orders, stock, stations={"pickers": "human", **(stations or {})}, **settings)
    return replace(world, bins=dict(bins), products=dict(products))


class Staffed:
    """`lost` says which messages never arrive."""

    def __init__(self, *files, **settings):
        self.world = world = staffed_scenario(*files, **settings)
        self.journal, self.now, self.lost = MemoryJournal(), 0.0, lambda message: False
        self._mail, self._heard = [], {}
        self.nodes = {name: kind(world, self._send, self.journal) for name, kind in RESTARTABLE.items()}
        self.nodes["planner"] = Planner(world, self._send, lambda work, then: then(work(), self._loop.now))
        self.nodes["traffic"] = PathPlanner(world, self._send, 1)
        self.nodes["robots"] = SimulatedFleet(world, self._send, find_robot=world.robot_named)
        self._connect()
        self.wait(1)

    def restart(self, *names):
        for name in names:
            self.nodes[name] = RESTARTABLE[name](self.world, self._send, self.journal)
        self._connect()

    def wait(self, seconds):
        for _ in range(seconds):
            self._loop.run(self.now + 1)
            self.now = self._loop.now
            for node in self.nodes.values():
                for message in list(node.standing(self.now)):
                    self._send(message)
            self._loop.run(self.now)

    def until(self, condition, patience=600):
        for _ in range(patience):
            if found := condition():
                return found
            self.wait(1)
        raise AssertionError("what the test waits for never came")

    def call(self, request, code=Code.OK):
        reply = self._loop.call(request)
        assert code is None or reply.code == code, reply
        self._loop.run(self.now)
        return reply

    def last(self, kind, station=None):
        return self._heard.get((kind, station))

    def desks(self):
        return [state for (kind, _), state in self._heard.items() if kind is StationState]

    def next_job(self):
        """A station, and the job that it shows."""
        return self.until(lambda: next(((desk.station, *desk.shown) for desk in self.desks() if desk.shown), None))

    def answer(self, station, job, quantity=None, code=Code.OK, **more):
        self.wait(1)
        self.call(ConfirmPick(station, job.pick_id, job.quantity if quantity is None else quantity, **more), code)

    def work_until(self, condition):
        """Every job is done as it is asked for."""

        def step():
            for desk in self.desks():
                for job in desk.shown:
                    self.call(ConfirmPick(desk.station, job.pick_id, job.quantity))
            return condition()

        return self.until(step, patience=3000)

    def order(self, order_id):
        return self.call(FindOrders(order_id)).orders[0]

    def movements(self):
        return self.call(ReadMovements(0, 1000)).movements

    def book(self):
        """The stock, which the movements must add up to."""
        stock = {(each.pod, each.sku): each.quantity for each in self.call(FindStock(limit=1000)).stock}
        moved = Counter()
        for movement in self.journal.scan("movements"):
            moved[movement["pod"], movement["sku"]] += movement["change"]
        assert moved == Counter(stock)
        return stock

    def _send(self, message):
        if self.lost(message):
            return
        if isinstance(message, StationState | StationQueue | PutWall | PackingShelf | StockWork):
            self._heard[type(message), getattr(message, "station", None)] = message
        (self._loop.send if hasattr(self, "_loop") else self._mail.append)(message)

    def _connect(self):
        self._loop = EventLoop()
        self._loop.now = self.now
        for node in self.nodes.values():
            self._loop.add(node)
        while self._mail:
            self._loop.send(self._mail.pop(0))
