import random
import subprocess
import sys
from itertools import product

import pytest

from rmfs_ros.assignment.snapshot import Decision
from rmfs_ros.messages.orders import BacklogRequest, BacklogUpdate, CancelOrder, SubmitOrder
from rmfs_ros.messages.planning import Assignment, Proposal
from rmfs_ros.messages.tasks import FleetUpdate, PodState, PodStatus
from rmfs_ros.warehouse.orders import OrderLine
from support.periods import MODELS
from support.planning import Desk, order

METHODS = ("sequential", *MODELS)
STOCK = {"p": {"a": 100}, "q": {"b": 100}}


def submit(desk, name):
    desk.manager.submit(SubmitOrder(name, (OrderLine("a", 1),)), desk.now)


@pytest.mark.parametrize(("method", "objective"), [("sequential", "paper"), *product(MODELS, ("paper", "lookahead"))])
@pytest.mark.parametrize("unit", ["items", "orders"])
@pytest.mark.parametrize("seed", range(6))
def test_real_orders_are_all_picked_from_exactly_enough_stock_and_nothing_is_rejected(method, objective, unit, seed):
    rng = random.Random(seed)
    orders = [
        order(f"o{n}", **{sku: rng.choice([1, 1, 1, 2, 9]) for sku in rng.sample("abcde", rng.randint(1, 3))})
        for n in range(10)
    ]
    units = [sku for placed in orders for sku, quantity in placed.lines for _ in range(quantity)]
    inventory = {f"p{n}": dict.fromkeys("abcde", 0) for n in range(5)}
    for sku in units:
        inventory[rng.choice(list(inventory))][sku] += 1
    desk = Desk(
        orders,
        inventory,
        capacities=(3, 5) if unit == "items" else (1, 2),
        fleet=rng.randint(1, 3),
        method=method,
        objective=objective,
        stations={"capacity_unit": unit, "packing_capacity": [None, 1, 2][seed % 3]},
        planner={"prefilter": rng.choice(["auto", 1]), "unused_weight": rng.choice([0, 1, 2, 2]), "budget": 0.1},
    )
    assert desk.pick_everything() == 10
    proposed = [a.quantity for proposal in desk.proposals for a in proposal.assignments if not a.pick_id]
    assert sum(proposed) == len(units)


def test_one_solve_runs_at_a_time_and_on_the_state_it_began_with():
    desk = Desk([order("first", a=1)], STOCK).settle(solve=False)
    desk.manager.cancel(CancelOrder("first"), 0.0)
    submit(desk, "second")
    assert len(desk.settle(solve=False).solves) == 1
    assert [proposal.assignments[0].order_id for proposal in desk.settle().proposals] == ["first", "second"]


def test_a_lost_proposal_stands_until_it_is_answered():
    desk = Desk([order("o", a=1)], STOCK)
    desk.lost = lambda message: isinstance(message, Proposal)
    submit(desk.settle(), "later")
    (proposal,) = desk.settle().proposals
    assert proposal in desk.planner.standing(0.0)
    desk.lost = lambda message: False
    desk.mail.append(proposal)
    assert desk.pick_everything() == 2
    status, calls = desk.planner.standing(0.0)
    assert calls == desk.calls
    assert status.periods == 2


def test_after_a_gap_in_the_updates_it_asks_for_the_whole_and_goes_on():
    desk = Desk([], STOCK).settle()
    desk.lost = lambda message: isinstance(message, BacklogUpdate) and message.revision == 2
    submit(desk, "missed")
    submit(desk, "heard")
    assert desk.pick_everything() == 2
    assert BacklogRequest("planner") in desk.sent


def test_proposal_ids_go_on_from_those_of_an_earlier_planner():
    desk = Desk([order("o", a=1)], STOCK)
    desk.mail.append(Proposal(41, ()))
    assert [proposal.proposal_id for proposal in desk.settle().proposals] == [41, 42]


def test_a_rule_of_ones_own_is_asked_once_more_after_a_drop_and_then_only_when_the_state_changes():
    desk = Desk([order("o", a=1)], STOCK, rule=lambda snapshot: Decision((Assignment("o", "a", 1, "s1", "q"),)))
    desk.settle().mail.extend([*desk.manager.standing(0.0), FleetUpdate(True, 4, ())])
    assert len(desk.settle().proposals) == 2
    submit(desk, "another")
    assert len(desk.settle().proposals) == 4


@pytest.mark.parametrize("method", METHODS)
def test_an_unavailable_pod_is_passed_over_until_it_is_back(method):
    desk = Desk([order("o", a=3), order("waits", b=1)], {**STOCK, "r": {"a": 3}}, method=method)
    desk.mail.append(FleetUpdate(False, 4, tuple(PodState(pod, PodStatus.UNAVAILABLE, 0, "", "") for pod in "pq")))
    assert desk.pick_everything() == 1
    assert {a.pod for proposal in desk.proposals for a in proposal.assignments} - {""} == {"r"}
    desk.mail.append(FleetUpdate(False, 4, (PodState("q", PodStatus.PARKED, 0, "", ""),)))
    assert desk.pick_everything() == 2


@pytest.mark.parametrize("method", METHODS)
def test_an_order_that_fits_only_a_closed_station_is_cut(method):
    desk = Desk([order("o", a=6)], STOCK, capacities=(2, 8), method=method)
    desk.mail.append(FleetUpdate(False, 4, (), closed_stations=("s2",)))
    assert desk.pick_everything() == 1


@pytest.mark.parametrize("method", METHODS)
def test_an_order_taken_back_from_a_station_is_finished_while_packing_is_full(method):
    stock = {**STOCK, "r": {"b": 1}}
    desk = Desk([order("back", priority=1, b=1)], stock, (2,), method=method, stations={"packing_capacity": 1}).settle()
    desk.manager.submit(SubmitOrder("large", (OrderLine("a", 9),)), 0.0)
    pod = next(pick.pod for pick in desk.settle().picks("s1") if pick.sku == "b")
    desk.mail.append(FleetUpdate(False, 4, (PodState(pod, PodStatus.UNAVAILABLE, 0, "", ""),)))
    assert desk.pick_everything() == 2
    new = [a for proposal in desk.proposals for a in proposal.assignments if a.order_id == "back" and not a.pick_id]
    assert len(new) == 2


def test_the_planner_loads_without_or_tools():
    script = "import sys, rmfs_ros.assignment.planner; print('ortools' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "False"
