"""Changes to open orders, on a whole simulated warehouse."""

import math
import random
from collections import Counter

import pytest

from rmfs_ros.messages.order_changes import ChangeOrder, FinishShort, HoldOrder
from rmfs_ros.messages.orders import OrderStatus, SubmitOrder
from rmfs_ros.messages.queries import FindOrders, ReadOrderEvents
from rmfs_ros.messages.replies import Code
from rmfs_ros.orders.manager import OrderManager
from rmfs_ros.sim.run import Simulation
from support.journal import MemoryJournal
from support.runs import order, scenario

STOCK = {"p1": {"a": 20, "b": 3}, "p2": {"a": 5, "c": 20}}


def lines(**units):
    return order("", **units).lines


class Run:
    def __init__(self, *orders, **settings):
        self.simulation = Simulation(scenario(list(orders), STOCK, **settings))
        self.loop, self.book = self.simulation.loop, self.simulation.orders.book
        self.loop.run(0.0)

    def ask(self, request):
        code = self.loop.call(request).code
        self.loop.run(self.loop.now)
        return code

    def until(self, condition):
        self.loop.run(self.loop.now + 3000, condition)
        assert condition()

    def finish(self):
        self.until(self.simulation.settled)

    def loose(self):
        return {key: units.quantity for key, units in self.simulation.orders.keeper.put_backs.loose.items()}


def test_a_change_is_one_event_however_often_it_is_sent():
    run, request = Run(order("o", x=1)), ChangeOrder("o", lines(x=2), True, 3, True, 500.0)
    assert [run.ask(request), run.ask(request)] == [Code.OK, Code.UNCHANGED]
    (found,) = run.loop.call(FindOrders("o")).orders
    assert (found.lines, found.priority, found.due_at) == (lines(x=2), 3, 500.0)
    events = run.loop.call(ReadOrderEvents(0, 10)).events
    assert [event.changed for event in events] == [(), ("priority", "due_at", "lines")]


@pytest.mark.parametrize("method", ["sequential", "split"])
def test_new_lines_keep_what_is_still_wanted_and_set_aside_what_is_not(method):
    run = Run(order("o", a=3, b=2), method=method)
    record = run.book.orders["o"]
    run.until(lambda: record.picked)
    (sku,) = record.picked
    assert run.ask(ChangeOrder("o", lines(**{"a": 3, "b": 2, "c": 1, sku: 1}))) == Code.OK
    run.finish()
    assert (record.status, record.picked) == (OrderStatus.COMPLETED, record.lines)
    assert run.loose() == {("o", sku): {"a": 2, "b": 1}[sku]}


def test_a_held_order_is_not_picked_frees_its_stock_and_goes_on_when_released():
    run = Run(order("o", b=3), order("next", b=1))
    held, other = run.book.orders["o"], run.book.orders["next"]
    run.until(lambda: held.status == OrderStatus.PICKING)
    assert [run.ask(HoldOrder("o")), run.ask(HoldOrder("o"))] == [Code.OK, Code.UNCHANGED]
    run.until(lambda: other.ended)
    assert (held.status, held.picked) == (OrderStatus.HELD, {})
    assert [run.ask(HoldOrder("o", False)), run.ask(HoldOrder("o", False))] == [Code.OK, Code.UNCHANGED]
    assert held.status == OrderStatus.WAITING_FOR_STOCK


def test_an_order_that_is_released_before_its_time_still_waits_for_it():
    run = Run(order("o", a=1)._replace(placed_at=0.0), order("later", a=1)._replace(placed_at=900.0))
    run.ask(HoldOrder("later"))
    run.ask(HoldOrder("later", False))
    assert run.book.orders["later"].status == OrderStatus.SCHEDULED
    run.finish()
    assert run.book.orders["later"].ended_at > 900


def test_finishing_short_picks_what_there_is_and_records_the_rest():
    run = Run(order("o", a=1, b=5, x=1), order("none", x=2), order("whole", c=1))
    assert [run.ask(FinishShort(name)) for name in ("o", "o", "none", "none", "whole", "nobody")] == [
        *(Code.OK, Code.UNCHANGED) * 2,
        Code.CONFLICT,
        Code.NOT_FOUND,
    ]
    run.finish()
    record = run.book.orders["o"]
    assert (record.status, record.picked, record.short) == (OrderStatus.COMPLETED, {"a": 1, "b": 3}, {"b": 2, "x": 1})
    assert run.book.orders["none"].status == OrderStatus.CANCELLED


def test_an_ended_order_is_not_changed_and_a_bad_change_is_refused_whole():
    run = Run(order("o", a=1))
    bad = [ChangeOrder("o", lines(a=0), True, 5), ChangeOrder("o", set_due_at=True, due_at=math.nan)]
    assert [run.ask(request) for request in bad] == [Code.INVALID] * 2
    run.finish()
    requests = [ChangeOrder("o", lines(a=2)), HoldOrder("o"), FinishShort("o"), ChangeOrder("o", lines(a=1), True, 0)]
    assert [run.ask(request) for request in requests] == [Code.CONFLICT] * 3 + [Code.UNCHANGED]


def test_changes_are_stored_with_their_answer_and_outweigh_the_file():
    journal, start = MemoryJournal(), scenario([order("o", a=1), order("short", b=9)], STOCK)
    manager = OrderManager(start, lambda message: None, journal)
    manager.wake(0.0)
    for request in (ChangeOrder("o", lines(c=2), True, 7, True, 50.0), HoldOrder("o"), FinishShort("short")):
        assert manager.services()[type(request)](request, 1.0).code == Code.OK
        again = OrderManager(start, lambda message: None, journal)
        assert list(again.book.orders.values()) == list(manager.book.orders.values())
        assert +again.book.stock.unpromised == +manager.book.stock.unpromised
    assert again.submit(SubmitOrder("o", lines(a=1)), 2.0).code == Code.UNCHANGED


@pytest.mark.parametrize("seed", range(8))
def test_under_random_changes_every_unit_is_accounted_for(seed):
    rng = random.Random(seed)

    def some():
        return lines(**{sku: rng.randint(1, 3) for sku in rng.sample("aabccx", rng.randint(1, 3))})

    names = list("123456")
    orders = [order(name)._replace(lines=some(), placed_at=rng.choice([0.0, 90.0])) for name in names]
    run = Run(*orders, method=("sequential", "integrated", "split", "timesplit")[seed % 4], seed=seed)
    book = run.book
    for _ in range(80):
        name = rng.choice(names)
        run.ask(
            rng.choice([ChangeOrder(name, some()), HoldOrder(name), *[HoldOrder(name, False)] * 2, FinishShort(name)])
        )
        run.loop.run(run.loop.now + rng.uniform(0, 8))
        promised = Counter()
        for record in (record for record in book.orders.values() if record.status != OrderStatus.CANCELLED):
            open_picks = Counter()
            for pick in book.workload.picks.values():
                open_picks[pick.sku] += pick.quantity * (pick.order_id == record.order_id)
            parts = (record.picked, record.unassigned, record.short)
            assert sum(map(Counter, parts), open_picks) == Counter(record.lines)
            promised += open_picks + Counter(record.unassigned if record.status == OrderStatus.BACKLOG else {})
        for sku in "abc":
            assert (
                book.stock.unpromised[sku]
                == sum(book.stock.quantity.get((pod, sku), 0) for pod in STOCK) - promised[sku]
            )
    for name in names:
        run.ask(HoldOrder(name, False))
    run.finish()
    assert {record.status for record in book.orders.values()}.isdisjoint({OrderStatus.BACKLOG, OrderStatus.PICKING})
    kept = sum(sum(record.picked.values()) for record in book.orders.values() if record.status != OrderStatus.CANCELLED)
    assert kept + sum(run.loose().values()) + sum(book.stock.quantity.values()) == 48
