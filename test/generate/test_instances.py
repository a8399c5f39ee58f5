from collections import Counter

import pytest

from rmfs_ros.errors import InputError
from rmfs_ros.generate.instances import draw_instance, draw_orders


def test_sizes_and_skus_are_geometric():
    orders = draw_orders(4000, 20)
    singles = Counter(order.lines[0].sku for order in orders if len(order.lines) == 1)
    assert sum(len(order.lines) for order in orders) / 4000 == pytest.approx(2.5, abs=0.1)
    assert singles.total() / 4000 == pytest.approx(0.4, abs=0.03)
    assert singles["sku1"] / singles.total() == pytest.approx(5 / 20, abs=0.03)
    assert all(len(set(order.lines)) == len(order.lines) for order in orders)


def test_storage_is_shared_evenly():
    _, inventory = draw_instance(10, skus=20, pods=50, skus_per_pod=2)
    assert {len(stock) for stock in inventory.values()} == {2}
    assert set(Counter(sku for stock in inventory.values() for sku in stock).values()) == {5}


def test_the_seed_decides():
    assert draw_instance(9, 3, 4, 2, seed=1) == draw_instance(9, 3, 4, 2, seed=1) != draw_instance(9, 3, 4, 2, seed=2)


def test_arrivals_keep_their_rate():
    orders = draw_orders(1000, 20, per_hour=500)
    assert (orders[0].placed_at, orders[-1].placed_at) == (0, pytest.approx(7200, rel=0.1))


def test_pods_must_hold_every_sku():
    with pytest.raises(InputError, match="cannot hold 100 SKUs"):
        draw_instance(10, 100, 10, 3)
