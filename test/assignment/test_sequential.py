from dataclasses import replace

from rmfs_ros.assignment.sequential import sequential
from rmfs_ros.messages.orders import SubmitOrder
from rmfs_ros.messages.tasks import FleetUpdate, PodState, PodStatus
from support.planning import Desk, order


def desk_for(orders, inventory, capacities, fleet=4):
    return Desk(orders, inventory, capacities, fleet, method="sequential")


def work_at(desk, station):
    return [(pick.order_id, pick.pod) for pick in desk.settle().picks(station)]


def test_pod_match_takes_the_order_with_most_units_on_the_stations_pods_and_attaches_them():
    desk = desk_for([order("first", a=1)], {"p": {"a": 9, "b": 9}, "q": {"c": 9}}, (3,)).settle()
    for placed in (order("none", c=2), order("one", a=1, c=1), order("two", a=1, b=1)):
        desk.manager.submit(SubmitOrder(placed.order_id, placed.lines), 0.0)
    assert work_at(desk, "s1") == [("first", "p"), ("two", "p"), ("two", "p")]


def test_at_a_score_of_zero_priority_and_then_the_due_time_decide():
    orders = [order("late", 90, a=1), order("soon", 10, a=1), order("urgent", priority=1, a=1)]
    assert work_at(desk_for(orders, {"p": {"a": 9}}, (2,)), "s1") == [("urgent", "p"), ("soon", "p")]


def test_demand_takes_the_useful_pod_whose_stock_is_most_wanted():
    inventory = {"plain": {"a": 9}, "few": {"a": 9, "b": 1}, "wanted": {"a": 9, "b": 3}, "useless": {"b": 9}}
    desk = desk_for([order("now", 1, a=1), order("later", b=1), order("last", b=8)], inventory, (1,))
    assert work_at(desk, "s1") == [("now", "wanted")]


def test_a_pod_is_chosen_only_when_a_robot_is_free():
    desk = desk_for([order("o", a=1)], {"p": {"a": 9}, "q": {"b": 9}}, (1,), fleet=1)
    desk.mail.append(FleetUpdate(False, 1, (PodState("q", PodStatus.TO_STORAGE, 0, "r1", ""),)))
    assert work_at(desk, "s1") == [("o", "")]
    desk.mail.append(FleetUpdate(False, 1, (PodState("q", PodStatus.PARKED, 0, "", ""),)))
    assert work_at(desk, "s1") == [("o", "p")]


def test_a_claimed_pod_is_shared_only_when_no_other_will_do():
    orders = [order("1", a=1), order("2", a=1)]
    for inventory, second in (({"p": {"a": 9}, "q": {"a": 1}}, "q"), ({"p": {"a": 9}}, "p")):
        desk = desk_for(orders, inventory, (1, 1))
        assert work_at(desk, "s1") + work_at(desk, "s2") == [("1", "p"), ("2", second)]


STOCK = {"p": {"a": 9, "b": 9}, "q": {"c": 9}}


def test_room_is_kept_for_orders_that_match_the_pod_about_to_be_chosen():
    orders = [order("first", 1, a=1), order("stranger", 2, c=1), order("match", 3, b=1)]
    assert work_at(desk_for(orders, STOCK, (2,)), "s1") == [("first", "p"), ("match", "p")]


def test_slots_for_orders_are_filled_at_once():
    orders = [order("first", 1, a=1), order("stranger", 2, c=1), order("match", 3, b=1)]
    desk = Desk(orders, STOCK, (2,), method="sequential", stations={"capacity_unit": "orders"})
    assert work_at(desk, "s1") == [("first", "p"), ("stranger", "q")]


def test_a_working_station_waits_for_the_room_of_an_average_order():
    orders = [order("first", 1, a=3), order("small", 2, c=1), order("large", 3, a=1, b=2)]
    desk = desk_for(orders, STOCK, (4,))
    assert work_at(desk, "s1") == [("first", "p")]
    assert desk.pick_everything() == 3


def test_a_pick_for_which_there_is_no_pod_holds_up_no_other_order():
    def without_q(snapshot):
        return sequential(replace(snapshot, holders={"a": snapshot.holders["a"]}))

    desk = Desk([order("stuck", 1, c=1), order("next", 2, a=1)], STOCK, (2,), rule=without_q)
    assert work_at(desk, "s1") == [("stuck", ""), ("next", "p")]


def plain_desk(orders, capacity):
    return Desk(orders, STOCK, (capacity,), method="sequential", planner={"pod_match": "plain"})


def test_plain_pod_match_does_not_wait_for_a_pod_to_be_chosen():
    orders = [order("first", 1, a=1), order("stranger", 2, c=1), order("match", 3, b=1)]
    assert work_at(plain_desk(orders, 2), "s1") == [("first", "p"), ("stranger", "q")]


def test_plain_pod_match_fills_a_scrap_of_room_at_once():
    orders = [order("first", 1, a=3), order("small", 2, c=1), order("large", 3, a=1, b=2)]
    assert work_at(plain_desk(orders, 4), "s1") == [("first", "p"), ("small", "q")]
