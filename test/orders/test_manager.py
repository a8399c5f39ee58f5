import random
from collections import Counter

import pytest

from rmfs_ros.messages.backlog_feed import BacklogFeed
from rmfs_ros.messages.orders import BacklogRequest, BacklogUpdate, CancelOrder, OrderStatus, OrderTotals, SubmitOrder
from rmfs_ros.messages.planning import Assignment, Proposal
from rmfs_ros.messages.queries import NewOrder, SubmitOrders
from rmfs_ros.messages.replies import Code
from rmfs_ros.messages.stations import PickDone
from rmfs_ros.messages.tasks import FleetUpdate, PodState, PodStatus
from rmfs_ros.orders.manager import OrderManager
from rmfs_ros.warehouse.orders import OrderLine
from support.journal import MemoryJournal
from support.runs import order, scenario


class Desk:
    """An order manager with nobody else around."""

    def __init__(self, orders, stock=None, **settings):
        self.sent, self.proposals = [], 0
        stock = stock or {"p1": {"a": 20, "b": 20}, "p2": {"a": 5}}
        self.manager = OrderManager(scenario(orders, stock, **settings), self.sent.append)
        self.book = self.manager.book
        self.manager.wake(0.0)

    def tell(self, message, now=0.0):
        self.manager.handlers()[type(message)](message, now)

    def propose(self, *assignments, now=0.0):
        self.proposals += 1
        self.tell(Proposal(self.proposals, tuple(Assignment(*each) for each in assignments)), now)

    def pick(self, pick, now=0.0, quantity=None):
        units = pick.quantity if quantity is None else quantity
        done = PickDone(pick.pick_id, "s1", pick.pod, pick.order_id, pick.sku, units, now, now + 13 * units)
        short = {"shortfall": pick.quantity - units, "reason": "missing"} if units < pick.quantity else {}
        self.tell(done._replace(tote=pick.tote, **short), now)

    def picks(self):
        return list(self.book.workload.picks.values())

    def status(self, order_id):
        return self.book.orders[order_id].status

    def last(self, kind):
        return next(message for message in reversed(self.sent) if isinstance(message, kind))


def test_a_tote_holds_its_capacity_until_its_last_unit_is_handled():
    desk = Desk([order("o", a=2, b=1)])
    desk.propose(("o", "a", 2, "s1", "p1"), ("o", "b", 1, "s1", "p1"), now=10)
    first, second = desk.picks()
    desk.pick(first, now=50)
    desk.pick(second, now=76)
    assert (desk.book.workload.free("s1"), desk.manager.wake_at) == (12, 89)
    desk.manager.wake(89)
    totals = desk.last(OrderTotals)
    assert desk.book.workload.free("s1") == 15
    assert (totals.completed, totals.backlog_time_sum, totals.station_time_sum, totals.settled) == (1, 10, 79, True)


@pytest.mark.parametrize(
    "assignments",
    [
        [("o", "a", 16, "s1", "p1")],
        [("o", "a", 6, "s1", "p2")],
        [("o", "a", 1, "s1", "p1"), ("o", "b", 1, "s1", "p1")],
        [("o", "a", 1, "nowhere", "p1")],
        [("o", "a", -1, "s1", "p1")],
        [("other", "a", 1, "s1", "p1")],
    ],
    ids=["over capacity", "over stock", "not ordered", "no such station", "negative", "no such order"],
)
def test_a_proposal_that_does_not_fit_is_answered_and_changes_nothing(assignments):
    desk = Desk([order("o", a=18)])
    desk.propose(*assignments)
    assert desk.picks() == []
    assert desk.last(BacklogUpdate).answered == 1


def test_repeated_proposals_and_picks_count_once():
    desk = Desk([order("o", a=4)])
    for _ in range(2):
        desk.tell(Proposal(1, (Assignment("o", "a", 2, "s1", "p1"),)))
    [pick] = desk.picks()
    desk.pick(pick)
    desk.pick(pick)
    assert (desk.book.stock.quantity["p1", "a"], desk.last(OrderTotals).items_picked) == (18, 2)


def test_an_order_that_stock_cannot_fill_says_why_and_holds_nothing_up():
    desk = Desk([order("big", a=26, c=1), order("small", a=25)])
    assert desk.book.orders["big"].reason == "needs 26 of 'a', 25 available; needs 1 of 'c', 0 available"
    assert desk.status("small") == OrderStatus.BACKLOG


def test_scarce_stock_goes_by_priority_and_passes_on_after_a_cancel():
    desk = Desk([order("plain", b=20), order("urgent", priority=1, b=20)])
    desk.propose(("urgent", "b", 15, "s1", "p1"))
    assert desk.status("plain") == OrderStatus.WAITING_FOR_STOCK
    assert desk.manager.cancel(CancelOrder("urgent"), 1).code == Code.OK
    assert (desk.status("plain"), desk.book.workload.free("s1")) == (OrderStatus.BACKLOG, 15)


def test_a_cancel_lists_what_was_picked_even_a_moment_too_late():
    desk = Desk([order("o", a=1, b=2)])
    desk.propose(("o", "a", 1, "s1", "p1"), ("o", "b", 2, "s1", "p1"))
    first, second = desk.picks()
    desk.pick(first)
    assert desk.manager.cancel(CancelOrder("o"), 1).picked == (OrderLine("a", 1),)
    desk.pick(second)
    again = desk.manager.cancel(CancelOrder("o"), 2)
    assert (again.code, len(again.picked), desk.book.stock.quantity["p1", "b"]) == (Code.UNCHANGED, 2, 18)


def test_a_short_pick_blocks_the_slot_and_puts_the_rest_back():
    desk = Desk([order("o", a=3), order("next", a=1)])
    desk.propose(("o", "a", 3, "s1", "p2"), ("next", "a", 1, "s2", "p2"))
    desk.pick(desk.picks()[0], quantity=1)
    assert (desk.book.stock.quantity["p2", "a"], desk.book.stock.free("p2", "a"), desk.picks()) == (4, 0, [])
    assert [each.unassigned for each in desk.book.orders.values()] == [{"a": 2}, {"a": 1}]


def test_packing_capacity_limits_split_orders():
    desk = Desk([order("one", a=2), order("two", a=2)], stations={"packing_capacity": 1})
    desk.propose(*[(name, "a", 1, station, "p1") for name in ("one", "two") for station in ("s1", "s2")])
    assert {pick.order_id for pick in desk.picks()} == {"one"}
    assert desk.last(BacklogUpdate).packing_free == 0


def test_an_order_enters_the_backlog_at_its_time():
    desk = Desk([order("late", placed_at=30, a=1)])
    assert (desk.status("late"), desk.manager.wake_at) == (OrderStatus.SCHEDULED, 30)
    desk.manager.wake(30)
    assert desk.status("late") == OrderStatus.BACKLOG


def test_submitting_tells_a_repeat_from_a_conflict():
    manager = Desk([]).manager
    lines = {"twice": [("a", 1), ("a", 1)], "once": [("a", 2)], "other": [("a", 3)], "none": [], "zero": [("a", 0)]}
    codes = [manager.submit(SubmitOrder("o", tuple(OrderLine(*x) for x in each)), 0).code for each in lines.values()]
    assert codes == [Code.OK, Code.UNCHANGED, Code.CONFLICT, Code.INVALID, Code.INVALID]


def test_an_order_for_later_is_stored_before_it_is_acknowledged():
    journal = MemoryJournal()
    manager = OrderManager(scenario(), [].append, journal)
    manager.wake(0)
    manager.submit_batch(SubmitOrders((NewOrder("later", (OrderLine("a", 1),), placed_in=600),)), 1)
    assert journal.load("orders")["later"]["status"] == "scheduled"


def test_a_follower_that_missed_an_update_asks_for_the_whole():
    desk, asked = Desk([order("o", a=3)]), []
    feed = BacklogFeed("test", asked.append)
    assert feed.accept(desk.last(BacklogUpdate))
    for _ in range(2):
        desk.propose(("o", "a", 1, "s1", "p1"))
    assert not feed.accept(desk.last(BacklogUpdate))
    assert asked == [BacklogRequest("test")]
    desk.tell(asked[0])
    desk.manager.wake(0)
    assert feed.accept(desk.last(BacklogUpdate))


@pytest.mark.parametrize("seed", range(20))
def test_stock_and_capacity_balance_whatever_happens(seed):
    rng = random.Random(seed)
    stock = {pod: {sku: rng.randint(1, 9) for sku in "abc"} for pod in ("p1", "p2", "p3")}
    orders = [order(f"o{n}", **{sku: rng.randint(1, 3) for sku in rng.sample("abc", 2)}) for n in range(12)]
    desk = Desk(orders, stock)
    book = desk.book
    for now in range(200):
        chosen, pod, roll = rng.choice(orders), rng.choice(list(stock)), rng.random()
        if roll < 0.5:
            desk.propose((chosen.order_id, rng.choice("abc"), rng.randint(1, 2), "s1", rng.choice([pod, ""])), now=now)
        elif roll < 0.9 and desk.picks():
            pick = rng.choice(desk.picks())
            if pick.pod:
                desk.pick(pick, now, quantity=pick.quantity - (rng.random() < 0.1))
            else:
                desk.propose((pick.order_id, pick.sku, 1, "s1", pod, pick.pick_id), now=now)
        elif roll > 0.98:
            desk.manager.cancel(CancelOrder(chosen.order_id), now)
        elif roll > 0.9:
            status = rng.choice([PodStatus.UNAVAILABLE, PodStatus.PARKED])
            desk.tell(FleetUpdate(False, 1, (PodState(pod, status, 0, "", ""),)), now)
        desk.manager.wake(now)

        unpromised, reserved = Counter(), Counter()
        for (holder, sku), units in book.stock.quantity.items():
            unpromised[sku] += units * book.stock.usable(holder, sku)
        for pick in desk.picks():
            unpromised[pick.sku] -= pick.quantity
            reserved[pick.pod, pick.sku] += pick.quantity * bool(pick.pod)
        for each in book.orders.values():
            unpromised.subtract(each.unassigned if each.status == OrderStatus.BACKLOG else {})
        assert unpromised == book.stock.unpromised
        assert min(unpromised.values()) >= 0
        assert reserved == book.stock.reserved
        assert book.workload.free("s1") == 15 - sum(tote.units for tote in book.workload.totes.values())


def lose(desk, pod):
    desk.tell(FleetUpdate(False, 1, (PodState(pod, PodStatus.UNAVAILABLE, 0, "", ""),)))


def test_a_pick_that_is_confirmed_after_it_was_given_to_another_pod_is_not_picked_again():
    desk = Desk([order("o", a=2)])
    desk.propose(("o", "a", 2, "s1", "p2"))
    [first] = desk.picks()
    lose(desk, "p2")
    desk.propose(("o", "a", 2, "s2", "p1"))
    desk.pick(first)
    desk.manager.wake(26)
    assert (desk.picks(), desk.status("o"), desk.book.orders["o"].picked) == ([], OrderStatus.COMPLETED, {"a": 2})
    assert (desk.book.stock.unpromised["a"], desk.book.workload.free("s2")) == (20, 15)


def test_an_order_goes_on_if_a_late_pick_brings_what_it_waited_for():
    desk = Desk([order("o", a=1, b=1)], {"p1": {"a": 1}, "p2": {"b": 1}})
    desk.propose(("o", "a", 1, "s1", "p1"), ("o", "b", 1, "s1", "p2"))
    first = desk.picks()[0]
    desk.tell(FleetUpdate(False, 1, (), closed_stations=("s1",)))
    lose(desk, "p1")
    assert desk.status("o") == OrderStatus.WAITING_FOR_STOCK
    desk.pick(first)
    assert (desk.status("o"), desk.book.orders["o"].unassigned) == (OrderStatus.BACKLOG, {"b": 1})


def test_an_order_whose_totes_all_came_to_nothing_frees_its_packing_place():
    desk = Desk([order("o", b=20)], stations={"packing_capacity": 1})
    desk.propose(("o", "b", 15, "s1", "p1"))
    assert desk.last(BacklogUpdate).packing_free == 0
    lose(desk, "p1")
    assert desk.last(BacklogUpdate).packing_free == 1
