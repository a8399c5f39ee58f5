import pytest

from rmfs_ros.whatif.ceilings import Ceilings
from support.runs import Refereed, order, scenario

TWO_PODS = {"p": {"a": 50}, "q": {"a": 50}}


def orders(count, every=0.0, due_in=float("inf"), **units):
    return [order(f"o{n}", n * every, **units)._replace(due_at=n * every + due_in) for n in range(count)]


@pytest.mark.parametrize(
    ("world", "most", "limit"),
    [
        (scenario(orders(10, a=2), TWO_PODS), 2 * 3600 / 26, "pickers"),
        (scenario(orders(10, a=2), {"p": {"a": 50}}), 3600 / 26, "stock"),
        (scenario(orders(5, every=900, a=2), TWO_PODS), 5 * 3600 / 3613, "orders"),
        (scenario([*orders(9, a=4), order("small", a=1)], TWO_PODS, until=90), 4 * 3600 / 90, "pickers"),
    ],
)
def test_the_ceiling_on_orders_an_hour_names_its_cause_and_no_run_exceeds_it(world, most, limit):
    ceiling = Ceilings(world).orders_per_hour(2)
    assert ceiling[:2] == (pytest.approx(most), limit)
    assert Refereed(world).run().report.orders_per_hour <= ceiling.most


def test_without_stock_for_any_order_nothing_is_possible():
    assert Ceilings(scenario(orders(3, b=1), TWO_PODS)).orders_per_hour(2)[:2] == (0, "stock")


def test_orders_that_compete_for_scarce_stock_cannot_all_be_on_time():
    ceiling = Ceilings(scenario(orders(4, due_in=9000, a=2), {"p": {"a": 6}})).on_time(2)
    assert ceiling[:2] == (0.75, "stock")


def test_pickers_can_finish_only_the_smallest_orders_by_a_near_due_time():
    large = order("large", a=6)._replace(due_at=39)
    ceiling = Ceilings(scenario([large, *orders(3, due_in=39, a=2)], TWO_PODS)).on_time(2)
    assert ceiling[:2] == (0.75, "pickers")
