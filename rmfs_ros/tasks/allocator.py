"""The controller that owns tasks and pod places."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from rmfs_ros.controller import Controller, Handler, Message, Send
from rmfs_ros.messages.floor import Blockage
from rmfs_ros.messages.orders import StationWork
from rmfs_ros.messages.robots import NOWHERE, Outcome, Progress
from rmfs_ros.messages.stations import StationState
from rmfs_ros.messages.tasks import FleetUpdate, PodState, PodStatus, Task
from rmfs_ros.roads.reach import Reach
from rmfs_ros.roads.travel import TravelTimes
from rmfs_ros.tasks.dispatch import Dispatch
from rmfs_ros.tasks.docks import Dock
from rmfs_ros.tasks.fleet import Fleet, Worker
from rmfs_ros.warehouse.scenario import Scenario

WHOLE_EVERY = 5  # repeats of the standing state; hundreds of pods take a while to serialise


class TaskAllocator(Controller):
    """Goes by what robots report, not by what they were told, so it follows one that was lost in mid-task."""

    def __init__(self, scenario: Scenario, send: Send) -> None:
        super().__init__(send)
        self._travel = TravelTimes(scenario.layout)
        self._fleet = Fleet(scenario)
        self._docks = {station.name: Dock(station, self._travel.roadmap) for station in scenario.layout.stations}
        self._dispatch = Dispatch(self._fleet, self._docks, self._travel, send)
        self._unheard = set(self._fleet.workers)
        self._unavailable: set[str] = set()
        self._summary: tuple[int, tuple[str, ...]] | None = None
        self._in_doubt = True  # whether what is usable has to be worked out again
        self._repeats = 0

    def handlers(self) -> Mapping[type, Handler]:
        return {
            Progress: self._on_progress,
            StationWork: self._on_work,
            StationState: self._on_station,
            Blockage: self._on_blockage,
        }

    def wake(self, now: float) -> None:
        self.wake_at = math.inf
        if self._unheard:
            return
        if self._in_doubt:
            self._review()
        self._dispatch.run(now)
        self._publish_changes()

    def standing(self, now: float) -> Iterator[Message]:
        if self._summary:
            yield self._update(whole=self._repeats % WHOLE_EVERY == 0)
            self._repeats += 1
            yield from (dock.queue() for dock in self._docks.values())
            yield from (worker.goal for worker in self._fleet.workers.values() if worker.goal)

    def _on_work(self, work: StationWork, now: float) -> None:
        dock = self._docks[work.station]
        if any(pick.pod and pick.pod not in self._fleet.pods for pick in work.picks):
            raise ValueError(f"the work of {work.station} names an unknown pod")
        before = dock.work.keys()
        dock.set_work(work, now)
        if dock.work.keys() != before:
            self.wake_at = now

    def _on_station(self, state: StationState, now: float) -> None:
        dock = self._docks[state.station]
        if dock.presenter and state.released == dock.presentation:
            worker, dock.presenter = dock.presenter, None
            self._dispatch.changed_docks[dock] = None
            if worker.pod in dock.work and dock.open and worker.able:
                self._present(worker, dock, now)  # a pick was added just as the station let go
            else:
                worker.busy = False
                self._in_doubt |= self._travel.blockage != Blockage()
            self.wake_at = now

    def _on_blockage(self, blockage: Blockage, now: float) -> None:
        if blockage != self._travel.blockage:
            self._travel.block(blockage)
            self._dispatch.reach = Reach(self._travel)
            self._in_doubt, self.wake_at = True, now

    def _on_progress(self, progress: Progress, now: float) -> None:
        worker = self._fleet.workers[progress.robot]
        unknown_pod = progress.pod and progress.pod not in self._fleet.pods
        if unknown_pod or not all(0 <= at < self._travel.roadmap.size for at in (progress.waypoint, progress.stops_at)):
            raise ValueError(f"{progress.robot} reports an unknown waypoint or pod")
        self._unheard.discard(worker.name)
        self._in_doubt |= worker.stuck and progress.stops_at != worker.waypoint
        worker.waypoint = progress.stops_at
        if progress.pod != worker.pod:
            self._pod_changed(worker, progress.pod, progress.waypoint)
        lost = progress.outcome == Outcome.LOST
        if lost != worker.lost:
            worker.lost, self._in_doubt = lost, True
            self._drop_goal(worker)
        elif worker.goal and worker.busy and progress.goal_id == worker.goal.goal_id:
            if progress.outcome == Outcome.CUT_OFF:
                self._in_doubt = True
                self._drop_goal(worker)
            elif progress.outcome == Outcome.DONE:
                self._arrived(worker, now)
        self._update_admission(worker, {progress.waypoint, progress.stops_at})
        self.wake_at = now

    def _pod_changed(self, worker: Worker, pod: str, waypoint: int) -> None:
        fleet = self._fleet
        if worker.pod:
            fleet.set_pod(worker.pod, PodStatus.PARKED, waypoint)
        worker.pod = pod
        if pod:
            fetcher = fleet.workers.get(fleet.pods[pod].robot)
            if fetcher and fetcher is not worker:
                self._drop_goal(fetcher)
            fleet.set_pod(pod, PodStatus.TO_STATION, waypoint, worker.name)

    def _arrived(self, worker: Worker, now: float) -> None:
        assert worker.goal
        dock = self._docks.get(worker.goal.station)
        self._in_doubt |= self._travel.blockage != Blockage()
        if dock is None:
            worker.busy = False
        elif dock.presenter is not worker:
            dock.visits += dock.last_visitor != worker.pod
            dock.last_visitor = worker.pod
            if dock.open:
                self._present(worker, dock, now)
            else:
                worker.busy = False

    def _present(self, worker: Worker, dock: Dock, now: float) -> None:
        dock.presenter, dock.presentation, dock.presented_at = worker, next(self._dispatch.ids), now
        self._dispatch.changed_docks[dock] = None

    def _drop_goal(self, worker: Worker) -> None:
        """A robot at a pick position stays busy: the picker may be reaching into its pod."""
        fleet, goal = self._fleet, worker.goal
        if any(dock.presenter is worker for dock in self._docks.values()):
            return
        if goal and goal.task == Task.FETCH and not worker.pod and fleet.pods[goal.pod].robot == worker.name:
            fleet.set_pod(goal.pod, PodStatus.PARKED, goal.waypoint)
        worker.goal, worker.busy = None, False
        fleet.claim(worker, NOWHERE)

    def _update_admission(self, worker: Worker, held: set[int]) -> None:
        for dock in self._docks.values():
            bound_here = worker.goal is not None and worker.goal.station == dock.name
            if not held.isdisjoint(dock.station.lane):
                dock.admitted[worker] = None
            elif worker in dock.admitted and not bound_here and held.isdisjoint(dock.zone):
                del dock.admitted[worker]
                if dock.last_visitor == worker.pod:
                    dock.last_visitor = ""

    def _review(self) -> None:
        """Works out which stations, robots and pods can be used."""
        self._in_doubt = False
        fleet, reach = self._fleet, self._dispatch.reach
        for dock in self._docks.values():
            dock.open = dock.name in reach.stations
        for worker in fleet.workers.values():
            worker.stuck = not self._has_a_way(worker)
        presented = {dock.presenter.pod for dock in self._docks.values() if dock.presenter}
        unavailable = set()
        for pod in fleet.pods.values():
            carrier = fleet.workers.get(pod.robot)
            if carrier and carrier.pod == pod.pod:
                usable = carrier.able or pod.pod in presented
            else:
                usable = bool(reach.places[pod.waypoint])
                if carrier and not usable:
                    self._drop_goal(carrier)
            if not usable:
                unavailable.add(pod.pod)
        fleet.changed.update(dict.fromkeys(sorted(unavailable ^ self._unavailable)))
        self._unavailable = unavailable

    def _has_a_way(self, worker: Worker) -> bool:
        reach = self._dispatch.reach
        for dock in self._docks.values():
            if worker in dock.admitted and worker.goal and worker.goal.station == dock.name and not dock.open:
                return False
            if worker.waypoint in dock.station.queue:
                return dock.open
        if worker.busy:  # the path planner will say if it is cut off
            return True
        if not worker.pod:
            return bool(reach.can_join[worker.waypoint])
        return bool(np.isfinite(self._travel.from_waypoint(worker.waypoint, loaded=True)[reach.places]).any())

    def _publish_changes(self) -> None:
        fleet = self._fleet
        closed = tuple(dock.name for dock in self._docks.values() if not (dock.open or dock.presenter))
        summary = (sum(worker.able for worker in fleet.workers.values()), closed)
        if fleet.changed or summary != self._summary:
            first, self._summary = self._summary is None, summary
            self.send(self._update(whole=first))
            fleet.changed.clear()
        for dock in self._dispatch.changed_docks:
            self.send(dock.queue())
        self._dispatch.changed_docks.clear()

    def _update(self, whole: bool) -> FleetUpdate:
        assert self._summary
        pods = tuple(map(self._pod_state, self._fleet.pods if whole else self._fleet.changed))
        return FleetUpdate(whole, self._summary[0], pods, self._summary[1])

    def _pod_state(self, pod: str) -> PodState:
        state = self._fleet.pods[pod]
        return state._replace(status=PodStatus.UNAVAILABLE, robot="") if pod in self._unavailable else state
