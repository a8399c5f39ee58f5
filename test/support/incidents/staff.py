"""People at the stations, and what is physically in each pod and tote. They know only what their screens show."""

import math
import random
from collections import Counter

from rmfs_ros.messages.operations import ConfirmPick
from rmfs_ros.messages.orders import JobKind
from rmfs_ros.messages.replies import Code
from rmfs_ros.messages.stations import StationState
from rmfs_ros.messages.stock import PutBack, StockWork
from rmfs_ros.messages.totes import ConfirmPacked, PackingShelf

GLANCE = 0.5  # seconds between looks at a screen
COUNTED = ("count", "missing", "correction")


class Staff:
    """A picker moves the units, takes a while, and only then answers."""

    def __init__(self, site):
        site.staff, self._site, self._rng = self, site, random.Random(site.scenario.settings.seed)
        inventory = site.scenario.inventory
        self.pods = Counter({(pod, sku): n for pod, units in inventory.items() for sku, n in units.items()})
        self.totes = Counter()  # by order and SKU
        self.door = Counter()  # by delivery and SKU
        self.tampered = set()  # pods whose units came or went unbooked
        self.absent = set()  # stations
        self.in_hand = {}  # by station: the job whose units have moved, and how many
        self.sent_off_at = Counter()  # by station: when an operator last released it
        self._screens, self._stock_work, self._shelf = {}, StockWork(), PackingShelf((), 0)
        site.network.listen(StationState, lambda state, now: self._screens.update({state.station: state}))
        site.network.listen(StockWork, lambda work, now: setattr(self, "_stock_work", work))
        site.network.listen(PackingShelf, self._on_shelf)
        for station in site.layout.stations:
            site.start(self._work_at(station))
        site.start(self._tidy_up())
        site.busy.append(self._busy)
        site.checks.append(self._check_book)
        site.final_checks += [self._check_pods, self._check_totes]

    def _work_at(self, station):
        site, name = self._site, station.name
        while True:
            yield GLANCE
            screen = self._screens.get(name)
            if name in self.absent or not screen or not (screen.unanswered or screen.shown):
                continue
            job, robot, units = (*screen.unanswered, *screen.shown)[0], None, 0
            if not (screen.unanswered or screen.withdrawn):
                if not (robot := self._robot_at(station, job.pod)):
                    continue
                units = self.pods[job.pod, job.sku] if job.kind == JobKind.COUNT else self._move(job)
            if job.kind == JobKind.COUNT:
                site.ask(ConfirmPick(name, job.pick_id, units))
                continue
            self.in_hand[name] = job, units
            site.note(f"{name} has moved {units} for job {job.pick_id}")
            yield from self._hesitate(station, robot, job)
            answer = ConfirmPick(name, job.pick_id, units, reason="missing" * bool(robot and units < job.quantity))
            while not (reply := site.network.call(answer)):
                yield GLANCE
            site.note(answer)
            assert reply.code == Code.OK, f"an answer is refused: {reply.message}"
            del self.in_hand[name]

    def _hesitate(self, station, robot, job):
        site = self._site
        began = site.now
        until = began + self._rng.choice([0, 0, 1, 6])
        while site.now < until or station.name in self.absent:
            yield GLANCE
            if robot and not self._robot_at(station, job.pod):
                # The screen may lag behind an operator's release, or a robot that was moved.
                meddled = max(self.sent_off_at[station.name] or -math.inf, robot.moved_by_hand_at) > began - 60
                assert meddled or robot.off_floor, f"a pod leaves before its pick is answered: {job.pod}"
                robot = None

    def _robot_at(self, station, pod):
        site, point = self._site, self._site.layout.points[station.waypoint]
        carriers = (robot for robot in site.fleet.robots.values() if robot.pod == pod)
        return next((robot for robot in carriers if math.dist(robot.pose(site.now)[:2], point) < 0.1), None)

    def _move(self, job):
        slot, part = (job.pod, job.sku), (job.order_id, job.sku)
        source, key = {JobKind.PICK: (self.pods, slot), JobKind.PUT: (self.door, part)}.get(
            job.kind, (self.totes, part)
        )
        spare = source[key] - (self._wanted(*part) if job.kind == JobKind.PUT_BACK else 0)
        units = max(0, min(job.quantity, spare))
        source[key] -= units
        if job.kind == JobKind.PICK:
            self.totes[part] += units
        else:
            self.pods[slot] += units
        return units

    def _wanted(self, order_id, sku):
        order = self._site.journal.get("orders", order_id)
        return 0 if order["status"] == "cancelled" else order["lines"][sku]

    def _tidy_up(self):
        while True:
            yield 4 * GLANCE
            for order_id in {units.order_id: None for units in self._stock_work.loose if not units.asked}:
                self._site.ask(PutBack(order_id))
            for box in self._shelf.boxes:
                if box.complete or box.cancelled:
                    self._site.ask(ConfirmPacked(box.order_id))

    def _on_shelf(self, shelf, now):
        places = [box.place for box in shelf.boxes]
        assert len(set(places)) == len(places), "two orders share a packing place"
        kept = {box.order_id: box.place for box in self._shelf.boxes}
        assert all(kept.get(box.order_id, box.place) == box.place for box in shelf.boxes), "an order's place changes"
        self._shelf = shelf

    def _busy(self):
        at_work = any(screen.shown or screen.unanswered for screen in self._screens.values())
        left = self._stock_work != StockWork() or self._shelf.boxes or self.in_hand
        return at_work or left or not self._site.totals.settled

    def _check_book(self):
        """It may lag only by what is in a picker's hand or on its way to the order manager."""
        network = self._site.network
        if network.calm and not self.in_hand:
            book = network.nodes["order_manager"].book.stock.quantity
            wrong = [slot for slot, units in self.pods.items() if book.get(slot, 0) != units]
            assert all(pod in self.tampered for pod, _ in wrong), f"stock does not balance: {wrong}"

    def _check_pods(self):
        journal, moved, found = self._site.journal, Counter(), Counter()
        book = Counter(
            {(pod, sku): n for pod, each in journal.load("stock").items() for sku, n in each["units"].items()}
        )
        assert book == self.pods, f"the book is not what the pods hold: {book - self.pods} {self.pods - book}"
        for each in journal.scan("movements"):
            moved[each["pod"], each["sku"]] += each["change"]
            found[each["pod"], each["sku"]] += each["change"] * (
                each["reason"] in COUNTED and each["pod"] not in self.tampered
            )
        assert moved == book, "the movements do not add up to the book"
        assert not any(found.values()), f"a count has hidden an error of the book: {found}"

    def _check_totes(self):
        orders = self._site.journal.load("orders")
        wanted = Counter(
            {(name, sku): self._wanted(name, sku) for name, order in orders.items() for sku in order["lines"]}
        )
        assert self.totes == wanted, f"the totes do not hold their orders: {self.totes - wanted} {wanted - self.totes}"
        assert not +self.door, f"delivered units are left at the door: {+self.door}"
