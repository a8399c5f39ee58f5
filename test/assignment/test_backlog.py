from rmfs_ros.assignment.backlog import BacklogIndex, OpenOrder


def test_a_frozen_backlog_is_left_alone_by_later_changes():
    index = BacklogIndex()
    index.put(OpenOrder("o", (("a", 2), ("b", 1))))
    before = index.freeze()
    index.put(OpenOrder("o", (("a", 1),)))
    after = index.freeze()
    assert (before.demand("a"), before.demand("b"), after.demand("a"), after.demand("b")) == (2, 1, 1, 0)
    assert before.units_served({"a": 1, "b": 5}).tolist() == [2]


def test_orders_that_left_do_not_pile_up():
    index = BacklogIndex()
    index.put(OpenOrder("stays", (("a", 3),)))
    for number in range(5000):
        index.put(OpenOrder(f"o{number}", (("b", 1),)))
        index.remove(f"o{number}")
    backlog = index.freeze()
    assert len(backlog.orders) < 1100
    assert [o.order_id for o, is_open in zip(backlog.orders, backlog.is_open) if is_open] == ["stays"]
    assert backlog.demand("a") == 3
