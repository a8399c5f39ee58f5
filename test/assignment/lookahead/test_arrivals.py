"""The plan while orders keep coming."""

from rmfs_ros.assignment.lookahead import parameters
from rmfs_ros.generate.instances import draw_instance
from rmfs_ros.messages.stations import PickDone, StationQueue
from support import runs


def test_under_a_light_load_an_order_takes_a_station_that_has_room_now():
    orders = [runs.order("large", a=8, b=6), runs.order("next", 5.0, a=2, b=2)]
    goods = (orders, {"p": {"a": 99}, "q": {"b": 99}})
    assert runs.Refereed(runs.scenario(*goods, method="integrated")).finish().backlog_time_max_s < 1


def test_under_a_heavy_load_visits_wait_to_take_more_orders_along(monkeypatch):
    def report():
        values = {"map": None, "robots": 8, "method": "timesplit", "planner": {"effort": 0.1}}
        return runs.Refereed(runs.scenario(*draw_instance(350, 100, 100, 3, 100, 370), **values)).finish()

    gathered = report()
    monkeypatch.setattr(parameters, "DEFAULTS", parameters.DEFAULTS._replace(ripe=0))
    at_once = report()
    assert gathered.pod_station_visits < 0.95 * at_once.pod_station_visits
    assert gathered.orders_per_hour > 0.97 * at_once.orders_per_hour


def test_a_pod_that_orders_keep_asking_for_stays_at_the_picker_and_leaves_when_they_stop():
    orders = [runs.order(f"o{n}", 50.0 * n, a=1) for n in range(12)] + [runs.order("last", 1000.0, b=1)]
    run = runs.Refereed(runs.scenario(orders, {"p": {"a": 99}, "q": {"b": 9}}, method="split"))
    presented = {}
    run.loop.listen(StationQueue, lambda queue, now: presented.update({queue.station: queue.pod}))
    run.loop.run(700)
    assert not any(presented.values())
    assert run.finish().pod_station_visits <= 4


def test_a_pod_does_not_stay_while_its_robot_is_needed():
    orders = [runs.order(f"o{n}", 50.0 * n, a=1) for n in range(6)] + [runs.order("other", 280.0, b=1)]
    run = runs.Refereed(runs.scenario(orders, {"p": {"a": 99}, "q": {"b": 9}}, method="split", robots=1))
    picks = run.record(PickDone)
    run.finish()
    assert picks[-1].order_id == "other"
    assert picks[-1].started_at < 280 + 55


def test_of_two_pods_that_would_do_the_one_comes_that_new_orders_are_likely_to_want():
    orders = [runs.order(f"o{n}", 20.0 * n, a=1) for n in range(10)] + [runs.order("last", 400.0, b=1)]
    for lucky in "qr":
        stock = {"p": {"a": 10}, "q": {"b": 9}, "r": {"b": 9}}
        stock[lucky]["a"] = 99
        run = runs.Refereed(runs.scenario(orders, stock, method="split"))
        picks = run.record(PickDone)
        run.finish()
        assert picks[-1].pod == lucky
