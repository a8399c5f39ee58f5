"""Solves one period: a greedy solution, a bound, and OR-Tools for whatever lies between them."""

import importlib
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from rmfs_ros.assignment.bounds import Bounds
from rmfs_ros.assignment.greedy import Placement, greedy
from rmfs_ros.assignment.period import Costs, Period, Solution
from rmfs_ros.assignment.presolve import Group, Problem
from rmfs_ros.messages.planning import Assignment


class Budget(NamedTuple):
    """Unless `wall_clock`, the seconds are counted in the solver's deterministic time, so results repeat."""

    seconds: float = 2.0
    wall_clock: bool = False


def load_or_tools() -> None:
    """Loading takes about a second, which `sequential` is spared and no period should wait for."""
    importlib.import_module("rmfs_ros.assignment.model")


def solve(period: Period, costs: Costs, budget: Budget) -> Solution:
    """The best solution found within the budget. It is valid however small the budget is."""
    problem = Problem(period, costs)
    placements, gain = greedy(problem)
    bound = problem.items * max((group.worth for group in problem.groups), default=0)
    if gain < bound:
        bounds = Bounds(problem)
        bound = bounds.best_gain(gain)
    if gain < bound:
        from rmfs_ros.assignment.model import improve

        better, bound = improve(problem, bounds.rooms_worth_trying(gain), gain, bound, *budget)
        if better is not None:
            placements, gain = better, _gain(better)
    return Solution(_assignments(placements), gain, max(bound, gain))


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
