"""How long the plan is searched in a period, and how hot. Effort is counted in steps, so that a simulation repeats."""

import math
import time

from rmfs_ros.assignment.lookahead import compiled
from rmfs_ros.assignment.lookahead.parameters import Parameters
from rmfs_ros.assignment.lookahead.store import PlanStore
from rmfs_ros.settings.planner import PlannerSettings

SLICE = 20_000  # steps between looks at the temperature and, live, at the clock
SHORTEST = 100  # steps; fewer are saved up, as each search begins with a schedule


class Effort:
    """Newly planned lines earn steps at once and heat the search. Passing time earns more, and each step cools it."""

    def __init__(self, store: PlanStore, settings: PlannerSettings, parameters: Parameters, live: bool) -> None:
        self._store, self._effort, self._parameters = store, settings.effort, parameters
        self._budget = settings.budget if live else math.inf
        self._deadline = self._searched_at = math.inf
        self._steps = self._cooling = 0.0
        self._a_line = self._effort * parameters.cooling  # steps over which a new line's heat is lost

    def start_period(self) -> None:
        self._deadline = time.perf_counter() + self._budget

    def improve(self, new_lines: int, now: float) -> None:
        given, plan = self._parameters, self._store.plan
        most = given.lines_a_station * len(self._store.stations)
        lines, new = min(max(self._store.line_count, plan.state["live"][0]), most), min(new_lines, most)
        lines = max(lines, min(3 * lines, given.few_lines))
        elapsed, self._searched_at = min(max(now - self._searched_at, 0.0), given.tick), now
        self._steps += self._effort * (given.steps_a_line * new + given.steps_a_second * lines * elapsed)
        if new:
            seconds = float(plan.stations["work"].sum() / plan.state["open_stations"][0])
            self._a_line = self._effort * max(given.cooling, given.long_cooling * given.steps_a_second * seconds)
        span = self._a_line * max(lines, 1)
        self._cooling = min(self._cooling + self._a_line * new, span)
        if self._steps < min(SHORTEST, 2 * lines):
            return
        while self._steps > 0 and time.perf_counter() < self._deadline:
            steps = float(min(self._steps, SLICE))
            compiled.improve(plan, steps, self._cooling / span)
            self._steps, self._cooling = self._steps - steps, max(self._cooling - steps, 0.0)
        self._steps = 0.0
