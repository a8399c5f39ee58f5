import pytest

from rmfs_ros.messages.orders import BacklogUpdate
from rmfs_ros.messages.planning import Assignment, Proposal
from rmfs_ros.orders.manager import OrderManager
from support.runs import order, scenario

GOOD = Assignment("o", "a", 3, "s1", "p")


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"station": "S1"}, "there is no picking station 'S1'; the map has s1"),
        ({"order_id": "other"}, "there is no order 'other'"),
        ({"sku": "b"}, "0 unassigned units of 'b'"),
        ({"quantity": 0}, "whole number above 0"),
        ({"quantity": 1.5}, "whole number above 0"),
        ({"quantity": 6}, "has room for 5, not 6"),
        ({"pod": "q"}, "pod 'q' has 2 free units of 'a', not 3"),
        ({"pod": "nowhere"}, "there is no pod 'nowhere'"),
        ({"pick_id": 99}, "pick 99 is not waiting"),
        ({}, "packing has no place left"),
    ],
)
def test_what_is_dropped_of_a_proposal_is_answered_with_its_reason(change, reason):
    orders, stock = [order("first", a=2), order("o", a=6)], {"p": {"a": 9}, "q": {"a": 2}}
    sent = []
    manager = OrderManager(scenario(orders, stock, stations={"capacity": 5, "packing_capacity": 1}), sent.append)
    manager.wake(0.0)
    bad = GOOD._replace(**change)
    manager.handlers()[Proposal](Proposal(1, (Assignment("first", "a", 1, "s2", "p"), bad)), 1.0)
    (dropped,) = [update for update in sent if isinstance(update, BacklogUpdate)][-1].dropped
    assert (dropped.order_id, reason in dropped.reason) == (bad.order_id, True)
    assert [pick.order_id for pick in manager.book.workload.picks.values()] == ["first"]
