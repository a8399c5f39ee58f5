"""The choice of each robot's next goal: fetch, present, hand on, park, charge or rest."""

import math
from collections.abc import Iterable

import numpy as np

from rmfs_ros.controller import Send
from rmfs_ros.messages.robots import NOWHERE
from rmfs_ros.messages.tasks import Goal, PodStatus, Task
from rmfs_ros.roads.reach import Reach
from rmfs_ros.roads.travel import TravelTimes
from rmfs_ros.tasks.charging import ChargeRules
from rmfs_ros.tasks.docks import Dock
from rmfs_ros.tasks.fleet import Fleet, Worker
from rmfs_ros.tasks.matching import match
from rmfs_ros.tasks.parking import RULES, nearest
from rmfs_ros.warehouse.scenario import Scenario

# Seconds of driving that weigh as much as one second of work that a station already has coming, or has waited.
SUPPLY_WEIGHT, AGE_WEIGHT = 0.5, 0.1
UNHURRIED = 60.0  # the same, for replenishment that no order waits for


class Dispatch:
    def __init__(
        self, scenario: Scenario, fleet: Fleet, docks: dict[str, Dock], travel: TravelTimes, send: Send
    ) -> None:
        self.reach = Reach(travel)
        self.unavailable: set[str] = set()
        self.parking = RULES[scenario.settings.stock.parking](scenario, travel)
        self._charge = ChargeRules(scenario, travel) if scenario.settings.battery.enabled else None
        self.last_id = 0
        self.changed_docks: dict[Dock, None] = {}
        self._fleet = fleet
        self._docks = docks
        self._travel = travel
        self._send = send

    def run(self, now: float) -> None:
        workers = self._fleet.workers.values()
        if not self.last_id:  # no goal has been given that one to stay put would have to replace
            self._claim_own_places(worker for worker in workers if worker.resting)
        carriers = [worker for worker in workers if worker.pod and not worker.busy and worker.mobile]
        # One that was interrupted on a place keeps it until those in the aisles have chosen theirs.
        self._claim_own_places(carriers)
        for worker in sorted(carriers, key=lambda worker: worker.place != NOWHERE):
            self._carry(worker)
        resting = [worker for worker in workers if not worker.pod and worker.resting]
        if self._charge:
            self._see_to_batteries(self._charge, lull=False)
        if idle := [worker for worker in resting if worker.in_service and worker.fit]:
            self._fetch(idle, now)
        if self._charge and any(worker.resting for worker in idle):
            self._see_to_batteries(self._charge, lull=True)
        for worker in resting:
            if worker.place == NOWHERE:
                self._rest(worker)

    def present(self, worker: Worker, dock: Dock, now: float) -> None:
        dock.presenter, dock.presentation, dock.presented_at = worker, self._new_id(), now
        self.changed_docks[dock] = None

    def withdraw(self, dock: Dock) -> None:
        dock.presenter, dock.leaving = None, False
        self.changed_docks[dock] = None

    def _claim_own_places(self, workers: Iterable[Worker]) -> None:
        for worker in workers:
            if self.reach.places[worker.waypoint] and not self._fleet.claimed[worker.waypoint]:
                self._fleet.claim(worker, worker.waypoint)

    def _see_to_batteries(self, rules: ChargeRules, lull: bool) -> None:
        workers = list(self._fleet.workers.values())
        leaving, going = rules.changes(workers, lull)
        for worker in leaving:
            self._rest(worker)
        for worker in going:
            seconds = self._travel.from_waypoint(worker.waypoint, loaded=False)
            if (charger := nearest(seconds, self.reach.chargers & ~self._fleet.claimed)) != NOWHERE:
                worker.charge_to = rules.charge_to(worker)
                self._assign(worker, Task.CHARGE, charger)
        for worker in workers:
            worker.fit = not worker.resting or rules.is_fit(worker)
        # A popular pod could stay for hours, and keep its robot and all behind it from a charger.
        for dock in self._docks.values():
            if dock.presenter and not dock.leaving and any(rules.is_low(other) for other in dock.queueing()):
                dock.leaving = dock.presenter.sent_off = True
                self.changed_docks[dock] = None

    def _rest(self, worker: Worker, avoid: Iterable[str] = ()) -> bool:
        """Under a pod if it can be, where it is in nobody's way. Never on the place it has now."""
        fleet = self._fleet
        vacant = self.reach.places & ~fleet.claimed
        vacant[[fleet.pods[pod].waypoint for pod in avoid]] = False
        covered, place = vacant & (fleet.pods_on > 0), worker.waypoint
        if not covered[place]:
            seconds = self._travel.from_waypoint(worker.waypoint, loaded=False)
            place = nearest(seconds, covered)
            if place == NOWHERE:
                place = nearest(seconds, vacant)
        if place != NOWHERE:
            self._assign(worker, Task.REST, place)
        return place != NOWHERE

    def _carry(self, worker: Worker) -> None:
        """To the station in most need of this pod. If all that want it are full, it waits in storage."""
        inside = next((dock for dock in self._docks.values() if worker.waypoint in dock.station.queue), None)
        wanting = [dock for dock in self._docks.values() if worker.pod in dock.work and self._leads_to(worker, dock)]
        if worker.sent_off or (self._charge and self._charge.is_low(worker)):
            wanting = []
        admitting = [dock for dock in wanting if dock.has_room or (dock.open and worker in dock.admitted)]
        if dock := inside or min(admitting, key=self._supply, default=None):
            dock.admitted[worker] = None
            self.changed_docks[dock] = None
            self._assign(worker, Task.PRESENT, dock.station.waypoint, worker.pod, dock.name)
            self._fleet.set_pod(worker.pod, PodStatus.TO_STATION, dock.station.waypoint, worker.name, dock.name)
        elif not (wanting and worker.place == worker.waypoint):
            self._park(worker)

    def _leads_to(self, worker: Worker, dock: Dock) -> bool:
        here = worker.waypoint == dock.station.waypoint
        return dock.open and (here or math.isfinite(self._travel.to_station(dock.station)[worker.waypoint]))

    def _supply(self, dock: Dock) -> float:
        return sum(dock.work.get(pod, 0.0) for pod in dock.coming())

    def _park(self, worker: Worker) -> None:
        """If idle robots stand on all free places, one makes room."""
        fleet = self._fleet
        seconds = self._travel.from_waypoint(worker.waypoint, loaded=True)
        free = self.reach.places & (fleet.pods_on == 0)
        own = fleet.pods[worker.pod].waypoint
        free[own] = self.reach.places[own] and fleet.pods_on[own] == 1
        vacant = free & ~fleet.claimed
        if worker.place != NOWHERE:
            vacant[worker.place] = free[worker.place]
        place = self.parking.choose(worker.pod, seconds, vacant)
        if place == NOWHERE:
            resting = [other.place for other in fleet.workers.values() if other.resting and other.place != NOWHERE]
            place = nearest(seconds, free & np.isin(np.arange(len(free)), resting))
            if place == NOWHERE or not self._rest(fleet.claimant[place]):
                return
        worker.sent_off = False
        self._assign(worker, Task.PARK, place, worker.pod)
        fleet.set_pod(worker.pod, PodStatus.TO_STORAGE, place, worker.name)

    def _fetch(self, idle: list[Worker], now: float) -> None:
        fleet = self._fleet
        available = dict.fromkeys(idle)
        offers: dict[str, float] = {}
        wanted = self._wanted_pods(len(idle), now)
        for pod, handicap in wanted.items():
            under = fleet.claimant.get(fleet.pods[pod].waypoint)
            if under in available and under.name not in fleet.failed_by.get(pod, ()):
                del available[under]
                self._send_for(under, pod)
            elif under is None or (under.resting and self._rest(under, avoid=wanted)):
                offers[pod] = handicap
        if not (offers and available):
            return
        workers, pods = list(available), list(offers)
        starts = [worker.waypoint if worker.place == NOWHERE else worker.place for worker in workers]
        places = [fleet.pods[pod].waypoint for pod in pods]
        # A table costs a search, so there is one for each robot or for each pod, whichever are fewer.
        if len(starts) < len(places):
            seconds = np.array([self._travel.from_waypoint(start, False)[places] for start in starts], float).T
        else:
            seconds = np.array([self._travel.to_waypoint(place, False)[starts] for place in places], float)
        for row, pod in enumerate(pods):
            if failed_by := fleet.failed_by.get(pod):
                seconds[row, [worker.name in failed_by for worker in workers]] = math.inf
        for row, column in match(seconds + np.array(list(offers.values()))[:, None]):
            self._send_for(workers[column], pods[row])

    def _wanted_pods(self, robots: int, now: float) -> dict[str, float]:
        """The parked pods that could be next, each with the seconds by which it is less urgent."""
        pods, wanted = self._fleet.pods, dict[str, float]()
        for dock in self._docks.values():
            parked = [pod for pod in dock.work if pods[pod].status == PodStatus.PARKED and pod not in self.unavailable]
            if not (parked and dock.open):
                continue
            supply = sum(
                seconds
                for pod, seconds in dock.work.items()
                if pods[pod].status == PodStatus.AWAITING_ROBOT or pods[pod].station == dock.name
            )
            for pod in parked:
                handicap = (
                    UNHURRIED * (not dock.urgent) + SUPPLY_WEIGHT * supply - AGE_WEIGHT * (now - dock.wanted_since[pod])
                )
                wanted[pod] = min(handicap, wanted.get(pod, math.inf))
                supply += dock.work[pod]
        return {pod: wanted[pod] for pod in sorted(wanted, key=wanted.__getitem__)[: robots + len(self._docks)]}

    def _send_for(self, worker: Worker, pod: str) -> None:
        place = self._fleet.pods[pod].waypoint
        self._assign(worker, Task.FETCH, place, pod)
        self._fleet.set_pod(pod, PodStatus.AWAITING_ROBOT, place, worker.name)

    def _new_id(self) -> int:
        self.last_id += 1
        return self.last_id

    def _assign(self, worker: Worker, task: Task, waypoint: int, pod: str = "", station: str = "") -> None:
        self._fleet.claim(worker, NOWHERE if station else waypoint)
        worker.goal, worker.busy = Goal(worker.name, self._new_id(), task, waypoint, pod, station), True
        self._send(worker.goal)
