import pytest

from rmfs_ros.messages.orders import Pick, StationWork
from rmfs_ros.messages.stations import PackingShelf, PickDone, StationQueue, StationState
from rmfs_ros.stations.picking import Picking
from support.runs import Refereed, order, scenario

THREE, ONE = Pick(1, 1, "o", "a", 3, "p1"), Pick(2, 1, "o", "b", 1, "p1")


def station_with_a_pod():
    sent = []
    picking = Picking(scenario(), sent.append)
    picking.handlers()[StationWork](StationWork("s1", 0, (THREE, ONE)), 0)
    picking.handlers()[StationQueue](StationQueue("s1", 7, "p1", 100, (), 1), 100)
    while picking.wake_at < 1000:
        last = picking.wake_at
        picking.wake(last)
    return picking, sent, last


def test_units_take_13_s_each_and_the_last_is_out_of_the_pod_after_7():
    _, sent, last = station_with_a_pod()
    assert [(done.started_at, done.handled_at) for done in sent if isinstance(done, PickDone)] == [
        (100, 139),
        (139, 152),
    ]
    assert last == 100 + 3 * 13 + 7


def test_the_pod_stays_and_picks_are_repeated_until_the_order_manager_has_them():
    picking, sent, last = station_with_a_pod()
    assert all(state.released == 0 for state in sent if isinstance(state, StationState))
    assert sum(isinstance(message, PickDone) for message in picking.standing(last)) == 2
    picking.handlers()[StationWork](StationWork("s1", 0, ()), last)
    assert sent[-1].released == 7
    assert not any(isinstance(message, PickDone) for message in picking.standing(last))


def test_packing_joins_the_totes_of_orders_larger_than_a_station():
    run = Refereed(scenario([order("big", a=40), order("bigger", b=30, c=20), order("small", a=1)]))
    shelves = run.record(PackingShelf)
    run.finish()
    complete = {box.order_id: box for shelf in shelves for box in shelf.boxes if box.complete}
    assert sorted(complete) == ["big", "bigger"]
    assert all(box.totes == box.totes_arrived >= 3 for box in complete.values())
    assert all(len({box.place for box in shelf.boxes}) == len(shelf.boxes) for shelf in shelves)
    assert shelves[-1].packed == 2


@pytest.mark.parametrize(("capacity", "places"), [(None, {1, 2}), (1, {1})])
def test_a_packer_has_time_to_empty_a_place_unless_the_shelf_is_full(capacity, places):
    orders = [order("one", a=16), order("two", placed_at=200, a=16)]
    run = Refereed(scenario(orders, stations={"packing_capacity": capacity}))
    shelves = run.record(PackingShelf)
    run.finish()
    assert {box.place for shelf in shelves for box in shelf.boxes} == places


def test_a_pick_that_the_order_manager_may_have_missed_is_told_again_when_it_is_withdrawn():
    """An order manager that was down can cancel the order before it hears the next repeat."""
    picking, sent, last = station_with_a_pod()
    list(picking.standing(last))
    sent.clear()
    picking.handlers()[StationWork](StationWork("s1", 0, ()), last)
    assert [done.pick_id for done in sent if isinstance(done, PickDone)] == [1, 2]
