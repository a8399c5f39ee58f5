import json
from collections import Counter

import pytest

from rmfs_ros.cli.main import main
from rmfs_ros.files.scenario.config import load_settings
from rmfs_ros.files.scenario.loader import load_scenario
from rmfs_ros.generate.blocks import BlockPlan, block_layout
from rmfs_ros.generate.instances import draw_orders
from rmfs_ros.messages.operations import SetService
from rmfs_ros.messages.orders import OrderStatus, StationWork, SubmitDelivery
from rmfs_ros.messages.replies import Code
from rmfs_ros.orders.manager import OrderManager
from rmfs_ros.replenishment.storage import AffinityStorage
from rmfs_ros.warehouse.orders import OrderLine
from support.journal import MemoryJournal
from support.runs import Refereed, order, scenario

FLOOR = block_layout(BlockPlan(3, 5, hall_width=2, stations={"east": 1}, replenishment_stations={"west": 2}, robots=4))


def warehouse(orders, stock, **replenishment):
    return scenario(orders, stock, FLOOR, replenishment={"enabled": True, **replenishment})


def delivery(name, **units):
    return SubmitDelivery(name, order(name, **units).lines)


def test_an_order_that_waits_for_stock_resumes_when_it_comes():
    run = Refereed(warehouse([order("o", a=25)], {"p1": {"a": 2}}))
    work = run.record(StationWork)
    run.loop.run(50)
    assert run.orders.book.orders["o"].status == OrderStatus.WAITING_FOR_STOCK
    codes = [run.loop.call(delivery("d", a=units)).code for units in (30, 30, 31, 0)]
    assert codes == [Code.OK, Code.UNCHANGED, Code.CONFLICT, Code.INVALID]
    run.loop.run(51)
    report = run.finish()
    assert any(each.urgent for each in work)
    assert sum(run.orders.book.stock.quantity.values()) == 2 + 30 - 25
    assert (report.items_picked, len({put.station for put in run.puts})) == (25, 2)


def test_no_pod_is_filled_beyond_its_capacity_and_the_rest_waits_for_room():
    stock = {f"p{number}": {"a": 8} for number in range(1, FLOOR.pod_count + 1)}
    run = Refereed(warehouse([order("late", placed_at=9000, a=3)], stock, pod_capacity=8))
    run.loop.call(delivery("d", b=5))
    run.finish()
    loads = Counter()
    for (pod, _), units in run.orders.book.stock.quantity.items():
        loads[pod] += units
    assert set(loads.values()) == {8}
    assert sum(put.quantity for put in run.puts) == 3
    assert run.score.totals.without_room == 2


def test_the_reorder_point_keeps_a_small_stock_going():
    run = Refereed(warehouse(draw_orders(40, 6, per_hour=60), {"p1": {"sku1": 5}}, reorder_point=0.5, lead_time=60))
    assert run.finish().orders_completed == 40


def test_puts_move_to_another_station_when_theirs_closes():
    run = Refereed(warehouse([], {}))
    run.loop.call(delivery("d", a=80))
    run.loop.run(5)
    run.loop.call(SetService("", "in1", False))
    run.finish()
    assert {put.station for put in run.puts} == {"in2"}
    assert sum(put.quantity for put in run.puts) == 80


def test_a_restart_keeps_deliveries_and_their_puts():
    world, journal = warehouse([], {}), MemoryJournal()
    first = OrderManager(world, [].append, journal)
    first.deliver(delivery("d", a=200), 0)
    again = OrderManager(world, [].append, journal)
    again.wake(1)
    assert again.deliver(delivery("d", a=200), 1).code == Code.UNCHANGED
    work = [[each for each in manager.standing(1) if isinstance(each, StationWork)] for manager in (first, again)]
    assert work[0] == work[1]
    assert sum(len(each.picks) for each in work[1]) == 8


def test_deliveries_are_refused_where_replenishment_is_off():
    assert OrderManager(scenario(), [].append).deliver(delivery("d", a=1), 0).code == Code.CONFLICT


def test_affinity_stores_a_sku_with_those_it_was_ordered_with():
    rule, contents = AffinityStorage(seed=0), {"p": {"soap"}, "q": {"bread"}, "r": {"jam"}, "empty": set()}
    for basket in [["butter", "bread"]] * 3 + [["butter", "jam"]] * 2 + [["soap"]] * 9:
        rule.learn(basket)
    assert rule.choose("butter", list(contents), contents) == "q"
    contents["q"].add("butter")
    assert rule.choose("butter", list(contents), contents) == "r"


@pytest.mark.parametrize(
    ("ordered_at", "delivered_at", "seconds"),
    [("0", "3600", 3600), ("100", "160", 60), ("2026-01-05 08:00", "2026-01-05 09:30", 5400), ("2026-01-05", "7", 7)],
)
def test_a_deliveries_file_is_on_the_orders_clock(tmp_path, ordered_at, delivered_at, seconds):
    (tmp_path / "o.csv").write_text(f"order_id,sku,quantity,placed_at\nA,a,1,{ordered_at}\n")
    (tmp_path / "d.csv").write_text(f"delivery_id,sku,quantity,placed_at\nD,a,5,{delivered_at}\n")
    files = {"orders": tmp_path / "o.csv", "deliveries": tmp_path / "d.csv", "replenishment.enabled": True}
    [read] = load_scenario(load_settings(None, files)).deliveries
    assert (read.order_id, read.lines, read.placed_at) == ("D", (OrderLine("a", 5),), seconds)


def test_the_bundled_shift_restocks(tmp_path):
    options = ["--until", "1200", "--trace", str(tmp_path), "--report", str(tmp_path / "report.json")]
    assert main(["simulate", "--config", "config/shift.yaml", "--robots", "12", *options]) == 0
    header, *restocks = (tmp_path / "restocks.csv").read_text().splitlines()
    assert (header, bool(restocks)) == ("t,station,pod,sku,quantity", True)
    picked = sum(int(line.rpartition(",")[2]) for line in (tmp_path / "picks.csv").read_text().splitlines()[1:])
    assert json.loads((tmp_path / "report.json").read_text())["items_picked"] == picked
