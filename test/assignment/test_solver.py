import itertools
import os
import random
import subprocess
import sys

import pytest
from ortools.sat.python import cp_model

from rmfs_ros.assignment import solver
from rmfs_ros.assignment.period import Costs, PaperObjective
from rmfs_ros.assignment.validator import faults
from rmfs_ros.messages.planning import Assignment
from support.periods import MODELS, period_of, random_period, solved

SEEDS = int(os.environ.get("RMFS_TEST_SEEDS", "40"))


def literal_optimum(period, unused_weight):
    """Objective (1) with one variable for each line and station, as the paper writes it."""
    model = cp_model.CpModel()
    pods = sorted({pod for holders in period.holders.values() for pod in holders})
    visit = {(pod, s): model.new_bool_var("") for pod in pods for s in period.stations}
    load, split_orders = {s: [] for s in period.stations}, []
    for order in period.orders:
        whole_at = {s: model.new_bool_var("") for s in period.stations}
        split_orders.append(is_split := model.new_bool_var(""))
        model.add(sum(whole_at.values()) + is_split <= 1)
        for sku, _ in order.lines:
            line = {s: model.new_bool_var("") for s in period.stations}
            for s in period.stations:
                model.add(line[s] <= sum(visit[pod, s] for pod in period.holders.get(sku, ())))
                model.add(line[s] >= whole_at[s])
                load[s].append(line[s])
            active = sum(whole_at.values()) + is_split
            model.add(sum(line.values()) <= active if period.method == "timesplit" else sum(line.values()) == active)
    if period.method == "integrated" or period.packing_free is not None:
        model.add(sum(split_orders) <= (0 if period.method == "integrated" else period.packing_free))
    for s in period.stations:
        model.add(sum(load[s]) <= s.free)
        model.add_bool_and(visit[pod, s] for pod in s.pods)
    model.minimize(sum(visit.values()) + unused_weight * sum(s.free - sum(load[s]) for s in period.stations))
    sat = cp_model.CpSolver()
    sat.parameters.num_workers, sat.parameters.linearization_level = 1, 2
    assert sat.solve(model) == cp_model.OPTIMAL
    return sat.objective_value


def gain_of(period, costs, assignments):
    orders = {order.order_id: order for order in period.orders}
    visits = {(a.pod, a.station) for a in assignments} - {(pod, s.name) for s in period.stations for pod in s.pods}
    return sum(costs.unit(orders[a.order_id]) * a.quantity for a in assignments) - sum(costs.visit(*v) for v in visits)


def every_valid_decision(period, costs):
    choices = []
    for order in period.orders:
        for sku, units in order.lines:
            ways = [
                Assignment(order.order_id, sku, 1, s.name, pod)
                for s in period.stations
                for pod in period.holders.get(sku, ())
                if pod in s.pods or costs.visit(pod, s.name) is not None
            ]
            choices.append(list(itertools.combinations_with_replacement([None, *ways], units)))
    for choice in itertools.product(*choices):
        assignments = [assignment for line in choice for assignment in line if assignment]
        if not faults(period, assignments):
            yield assignments


def crowded_period(method):
    rng = random.Random(1)
    skus = [f"sku{n}" for n in range(40)]
    pods = {f"p{n}": [skus[n % 40], *rng.sample(skus, 2)] for n in range(60)}
    orders = {f"o{n}": rng.sample(skus, rng.randint(1, 5)) for n in range(120)}
    return period_of(method, {f"s{n}": (15,) for n in range(3)}, pods, orders)


@pytest.mark.parametrize("method", MODELS)
@pytest.mark.parametrize("large_model", [solver.LARGE_MODEL, 0], ids=["directly", "narrowed_first"])
def test_the_optimum_is_that_of_the_literal_model(method, large_model, monkeypatch):
    monkeypatch.setattr(solver, "LARGE_MODEL", large_model)
    for seed in range(SEEDS):
        rng = random.Random(seed + large_model)
        period, weight = random_period(rng, method, orders=8), rng.choice([2, 2, 2, 0.5, 1, 1.5, 5])
        value, solution = solved(period, weight)
        assert (value, solution.optimal) == (pytest.approx(literal_optimum(period, weight)), True), seed


@pytest.mark.parametrize("method", MODELS)
@pytest.mark.parametrize("counts_orders", [False, True], ids=["items", "orders"])
def test_with_quantities_scarce_stock_and_other_costs_no_valid_decision_gains_more(method, counts_orders):
    for seed in range(SEEDS):
        rng = random.Random(seed)
        pods = {f"p{n}": {sku: rng.choice([1, 1, 2, 9]) for sku in rng.sample("abc", 2)} for n in range(3)}
        stations = {name: (rng.randint(1, 2 if counts_orders else 4), *rng.sample(list(pods), 1)) for name in "st"}
        orders = {f"o{n}": rng.choices("abc", k=k) for n, k in enumerate(rng.choice([(2, 2), (3, 1), (2, 2, 1), (4,)]))}
        period = period_of(method, stations, pods, orders, packing_free=rng.choice([None, 0, 1]))
        period = period._replace(
            orders=[order._replace(holds_place=rng.random() < 0.2) for order in period.orders],
            counts_orders=counts_orders,
            tote_limit=None if counts_orders else 3,
        )
        prices = {(pod, station): rng.choice([1, 2, 3, 5, None]) for pod in pods for station in stations}
        worth = {order: rng.choice([2, 2, 3]) for order in orders}
        costs = Costs(lambda *visit, prices=prices: prices[visit], lambda order, worth=worth: worth[order.order_id])
        solution = solver.solve(period, costs, solver.Budget())
        assert faults(period, solution.assignments) == [], seed
        best = max(gain_of(period, costs, decision) for decision in every_valid_decision(period, costs))
        assert solution.gain == gain_of(period, costs, solution.assignments) == solution.bound == best, seed


def test_a_line_is_served_from_several_pods():
    _, solution = solved(period_of("integrated", {"s": (5,)}, {"p": {"a": 3}, "q": {"a": 2}}, {"o": "aaaaa"}))
    assert sorted((a.pod, a.quantity) for a in solution.assignments) == [("p", 3), ("q", 2)]


@pytest.mark.parametrize("method", MODELS)
def test_a_line_larger_than_any_station_fills_what_room_there_is(method):
    _, solution = solved(period_of(method, {"s": (4,)}, {"p": "a"}, {"o": "a" * 40}, tote_limit=15))
    assert solution.assignments == (Assignment("o", "a", 4, "s", "p"),)


def test_an_order_with_lines_left_in_the_backlog_takes_a_packing_place():
    period = period_of("timesplit", {"s": (2, "p")}, {"p": "a", "q": "b"}, {"1": "ab", "2": "ab"})
    assert [solved(period._replace(packing_free=places))[0] for places in (2, 1)] == [1, 2]


@pytest.mark.parametrize("method", MODELS)
def test_without_time_the_decision_is_valid_and_good_and_states_its_gap(method):
    period = crowded_period(method)
    value, hurried = solved(period, seconds=1e-9)
    _, better = solved(period, seconds=0.5)
    assert 0.85 * hurried.bound <= hurried.gain <= better.gain <= hurried.bound
    assert PaperObjective().gap(period, hurried) == pytest.approx((hurried.bound - hurried.gain) / value)


def test_decisions_do_not_depend_on_the_hash_seed():
    script = (
        "import random; from support.periods import *\n"
        "for n in range(60): print(solved(random_period(random.Random(n), MODELS[n % 3], 40, free=9), seconds=0.05))"
    )
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
    outputs = {
        subprocess.check_output([sys.executable, "-c", script], env={**environment, "PYTHONHASHSEED": seed})
        for seed in "12"
    }
    assert len(outputs) == 1
