"""A small warehouse of real controllers, and what must hold in it at every step."""

import itertools
import math
import random
from collections import Counter

from rmfs_ros.assignment.planner import Planner
from rmfs_ros.messages.orders import OrderTotals
from rmfs_ros.messages.replies import Code
from rmfs_ros.messages.robots import Progress
from rmfs_ros.messages.stations import PickDone
from rmfs_ros.orders.manager import OrderManager
from rmfs_ros.stations.picking import Picking
from rmfs_ros.tasks.allocator import TaskAllocator
from rmfs_ros.traffic.path_planner import PathPlanner
from support.incidents.network import BEAT, Network
from support.incidents.robots import FallibleFleet
from support.journal import MemoryJournal

STEP = 0.25  # seconds between checks; at full speed two robots close in by less than a robot's width
SILENT_AFTER = 3.5 * BEAT
ROUNDING = 1e-6


class Site:
    """Incidents act through `ask`, `insist` and `fleet`. Each of `checks` is called after every step, each of
    `final_checks` once all orders have ended, and a run does not end while one of `busy` gives true.
    """

    def __init__(self, scenario, seed):
        self.scenario, self.layout, self.journal = scenario, scenario.layout, MemoryJournal()
        self.network = network = Network(random.Random(seed))
        self.log, self.progress, self.totals = [], {}, None
        self.checks, self.final_checks, self.busy = [self._check_gaps], [], []
        self.in_hand = set()  # what an incident is dealing with, so that no other undoes it
        self.poses = {}
        journal = self.journal
        makers = {
            "order_manager": lambda send: OrderManager(scenario, send, journal),
            "planner": lambda send: Planner(scenario, send, lambda work, then: then(work(), network.now)),
            "station": lambda send: Picking(scenario, send, journal),
            "task_allocator": lambda send: TaskAllocator(scenario, send, journal),
            "path_planner": lambda send: PathPlanner(scenario, send, 1, SILENT_AFTER, journal=journal),
            "robots": lambda send: FallibleFleet(scenario, send),
        }
        for name, maker in makers.items():
            network.start(name, maker)
        network.troubled_until = 0.0
        self.fleet = network.nodes["robots"]
        network.listen(Progress, lambda progress, now: self.progress.update({progress.robot: progress}))
        network.listen(OrderTotals, lambda totals, now: setattr(self, "totals", totals))

    @property
    def now(self):
        return self.network.now

    def note(self, text):
        self.log.append(f"{self.now:7.2f}  {text}")

    def ask(self, request):
        """The reply, if the request was carried out."""
        reply = self.network.call(request)
        self.note(f"{request} -> {f'{reply.code.name} {reply.message}' if reply else 'no answer'}")
        return reply if reply and reply.code == Code.OK else None

    def insist(self, request):
        """Asks until it is so."""
        while not (reply := self.network.call(request)) or reply.code not in (Code.OK, Code.UNCHANGED):
            yield 1.0
        self.note(request)

    def until(self, condition):
        while not condition():
            yield 0.5

    def start(self, activity):
        """Runs a generator, which yields the seconds that it waits."""
        if (seconds := next(activity, None)) is not None:
            self.network.later(seconds, lambda: self.start(activity))

    def step(self):
        self.network.run(self.now + STEP)
        self.poses = {robot: robot.pose(self.now)[:2] for robot in self.fleet.robots.values() if not robot.off_floor}
        for check in self.checks:
            check()

    def _check_gaps(self):
        pods = 2 * self.layout.pod_radius - ROUNDING
        for (one, here), (other, there) in itertools.combinations(self.poses.items(), 2):
            if (gap := math.dist(here, there)) < pods:
                fits = not (one.pod and other.pod) and gap >= one.limits.radius + other.limits.radius - ROUNDING
                assert fits, f"robots collide: {one.name} and {other.name}"
        for robot, here in self.poses.items():
            for pod, there in self.fleet.pods.items() if robot.pod else ():
                assert math.dist(here, there) >= pods, f"a carried pod hits a parked one: {robot.name} and {pod}"


class BookedStock:
    """With simulated pickers: the book never holds less than the pods do, and in the end just as much."""

    def __init__(self, site):
        self._site, self._picked, self._checked = site, set(), None
        self._left = Counter(
            {(pod, sku): n for pod, units in site.scenario.inventory.items() for sku, n in units.items()}
        )
        site.network.listen(PickDone, self._on_pick)
        site.checks.append(self._check)
        site.final_checks.append(self._check_at_the_end)

    def _on_pick(self, done, now):
        if done.pick_id not in self._picked:
            self._picked.add(done.pick_id)
            self._left[done.pod, done.sku] -= done.quantity

    def _book(self):
        return Counter(self._site.network.nodes["order_manager"].book.stock.quantity)

    def _check(self):
        if self._site.totals != self._checked and "order_manager" in self._site.network.nodes:
            self._checked = self._site.totals
            assert self._book() >= self._left, "stock does not balance: the book lacks units"

    def _check_at_the_end(self):
        assert self._book() == self._left, "stock does not balance: picks were not booked"
