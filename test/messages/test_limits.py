import pytest

from rmfs_ros.messages.limits import MAX_LINES, RateLimit, fault_in_order
from rmfs_ros.messages.orders import SubmitOrder
from rmfs_ros.messages.replies import Code
from rmfs_ros.orders import intake, manager
from rmfs_ros.warehouse.orders import Order, OrderLine
from support.runs import scenario

LINE = OrderLine("a", 1)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"order_id": "x" * 201}, "order_id has 201 characters"),
        ({"lines": (LINE, OrderLine("x" * 201, 1))}, "line 2: sku has 201 characters"),
        ({"lines": (LINE,) * (MAX_LINES + 1)}, "10001 lines"),
        ({"lines": (OrderLine("a", 10**9),) * 3}, "3000000000 units"),
        ({"due_in": 1e300}, "due_in"),
        ({"priority": -(2**63)}, "priority"),
    ],
)
def test_an_order_beyond_a_limit_is_told_which(change, cause):
    order = SubmitOrder("x" * 200, (LINE,) * MAX_LINES)
    assert fault_in_order(order) == ""
    assert cause in fault_in_order(order._replace(**change))


def test_a_full_backlog_takes_no_new_order_but_still_knows_its_own(monkeypatch):
    monkeypatch.setattr(intake, "MAX_OPEN_ORDERS", 2)
    orders = manager.OrderManager(scenario([Order("A", (LINE,))]), lambda message: None)
    codes = [orders.submit(SubmitOrder(name, (LINE,)), 0.0).code for name in "BCB"]
    assert codes == [Code.OK, Code.BUSY, Code.UNCHANGED]


def test_after_a_burst_requests_pass_at_the_rate():
    wall = [0.0]
    limit = RateLimit(rate=10, burst=50, wall=lambda: wall[0])
    assert sum(limit.allows() for _ in range(100)) == 50
    wall[0] = 2.0
    assert sum(limit.allows() for _ in range(100)) == 20
