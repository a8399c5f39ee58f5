"""One period: follow the warehouse, repair the plan, improve it, call pods, and commit from its head."""

import math

import numpy as np

from rmfs_ros.assignment.lookahead import compiled, parameters
from rmfs_ros.assignment.lookahead.calls import CalledVisits
from rmfs_ros.assignment.lookahead.costs import Costs
from rmfs_ros.assignment.lookahead.effort import Effort
from rmfs_ros.assignment.lookahead.pace import Pace
from rmfs_ros.assignment.lookahead.store import PlanStore
from rmfs_ros.assignment.lookahead.tables import NO_LIMIT
from rmfs_ros.assignment.lookahead.trips import Trips
from rmfs_ros.assignment.lookahead.under_way import UnderWay
from rmfs_ros.assignment.lookahead.waits import Waits
from rmfs_ros.assignment.lookahead.window import Window
from rmfs_ros.assignment.sequential import demand
from rmfs_ros.assignment.snapshot import Decision, Snapshot
from rmfs_ros.messages.planning import Assignment, PodCalls, StationCalls
from rmfs_ros.warehouse.scenario import Scenario

CALLS_HOLD = 6  # ticks after which the task allocator stops going by a planner that has fallen silent


class LookaheadRule:
    """After each decision, `calls` has the pods to bring, and `next_at` when to decide again if nothing changes.

    Nothing of the plan is stored. After a restart it is made anew around what is committed and what is on its way.
    """

    def __init__(self, scenario: Scenario, live: bool = False) -> None:
        compiled.load()
        settings = scenario.settings
        self.calls, self.next_at = PodCalls(), math.inf
        self._parameters = given = parameters.DEFAULTS
        self._capacities = np.array([min(station.capacity, NO_LIMIT // 4) for station in scenario.layout.stations])
        self._fleet = max(len(scenario.robots), 1)
        self.store = PlanStore(scenario, Trips(scenario), given)
        self._window = Window(self.store, given.window, settings.method)
        self._under_way = UnderWay(self.store, self._window, dict(zip(self.store.stations, self._capacities.tolist())))
        self._calls = CalledVisits(self.store, given)
        self._pace = Pace(scenario, given)
        self._waits = Waits(self.store, self._calls, self._pace, given)
        self._costs = Costs(self.store, self._window, settings, given)
        self._effort = Effort(self.store, settings.planner, given, live)

    def __call__(self, snapshot: Snapshot) -> Decision:
        self._effort.start_period()
        new_lines = self._follow(snapshot)
        self._costs.update(snapshot, new_lines)
        planned = compiled.repair(self.store.plan)
        if new_lines:
            self._costs.update(snapshot, 0)  # they depend on how much is planned
        self._effort.improve(planned, snapshot.now)
        self._waits.linger(self._calls.call_next(snapshot, self._waits.gathers))
        # A pod stays called until its picks are known to be committed, or it could leave just before they are.
        wanted = {name: self._waits.wanted(name) for name in self.store.stations}
        # A pick has no pod if `sequential` or a rule of the user's has left it.
        uncovered = any(not pick.pod for station in snapshot.stations for pick in station.picks)
        assignments = (demand(snapshot) if uncovered else ()) or self._commit()
        self._publish(wanted, assignments, snapshot)
        return Decision(assignments)

    def _follow(self, snapshot: Snapshot) -> int:
        """Returns how many order lines are new to the plan."""
        self.store.follow_pods_and_stock(snapshot)
        self._under_way.clear()
        new_lines = self._window.follow(snapshot)
        picks = self._under_way.enter(snapshot)
        self.store.make_room(len(picks))
        self._pace.follow(snapshot)
        self._set_limits(snapshot)
        self._calls.follow(snapshot)
        self._waits.watch(snapshot.now)
        self._calls.put_off(self._pace.away, snapshot)
        compiled.add_committed(self.store.plan, picks)
        return new_lines

    def _set_limits(self, snapshot: Snapshot) -> None:
        plan, news = self.store.plan, snapshot.news
        free = {station.name: min(station.free, NO_LIMIT) for station in snapshot.stations}
        is_open = [name in free and name not in news.closed for name in self.store.stations]
        places = NO_LIMIT if snapshot.packing_free is None else min(snapshot.packing_free, NO_LIMIT)
        plan.stations["capacity"][:-1] = self._capacities * is_open
        plan.stations["free"] = [*(free.get(name, 0) for name in self.store.stations), places]
        if plan.state["places"][0] < NO_LIMIT:
            plan.stations["capacity"][-1] = max(self._window.places(snapshot), 0)
        plan.state["light"] = len(self._window) <= self._parameters.light_backlog * sum(free.values())
        plan.state["open_stations"] = max(sum(is_open), 1)
        # Until the robots have reported, the plan is made for the whole fleet.
        plan.state["robots"] = news.robots or self._fleet
        plan.state["busy_robots"] = len(news.with_robot - self._calls.pods())

    def _commit(self) -> tuple[Assignment, ...]:
        store, names = self.store, list(self.store.stations)
        rows = np.empty((len(store.plan.picks), 5), np.int64)
        count = compiled.commit(store.plan, rows)
        assignments = []
        for portion, line, pod, at, units in rows[:count].tolist():
            order_id = self._window.note_proposed(portion, store.line_skus[line], units)
            assignments.append(Assignment(order_id, store.line_skus[line], units, names[at], store.pod_names[pod]))
        return tuple(assignments)

    def _publish(self, wanted: dict[str, tuple[str, ...]], new: tuple[Assignment, ...], snapshot: Snapshot) -> None:
        stations = []
        for station in snapshot.stations:
            called = self._calls.pods(station.name)
            needed = dict.fromkeys((*station.pods, *(each.pod for each in new if each.station == station.name)))
            later = tuple(pod for pod in needed if pod not in called)
            holding = self._waits.is_holding(station.name)
            stations.append(StationCalls(station.name, wanted[station.name], later, holding))
        tick = self._parameters.tick
        self.calls = PodCalls(tuple(stations), snapshot.now + CALLS_HOLD * tick)
        busy = self._window or any(each.pods or each.later for each in stations)
        self.next_at = min(self._calls.next_at, self._waits.next_at, snapshot.now + tick) if busy else math.inf
