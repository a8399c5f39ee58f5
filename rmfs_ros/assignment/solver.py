"""Solves one period: a greedy solution, a bound, and OR-Tools for whatever lies between them."""

import importlib
import time
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from rmfs_ros.assignment.bounds import Bounds
from rmfs_ros.assignment.greedy import Placement, greedy
from rmfs_ros.assignment.period import Costs, Period, Solution
from rmfs_ros.assignment.presolve import Group, Problem, Room
from rmfs_ros.messages.planning import Assignment

# A model's size is its lines, counted once for each station that may serve them.
LARGE_MODEL = 500
SIZE_PER_SECOND = 10_000  # a larger model would spend the budget on being built and loaded


class Budget(NamedTuple):
    """Unless `wall_clock`, the seconds are counted in the solver's deterministic time, so results repeat."""

    seconds: float = 2.0
    wall_clock: bool = False


def load_or_tools() -> None:
    """Loading takes about a second, which `sequential` is spared and no period should wait for."""
    importlib.import_module("rmfs_ros.assignment.model")


def solve(period: Period, costs: Costs, budget: Budget) -> Solution:
    """The best solution found within the budget. It is valid however small the budget is."""
    return _solve(period, costs, budget, time.monotonic() + budget.seconds, known=None)


def _solve(period: Period, costs: Costs, budget: Budget, deadline: float, known: Solution | None) -> Solution:
    problem = Problem(period, costs)
    placements, gain = greedy(problem)
    best = Solution(_assignments(placements), gain, problem.items * max((g.worth for g in problem.groups), default=0))
    if known and known.gain >= gain:
        best = known._replace(bound=best.bound)
    if best.optimal:
        return best
    bounds = Bounds(problem)
    best = best._replace(bound=max(bounds.best_gain(best.gain), best.gain))
    if best.optimal:
        return best
    candidates = bounds.rooms_worth_trying(best.gain)
    if known is None and _size(candidates) > LARGE_MODEL:
        # A large model finds good solutions slowly, so a few promising pods are tried on their own first.
        pods = _promising_pods(problem) | {assignment.pod for assignment in best.assignments}
        narrow = costs._replace(visit=lambda pod, station: costs.visit(pod, station) if pod in pods else None)
        budget = budget._replace(seconds=budget.seconds / 2)
        best = _solve(period, narrow, budget, deadline, best)._replace(bound=best.bound)
        if best.optimal:
            return best
        candidates = bounds.rooms_worth_trying(best.gain)
    if budget.wall_clock:
        budget = budget._replace(seconds=min(budget.seconds, deadline - time.monotonic()))
    if budget.seconds <= 0 or _size(candidates) > max(LARGE_MODEL, SIZE_PER_SECOND * budget.seconds):
        return best

    from rmfs_ros.assignment.model import improve

    better, bound = improve(problem, candidates, best.gain, best.bound, *budget)
    return best._replace(bound=bound) if better is None else Solution(_assignments(better), _gain(better), bound)


def _size(candidates: Mapping[Group, Sequence[Room]]) -> int:
    return sum(len(group.lines) * len(rooms) for group, rooms in candidates.items())


def _promising_pods(problem: Problem) -> set[str]:
    """The pods that the orders want most for their cost. A SKU counts less with each chosen pod that holds it."""
    wanted: dict[str, float] = defaultdict(float)
    for group in problem.groups:
        for sku, units in group.lines:
            wanted[sku] += group.worth * units * len(group.order_ids) / group.size
    contents: dict[str, dict[str, int]] = defaultdict(dict)
    for room in problem.rooms:
        for sku in wanted:
            for pod, cost in room.offers(sku).items():
                contents[pod][sku] = min(cost, contents[pod].get(sku, cost))
    chosen: set[str] = set()
    for _ in range(min(len(contents), 4 + 2 * len(problem.rooms))):
        pod = max(contents, key=lambda pod: sum(wanted[sku] / cost for sku, cost in contents[pod].items()))
        chosen.add(pod)
        for sku in contents.pop(pod):
            wanted[sku] /= 4
    return chosen


def _gain(placements: list[Placement]) -> int:
    takes = [(group, take) for group, takes in placements for take in takes]
    visits = {(take.room, take.pod): take.room.offers(take.sku).get(take.pod, 0) for _, take in takes}
    return sum(group.worth * take.units for group, take in takes) - sum(visits.values())


def _assignments(placements: Iterable[Placement]) -> tuple[Assignment, ...]:
    copies: Counter[Group] = Counter()
    units: Counter[tuple[str, str, str, str]] = Counter()
    for group, takes in placements:
        for take in takes:
            units[group.order_ids[copies[group]], take.sku, take.room.name, take.pod] += take.units
        copies[group] += 1
    return tuple(Assignment(order, sku, count, station, pod) for (order, sku, station, pod), count in units.items())
