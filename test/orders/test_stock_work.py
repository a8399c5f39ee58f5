"""The book follows the pickers' hands, and can be put right while the warehouse runs."""

import pytest

from rmfs_ros.messages.operations import PlacePod, RemoveRobot, SetService, SetStop
from rmfs_ros.messages.orders import CancelOrder, JobKind, OrderStatus, SubmitDelivery, SubmitOrder
from rmfs_ros.messages.replies import Code
from rmfs_ros.messages.stations import CountDone, PickDone, StationQueue, StationState
from rmfs_ros.messages.stock import AddPod, CountPod, PutBack, RemovePod, SetStock, StockWork
from support.runs import Refereed, order, scenario
from support.staffed import Staffed

BOTH = {"enabled": True, "stations": ["s1"]}


def completed(site, *names):
    return lambda: all(site.order(name).status == OrderStatus.COMPLETED for name in names)


def free_place(site):
    layout = site.world.layout
    return layout.names[min(set(layout.places) - set(site.world.pods.values()))]


def take_robot_off(site, pod):
    name = next(name for name, robot in site.nodes["robots"].robots.items() if robot.pod == pod)
    site.call(SetStop(name, True))
    site.wait(1)
    site.call(RemoveRobot(name))
    site.wait(2)


@pytest.mark.parametrize("restarted", [(), ("station",), ("orders", "station", "tasks")])
def test_a_pick_in_hand_holds_its_pod_through_a_cancellation_and_is_booked_and_put_back(restarted):
    site = Staffed([order("o", tea=3)], {"A": {"tea": 10}})
    station, pick = site.next_job()
    site.call(CancelOrder("o"))
    site.restart(*restarted)
    site.wait(60)
    assert (site.last(StationQueue, station).pod, site.last(StationState, station).withdrawn) == ("A", True)
    site.answer(station, pick)
    site.answer(station, pick, code=Code.UNCHANGED)
    assert site.book() == {("A", "tea"): 7}
    assert [each[:3] for each in site.last(StockWork).loose] == [("o", "tea", 3)]

    site.call(PutBack("o"))
    site.restart(*restarted)
    site.call(PutBack("o"), Code.UNCHANGED)
    site.work_until(lambda: not site.last(StockWork).loose)
    assert site.book() == {("A", "tea"): 10}
    assert [(each.change, each.reason) for each in site.movements()] == [
        (10, "first_stock"),
        (-3, "pick"),
        (3, "put_back"),
    ]


def test_taking_nothing_for_a_withdrawn_pick_is_no_short_pick():
    site = Staffed([order("o", tea=3)], {"A": {"tea": 10}})
    station, pick = site.next_job()
    site.call(CancelOrder("o"))
    site.answer(station, pick, 0)
    site.wait(2)
    assert (site.book(), site.last(StockWork)) == ({("A", "tea"): 10}, StockWork())
    assert site.last(StationQueue, station).pod == ""


@pytest.mark.parametrize("reason", ["missing", "damaged"])
def test_a_short_pick_writes_nothing_off_until_the_count_that_it_raises(reason):
    site = Staffed([order("o", tea=3)], {"A": {"tea": 500}})
    station, pick = site.next_job()
    site.answer(station, pick, 2, reason=reason)
    site.restart("orders")
    site.wait(5)
    assert (site.book(), site.order("o").reason) == (
        {("A", "tea"): 498},
        "needs 1 of 'tea', 0 available and 498 to be counted",
    )
    assert [each.reason for each in site.last(StockWork).counts] == [reason]
    station, count = site.next_job()
    assert count.kind == JobKind.COUNT
    site.answer(station, count, 497)
    site.work_until(completed(site, "o"))
    expected = [(-2, "pick"), (0, f"short_pick_{reason}"), (-1, reason), (-1, "pick")]
    assert [(each.change, each.reason) for each in site.movements()[1:]] == expected


def test_a_count_by_an_operator_ends_the_doubt_and_takes_the_count_off_the_screen():
    site = Staffed([order("o", tea=3)], {"A": {"tea": 500}})
    site.answer(*site.next_job(), 2)
    site.call(SetStock("A", "tea", 497, "recount"))
    site.call(SetStock("A", "tea", 497, "recount"), Code.UNCHANGED)
    assert (site.book(), site.movements()[-1].reason) == ({("A", "tea"): 497}, "recount")
    assert site.next_job()[1].kind == JobKind.PICK


def test_a_lower_count_takes_back_only_the_picks_that_it_no_longer_covers():
    site = Staffed([order("first", tea=3), order("second", tea=3)], {"A": {"tea": 6}})
    site.next_job()
    site.call(SetStock("A", "tea", 4))
    assert sorted(site.order(name).status for name in ("first", "second")) == [
        OrderStatus.WAITING_FOR_STOCK,
        OrderStatus.PICKING,
    ]


@pytest.mark.parametrize(
    ("wish", "code"),
    [
        (SetStock("crate", "tea", 1), Code.NOT_FOUND),
        (SetStock("A", " ", 1), Code.INVALID),
        (SetStock("A", "tea", -1), Code.INVALID),
        (CountPod("A", station="s9"), Code.NOT_FOUND),
        (CountPod("p1"), Code.CONFLICT),
        (PutBack("nobody"), Code.NOT_FOUND),
        (PutBack("o"), Code.CONFLICT),
        (AddPod("B", "x0y0"), Code.NOT_FOUND),
        (RemovePod("crate"), Code.NOT_FOUND),
        (SetService("", "s1", True, release=True), Code.INVALID),
    ],
)
def test_a_request_that_makes_no_sense_is_refused(wish, code):
    site = Staffed([order("o", tea=1)], {"A": {"tea": 6}})
    site.call(wish, code)
    assert site.book() == {("A", "tea"): 6}


def test_a_pod_is_brought_to_be_counted_and_goes_to_another_station_if_that_one_closes():
    site = Staffed([], {"A": {"tea": 6, "cup": 2}})
    site.call(CountPod("A", station="s2"))
    site.call(CountPod("A"), Code.UNCHANGED)
    assert site.next_job()[0] == "s2"
    site.call(SetService("", "s2", False, release=True))
    for _ in range(2):
        station, count = site.next_job()
        site.answer(station, count, count.quantity + 1)
    assert (station, site.book()) == ("s1", {("A", "tea"): 7, ("A", "cup"): 3})


def test_a_count_that_arrives_after_a_later_one_is_dropped():
    site = Staffed([], {"A": {"tea": 6}})
    site.call(CountPod("A"))
    site.lost = lambda message: isinstance(message, CountDone)
    site.answer(*site.next_job(), 5)
    site.wait(1)
    site.call(SetStock("A", "tea", 9))
    site.lost = lambda message: False
    site.wait(2)
    assert site.book() == {("A", "tea"): 9}


def test_simulated_pickers_count_what_the_book_says():
    run = Refereed(scenario([], {"A": {"tea": 6}}))
    counts = run.record(CountDone)
    run.loop.call(CountPod("A"))
    run.loop.run(300)
    assert (len(counts), run.orders.book.stock.quantity, run.settled()) == (1, {("A", "tea"): 6}, True)


def test_releasing_a_station_hands_its_orders_pod_and_robot_to_the_others():
    site = Staffed([order("o", tea=3), order("p", tea=1)], {"A": {"tea": 10}})
    station, pick = site.next_job()
    site.call(SetService("", station, False))
    site.wait(60)
    assert site.last(StationState, station).shown == (pick,)
    site.call(SetService("", station, False, release=True))
    site.work_until(completed(site, "o", "p"))
    assert (site.book(), site.last(StationState, station).unanswered) == ({("A", "tea"): 6}, (pick,))


def test_units_that_an_absent_picker_had_taken_are_booked_once_though_a_count_saw_them_gone():
    site = Staffed([order("o", tea=3)], {"A": {"tea": 10}})
    station, pick = site.next_job()
    site.call(SetService("", station, False, release=True))
    site.work_until(completed(site, "o"))
    site.call(SetStock("A", "tea", 4))
    site.restart("orders", "station")
    site.answer(station, pick)
    assert (site.book(), site.order("o").picked) == ({("A", "tea"): 4}, (("tea", 3),))
    site.call(PutBack("o"))
    site.work_until(lambda: not site.last(StockWork).loose)
    assert site.book() == {("A", "tea"): 7}


def test_a_confirmed_put_is_booked_though_it_was_withdrawn_and_the_nodes_restarted_meanwhile():
    site = Staffed([], {"A": {"tea": 10}}, replenishment=BOTH)
    site.call(SubmitDelivery("d", order("d", tea=5).lines))
    station, put = site.next_job()
    site.lost = lambda message: isinstance(message, PickDone)
    site.answer(station, put)
    take_robot_off(site, put.pod)
    for name in ("orders", "orders", "station"):
        site.restart(name)
        site.wait(2)
    site.lost = lambda message: False
    site.wait(2)
    site.call(PlacePod(put.pod, free_place(site)))
    site.wait(120)
    assert sum(site.book().values()) == 15
    assert not any(desk.shown for desk in site.desks())


def test_one_station_picks_and_stores_deliveries():
    site = Staffed([order("o", tea=4)], {"A": {"tea": 1}}, replenishment=BOTH)
    site.call(SetService("", "s2", False))
    site.call(SubmitDelivery("d", order("d", tea=5).lines))
    site.work_until(completed(site, "o"))
    assert sum(site.book().values()) == 2


def test_a_put_goes_to_its_skus_bin_or_an_empty_one_or_records_the_pickers_choice():
    bins = {("A", "tea"): "1", ("A", "cup"): "2"}
    site = Staffed([], {"A": {"tea": 1, "cup": 0}}, bins=bins, replenishment=BOTH)
    for pod in set(site.world.pods) - {"A"}:
        site.call(RemovePod(pod))
    site.call(SubmitDelivery("d", order("d", tea=1, jam=1, pot=1).lines))
    offered = {}
    for _ in range(3):
        station, put = site.next_job()
        offered[put.sku] = put.bin
        site.answer(station, put, bin="" if put.bin else "3")
    assert offered == {"tea": "1", "jam": "2", "pot": ""}
    site.restart("orders")
    site.call(SubmitOrder("o", order("o", pot=1).lines))
    assert site.next_job()[1].bin == "3"


def test_a_pod_is_added_stocked_picked_from_and_removed_with_its_stock():
    site = Staffed([order("o", jam=2)], {"A": {"tea": 1}})
    place = free_place(site)
    site.call(AddPod("A", place), Code.CONFLICT)
    site.call(AddPod("new", place))
    site.call(AddPod("new", place), Code.UNCHANGED)
    site.call(AddPod("other", place), Code.CONFLICT)
    site.restart("orders", "tasks")
    site.call(SetStock("new", "jam", 5))
    site.next_job()
    site.call(RemovePod("new"), Code.CONFLICT)
    site.work_until(completed(site, "o"))
    site.wait(60)
    site.call(RemovePod("new"))
    site.restart("orders", "tasks")
    site.call(RemovePod("new"), Code.UNCHANGED)
    site.call(SetStock("new", "jam", 5), Code.NOT_FOUND)
    assert (site.book(), site.movements()[-1][2:6]) == ({("A", "tea"): 1}, ("new", "jam", -3, "pod_removed"))


def test_a_pod_comes_back_empty_though_the_order_manager_missed_its_absence():
    site = Staffed([], {"A": {"tea": 1}})
    site.lost = lambda message: True
    site.call(RemovePod("A"))
    site.call(AddPod("A", free_place(site)))
    site.lost = lambda message: False
    site.wait(2)
    assert site.book() == {}


def test_a_wrong_answer_is_refused_and_a_short_pick_sends_for_another_pod():
    site = Staffed([order("o", tea=3)], {"A": {"tea": 9}, "B": {"tea": 9}})
    station, pick = site.next_job()
    site.answer(station, pick, code=Code.CONFLICT, scanned="cup")
    site.answer(station, pick, 4, Code.INVALID)
    site.answer(station, pick, 1, Code.INVALID, reason="bored")
    site.answer(station, pick, 1, scanned="tea")
    site.answer(*site.next_job(), 0)
    site.work_until(completed(site, "o"))
    assert list(site.book().values()) == [7]


def test_a_stocktake_takes_two_pods_a_station_at_a_time_and_ends():
    site = Staffed([], {f"P{number}": {"tea": 1, "cup": 1} for number in range(9)})
    for number in range(9):
        site.call(CountPod(f"P{number}"))
    jobs = site.nodes["orders"].keeper.jobs
    assert [len({job.pod for job in at.values()}) for at in jobs.at.values()] == [2, 2]
    site.work_until(lambda: not site.last(StockWork).counts)
    assert len(site.journal.load("counts")) == 18
