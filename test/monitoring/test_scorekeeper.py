import math
import random

import pytest

from rmfs_ros.generate.instances import draw_orders
from rmfs_ros.messages.orders import OrderTotals
from rmfs_ros.messages.planning import Assignment, Proposal
from rmfs_ros.messages.stations import PickDone
from rmfs_ros.messages.tasks import FleetTime, Goal, Task
from rmfs_ros.orders.completions import Completions
from rmfs_ros.orders.manager import OrderManager
from rmfs_ros.tasks.timesheet import Timesheet
from support.journal import MemoryJournal
from support.runs import Refereed, order, scenario


def test_totes_and_the_packing_peak_count_split_orders():
    orders = [order("two totes", a=20), order("one tote", 1000, a=1), order("two more", 2000, a=20)]
    report = Refereed(scenario(orders, {"p": {"a": 50}})).finish()
    assert (report.totes_per_order, report.packing_peak) == (pytest.approx(5 / 3), 1)


def test_percentiles_are_those_of_the_picks():
    run = Refereed(scenario(draw_orders(20, 10)))
    report = run.finish()
    ends = sorted({pick.order_id: pick.handled_at for pick in sorted(run.referee.picks, key=lambda p: p[-1])}.values())
    assert (report.turnover_p50_s, report.turnover_p95_s) == pytest.approx((ends[9], ends[18]), rel=0.01)


def test_percentiles_of_many_orders_are_close_and_take_little_room():
    rng, completions = random.Random(0), Completions()
    times = [rng.lognormvariate(6, 0.5) for _ in range(2000)]
    for seconds in times:
        completions.add(seconds, 1)
    exact = sorted(times)[math.ceil(0.95 * len(times)) - 1]
    assert exact <= completions.turnover_p95_s <= 1.0101 * exact
    assert len(completions.record()["turnovers"]) < 400


def test_a_robot_is_on_a_task_from_its_call_until_the_pod_is_down():
    run = Refereed(scenario([order("first", a=1), order("late", 1000, a=1)], {"p": {"a": 2}}, robots=2))
    calls = []
    run.loop.listen(Goal, lambda goal, now: goal.task == Task.FETCH and calls.append(now))
    run.loop.run(1)
    while not any(robot.pod for robot in run.fleet.robots.values()):
        run.loop.run(run.loop.now + 0.1)
    while any(robot.pod for robot in run.fleet.robots.values()):
        run.loop.run(run.loop.now + 0.1)
    first, report = run.loop.now - calls[0], run.finish()
    on_task = first + report.makespan_s - calls[1]
    assert report.robot_utilisation == pytest.approx(on_task / (2 * report.makespan_s), rel=0.01)


def test_the_timesheet_goes_on_after_a_restart():
    journal, sent = MemoryJournal(), []
    Timesheet(sent.append, journal).note(4, 1, 10.0)
    Timesheet(sent.append, journal).note(4, 3, 30.0)
    assert sent[-1] == FleetTime(at=30, robots=4, on_task=3, robot_s=80, task_s=20)


def test_the_order_figures_outlive_a_restart():
    world, journal, sent = scenario([order("split", a=2)], {"p": {"a": 2}}), MemoryJournal(), []
    manager = OrderManager(world, sent.append, journal)
    manager.wake(0.0)
    parts = tuple(Assignment("split", "a", 1, station.name, "p") for station in world.layout.stations)
    manager.handlers()[Proposal](Proposal(1, parts), 1.0)
    for pick in list(manager.book.workload.picks.values()):
        station = manager.book.workload.station_of(pick)
        manager.handlers()[PickDone](PickDone(pick.pick_id, station, "p", "split", "a", 1, 27.0, 40.0), 40.0)
    sent.clear()
    OrderManager(world, sent.append, journal).wake(50.0)
    totals = next(message for message in sent if isinstance(message, OrderTotals))
    assert (totals.totes_per_order, totals.packing_peak, totals.turnover_p95_s) == (2, 1, 40)


def test_a_picks_line_time_is_spent_once_whatever_its_quantity():
    def picked(line_time):
        times = {"line_time": line_time, "pick_time": 1, "handling_time": 2}
        run = Refereed(scenario([order("wholesale", a=9, b=3)], {"p": {"a": 9, "b": 3}}, stations=times))
        return run.finish(), run.referee.picks

    (without, _), (report, picks) = picked(0), picked(10)
    assert report.makespan_s == pytest.approx(without.makespan_s + 2 * 10)
    assert 2 * report.picker_utilisation * report.makespan_s == pytest.approx(2 * 10 + 12 * 2)
    assert [pick.handled_at - pick.started_at for pick in picks] == pytest.approx([18, 6])
