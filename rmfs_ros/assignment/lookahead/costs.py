"""The weights in the plan's cost that depend on the backlog."""

import numpy as np

from rmfs_ros.assignment.lookahead.cover import least_pods
from rmfs_ros.assignment.lookahead.forecast import Forecast
from rmfs_ros.assignment.lookahead.parameters import Parameters
from rmfs_ros.assignment.lookahead.store import PlanStore
from rmfs_ros.assignment.lookahead.window import Window
from rmfs_ros.assignment.snapshot import Snapshot
from rmfs_ros.assignment.solver import load_or_tools
from rmfs_ros.settings import Settings

FEW_PORTIONS = 400  # with more of equal urgency, the search is spared asking which is done when
UNDER_WAY = 2  # visits a station that a plan has when none waits for its call
BATCH = 50  # order lines that are worth an exact cover, if they are also a quarter of the plan


class Costs:
    def __init__(self, store: PlanStore, window: Window, settings: Settings, parameters: Parameters) -> None:
        self._store, self._window, self._settings, self._parameters = store, window, settings.planner, parameters
        self._covers = settings.method == "timesplit"
        self._second = parameters.second * (parameters.timesplit_second if self._covers else 1.0)
        self._forecast = Forecast(store, parameters)
        self._weighed_at = -np.inf
        self._large = False  # a batch stays so until it is nearly done, or its end would be planned anew
        self._uncovered = 0  # lines that have come since the cover was found
        if self._covers:
            load_or_tools()
        shares = {"split": parameters.split_turnover, "timesplit": parameters.timesplit_turnover}
        store.plan.state["turnover"] *= shares.get(settings.method, 1.0)

    def update(self, snapshot: Snapshot, new_lines: int) -> None:
        state, stations = self._store.plan.state[0], self._store.plan.stations[:-1]
        units_a_second = max(float(((stations["capacity"] > 0) / stations["unit"]).sum()), 1e-6)
        backlog = self._window.units / units_a_second
        state["now"], state["newest"] = snapshot.now, self._window.newest if self._window else snapshot.now
        # A term grows with the backlog, or an overloaded warehouse would fall back to first come, first served.
        state["term"] = self._settings.patience + 2 * backlog
        state["round_trip"] = state["fetch"] + state["trip"] + state["back"]
        self._weigh_time()
        if self._covers and new_lines:
            self._steer_to_cover(snapshot, new_lines, backlog)
        self._forecast.note_orders(snapshot)
        has_ticked = snapshot.now >= self._weighed_at + self._parameters.tick
        if has_ticked:
            self._weighed_at = snapshot.now
            self._weigh_pods(snapshot.now)
        if new_lines or state["timed"] or has_ticked:
            self._weigh_portions(units_a_second)
        # While orders come in and the pickers keep up, a visit that waits a little takes more of them along.
        gathers = state["across"] and self._forecast.expects_orders(snapshot.now) and backlog < self._settings.patience
        waiting = max(state["live"] / state["open_stations"] - UNDER_WAY, 0) if gathers else 0
        state["ripe_at"] = self._parameters.ripe * state["turnover"] * waiting

    def _weigh_time(self) -> None:
        """Whichever of pickers and robots have more to do set the pace. A short plan is scheduled exactly instead."""
        plan, given = self._store.plan, self._parameters
        state, stations = plan.state[0], plan.stations[:-1]
        work, visits = float(stations["work"].sum()) + 1, int(state["live"])
        # How many times the robots could do their part while the pickers do theirs.
        plenty = (
            work / int(state["open_stations"]) / ((work + visits * float(state["round_trip"])) / int(state["robots"]))
        )
        state["picker_share"] = 1 / (1 + plenty**-4) if visits > len(plan.robots) else 1.0
        plenty = min(max(plenty, 1.0), given.plenty)
        state["second"] = self._second * plenty
        state["early"], state["opening"] = given.early * plenty, given.opening * plenty
        stations["spare"] = stations["capacity"] * given.spare_room if plenty == given.plenty and state["across"] else 0

    def _weigh_pods(self, now: float) -> None:
        pods = self._store.plan.pods
        pods["expected"] = self._forecast.lines_for_each_pod(now)
        unwanted = np.exp(-pods["expected"])
        pods["surcharge"] = pods["off_cover"] + self._parameters.unwanted * (unwanted - unwanted.min())

    def _weigh_portions(self, units_a_second: float) -> None:
        state = self._store.plan.state[0]
        portions = self._store.plan.portions[: state["top_portion"]]
        used = portions["used"]
        if not used.any():
            return
        priority = portions["priority"][used]
        ranked = priority.min() < priority.max()
        aged = state["newest"] - portions["placed_at"][used].min() > state["term"] / 4
        self._large = len(priority) >= (FEW_PORTIONS // 10 if self._large else FEW_PORTIONS)
        state["timed"] = not self._large or ranked or aged or portions["due_at"][used].min() < np.inf
        portions["rate"] = 0.0
        if ranked:
            rank = np.unique(priority, return_inverse=True)[1]
            seconds = np.cumsum(np.bincount(rank, portions["units"][used])[::-1])[::-1] / units_a_second
            seconds += state["round_trip"]
            portions["rate"][used] = self._parameters.priority * np.log2(1 + rank) / seconds[rank]

    def _steer_to_cover(self, snapshot: Snapshot, new_lines: int, backlog: float) -> None:
        """Under `timesplit` each pod need come only once, so a batch is best picked from the fewest pods."""
        store, given = self._store, self._parameters
        self._uncovered += new_lines
        if 4 * self._uncovered < store.line_count:
            return
        # The longer a batch takes, the less is a minute at its end worth a further visit.
        self._second = given.second * given.timesplit_second * min(max(given.short_batch / (backlog + 1), 0.3), 1.0)
        batch, self._uncovered = self._uncovered >= BATCH, 0
        pods = least_pods(self._window.demand(), snapshot.holders, self._settings.budget / 2) if batch else []
        numbers = [store.pod(pod, snapshot) for pod in pods]
        store.plan.pods["off_cover"] = given.off_cover if pods else 0.0
        store.plan.pods["off_cover"][numbers], self._weighed_at = 0.0, -np.inf
