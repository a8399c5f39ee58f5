"""Small periods for the planner's tests."""

from collections import Counter

from rmfs_ros.assignment.backlog import OpenOrder
from rmfs_ros.assignment.period import PaperObjective, Period
from rmfs_ros.assignment.snapshot import StationView
from rmfs_ros.assignment.solver import Budget, solve
from rmfs_ros.assignment.validator import faults

MODELS = ("integrated", "split", "timesplit")


def period_of(method, stations, pods, orders, **rest):
    """A letter is a SKU. `stations` holds (free, *pods); a pod's letters are ample stock, its dict exact stock."""
    holders = {}
    for pod, stock in pods.items():
        for sku in stock:
            holders.setdefault(sku, {})[pod] = stock[sku] if isinstance(stock, dict) else 1000
    views = [StationView(name, free, tuple(at_hand)) for name, (free, *at_hand) in stations.items()]
    backlog = [OpenOrder(name, tuple(Counter(skus).items())) for name, skus in orders.items()]
    return Period(method, views, backlog, holders, **rest)


def solved(period, unused_weight=2, seconds=20):
    """The value of objective (1), and the solution, which has passed the validator."""
    objective = PaperObjective(unused_weight)
    solution = solve(period, objective.costs, Budget(seconds))
    assert faults(period, solution.assignments) == []
    return objective.value(period, solution), solution


def random_period(rng, method, orders=12, skus="abcdefgh", free=5):
    """The paper's case: one unit a line, and ample stock."""
    pods = {f"p{n}": rng.sample(skus, rng.randint(1, 3)) for n in range(len(skus))}
    stations = {
        f"s{n}": (rng.randint(0, free), *rng.sample(list(pods), rng.randint(0, 2))) for n in range(rng.randint(1, 3))
    }
    backlog = {f"o{n}": rng.sample(skus, rng.randint(1, 4)) for n in range(rng.randint(1, orders))}
    return period_of(method, stations, pods, backlog, packing_free=rng.choice([None, None, 0, 1, 2]))
