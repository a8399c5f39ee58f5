"""The built-in assignment rules."""

from rmfs_ros.assignment.lookahead.rule import LookaheadRule
from rmfs_ros.assignment.period import PaperObjective, Period
from rmfs_ros.assignment.prefilter import assignable, shortlist
from rmfs_ros.assignment.sequential import demand, plain_sequential, sequential
from rmfs_ros.assignment.snapshot import Decision, Rule, Snapshot
from rmfs_ros.assignment.solver import Budget, load_or_tools, solve
from rmfs_ros.settings import Settings
from rmfs_ros.warehouse.scenario import Scenario


def rule_for(scenario: Scenario, live: bool) -> Rule:
    settings = scenario.settings
    if settings.method == "sequential":
        return plain_sequential if settings.planner.pod_match == "plain" else sequential
    if settings.objective == "lookahead":
        return LookaheadRule(scenario, live)
    load_or_tools()
    return PaperRule(settings, live)


class PaperRule:
    """Solves the method's model under objective (1)."""

    def __init__(self, settings: Settings, live: bool = False) -> None:
        self._method = settings.method
        self._prefilter = settings.planner.prefilter
        self._objective = PaperObjective(settings.planner.unused_weight)
        self._budget = Budget(settings.planner.budget, wall_clock=live)

    def __call__(self, snapshot: Snapshot) -> Decision:
        # A pick can lose its pod, or be left from a run under `sequential`.
        if covered := demand(snapshot):
            return Decision(covered)
        rows = assignable(snapshot, self._method)
        if not len(rows):
            return Decision()
        period = Period(
            self._method,
            snapshot.stations,
            shortlist(snapshot, rows, self._prefilter),
            snapshot.holders,
            snapshot.packing_free,
            counts_orders=snapshot.tote_limit is None,
            tote_limit=snapshot.tote_limit,
        )
        objective = self._objective
        solution = solve(period, objective.costs, self._budget)
        if not solution.assignments and not any(station.picks for station in snapshot.stations):
            # With W_u <= 1 the optimum can be to do nothing for ever. Above 1, every order is worth its pods.
            objective = PaperObjective(2)
            solution = solve(period, objective.costs, self._budget)
        return Decision(solution.assignments, objective.gap(period, solution))
