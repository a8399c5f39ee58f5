"""The examples and propositions of the paper."""

import random

import pytest

from rmfs_ros.assignment.validator import faults
from support.periods import MODELS, period_of, random_period, solved


def stations_of(solution, order):
    return {assignment.station for assignment in solution.assignments if assignment.order_id == order}


@pytest.mark.parametrize(("method", "visits", "stations"), [("integrated", 4, 1), ("split", 2, 2)])
def test_example_1_splitting_among_stations_halves_the_visits(method, visits, stations):
    period = period_of(method, {"s1": (2,), "s2": (2,)}, {"p1": "o", "p2": "b"}, {"1": "ob", "2": "ob"})
    value, solution = solved(period)
    assert value == visits
    assert len(stations_of(solution, "1")) == len(stations_of(solution, "2")) == stations


def test_example_2_choosing_orders_and_pods_together_takes_four_visits():
    # The paper gives the colours only in a figure; these have all that its text says of them.
    pods = {"p1": "ab", "p2": "cd", "p3": "cde", "p4": "abf"}
    orders = {"1": "cde", "2": "abe", "3": "abf", "4": "cdf"}
    value, solution = solved(period_of("integrated", {"s1": (6, "p1"), "s2": (6, "p2")}, pods, orders))
    assert value == 4
    assert [stations_of(solution, order) for order in "1234"] == [{"s1"}, {"s1"}, {"s2"}, {"s2"}]


def test_appendix_a_splitting_over_time_serves_two_orders_with_two_visits():
    pods = {"p1": "o", "p2": "b"}
    value, first = solved(period_of("timesplit", {"s1": (2,), "s2": (0,)}, pods, {"1": "ob", "2": "ob"}))
    (picked,) = {assignment.sku for assignment in first.assignments}
    rest = "ob".replace(picked, "")
    later_value, second = solved(period_of("timesplit", {"s1": (0,), "s2": (2,)}, pods, {"1": rest, "2": rest}))
    assert (value, later_value) == (1, 1)
    assert stations_of(second, "1") == stations_of(second, "2") == {"s2"}
    assert solved(period_of("split", {"s1": (2,), "s2": (0,)}, pods, {"1": "ob", "2": "ob"}))[0] == 2


@pytest.mark.parametrize("seed", range(30))
def test_propositions_1_to_3_each_model_has_a_solution_that_also_solves_the_next(seed):
    period = random_period(random.Random(seed), "integrated")
    values, solutions = zip(*(solved(period._replace(method=method)) for method in MODELS))
    assert all(solution.optimal for solution in solutions)
    assert values[0] >= values[1] >= values[2]
    for solution, next_method in zip(solutions, MODELS[1:]):
        assert faults(period._replace(method=next_method), solution.assignments) == []
    room = max(station.free for station in period.stations)
    if any(len(o.lines) <= room and all(sku in period.holders for sku, _ in o.lines) for o in period.orders):
        assert solutions[0].assignments
