from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from rmfs_ros.errors import InputError
from rmfs_ros.generate.instances import draw_orders
from rmfs_ros.messages.orders import Pick, StationWork
from rmfs_ros.messages.robots import Outcome, Progress, RobotState
from rmfs_ros.messages.tasks import Goal, Task
from rmfs_ros.roads.travel import TravelTimes
from rmfs_ros.tasks.allocator import TaskAllocator
from rmfs_ros.tasks.charging import ChargeRules
from rmfs_ros.tasks.parking import DemandParking
from support.floors import drawn
from support.journal import MemoryJournal
from support.runs import Refereed, order, scenario

GRID = """\
C C
| |
.<.<.<.<.<.<S
v | | | | ^ ^
.-P-P-P-P-. q
v | | | | ^ ^
.-P-P-P-P-. q
v | | | | ^ ^
.>.>.>.>.>.>q
"""
SMALL_BATTERY = {"enabled": True, "range": 2500, "loaded_range": 1200, "standby_hours": 4, "charge_minutes": 8}


def warehouse(orders, robots, stock=None, battery=SMALL_BATTERY, **settings):
    layout = drawn(GRID, pod_count=7)
    layout = replace(layout, chargers=(layout.waypoint_named["x0y4"], layout.waypoint_named["x1y4"]))
    return scenario(orders, stock, layout, robots=robots, battery=battery, **settings)


def watch(world):
    """The lowest charge, and the most robots charging at once, in a run that takes most of a charge or more."""
    run, charging, most = Refereed(world), set(), 0
    states = run.record(RobotState)
    run.finish()
    for state in states:
        (charging.add if state.charging else charging.discard)(state.robot)
        most = max(most, len(charging))
    drops = (max(0, a.battery - b.battery) for a, b in pairwise(state for state in states if state.robot == "r1"))
    assert sum(drops) > 0.6
    return min(state.battery for state in states), most


@pytest.mark.parametrize("robots", [1, 2, 4])
def test_no_robot_touches_its_reserve_however_many_small_tasks_come_in_a_row(robots):
    lowest, most = watch(warehouse(draw_orders(120, 20), robots, disturb=0.02))
    assert lowest > 0.1
    assert most == 1


def test_a_pod_that_is_wanted_for_hours_does_not_keep_its_robot_from_charging():
    orders = [order(f"o{number}", a=1) for number in range(1200)]
    assert watch(warehouse(orders, 2, {"p": {"a": 1200}}))[0] > 0.1


def test_robots_charge_in_a_lull():
    run = Refereed(warehouse([order("late", placed_at=3000, a=1)], 4))
    run.loop.run(2999)
    assert min(robot.battery.level for robot in run.fleet.robots.values()) > 0.7


def test_a_robot_that_is_never_sent_to_charge_runs_flat_and_is_lost(monkeypatch):
    monkeypatch.setattr(ChargeRules, "changes", lambda *arguments: ([], []))
    run = Refereed(warehouse([order("late", placed_at=20_000, a=1)], 1))
    reports = run.record(Progress)
    run.loop.run(19_000)
    assert (reports[-1].outcome, reports[-1].reason) == (Outcome.LOST, "vehicle: the battery is flat")


def test_a_battery_too_small_for_the_floor_is_refused():
    with pytest.raises(InputError, match="the longest task"):
        Refereed(warehouse([], 1, battery={"enabled": True, "loaded_range": 40}))


def test_demand_parking_leaves_the_near_places_to_the_pods_that_are_wanted():
    world = scenario()
    travel, station = TravelTimes(world.layout), world.layout.stations[0]
    rule, (hot, cold, *others) = DemandParking(world, travel), world.pods
    for pod in [hot] * 9 + others * 2 + [cold]:
        rule.note_visit(pod)
    seconds, free = travel.from_waypoint(station.waypoint, True), travel.roadmap.is_place
    trips = np.mean([travel.to_station(s) + travel.from_waypoint(s.waypoint, True) for s in world.layout.stations], 0)
    assert trips[rule.choose(hot, seconds, free)] < trips[rule.choose(cold, seconds, free)]


def test_a_restart_does_not_take_a_low_robot_off_its_charger():
    world, journal = warehouse([], 1, {"p": {"a": 1}}), MemoryJournal()
    charger = world.layout.chargers[0]
    for picks in [(), (Pick(1, 1, "o", "a", 1, "p"),)]:
        sent = []
        allocator = TaskAllocator(world, sent.append, journal)
        allocator.handlers()[StationWork](StationWork("s1", 0, picks), 0)
        allocator.handlers()[Progress](Progress("r1", 0, Outcome.DONE, charger, charger, "", battery=0.11), 0)
        allocator.wake(0)
        assert {goal.task for goal in sent if isinstance(goal, Goal)} == {Task.CHARGE}
