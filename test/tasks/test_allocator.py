import itertools
import math
import random
from dataclasses import replace

import numpy as np
import pytest

from rmfs_ros.messages.orders import JobKind, Pick, StationWork
from rmfs_ros.messages.robots import Outcome, Progress
from rmfs_ros.messages.tasks import Goal, PodStatus, Task
from rmfs_ros.roads.roadmap import roadmap_of
from rmfs_ros.tasks.fleet import Fleet
from rmfs_ros.tasks.matching import match
from rmfs_ros.tasks.stations import TaskStation
from rmfs_ros.warehouse.robots import Robot
from support.floors import drawn
from support.runs import Refereed, order, scenario, warehouse

AISLE = """\
P P P P P P S
| | | | | | |
.-.-.-.-.-.-.-S
"""


def goals_of(orders, stock, pods, robots, **settings):
    layout = drawn(AISLE)
    at = layout.waypoint_named
    fleet = tuple(Robot(f"r{number}", at[name]) for number, name in enumerate(robots, 1))
    layout = replace(layout, pods={pod: at[name] for pod, name in pods.items()}, robots=fleet, robot_count=len(fleet))
    run = Refereed(scenario(orders, stock, layout, **settings))
    goals = run.record(Goal)
    run.finish()
    return [(goal.robot, goal.task, layout.names[goal.waypoint]) for goal in goals]


def test_a_pod_is_handed_on_to_the_next_station_and_then_parked_at_the_nearest_place():
    goals = goals_of([order("one", a=15), order("two", a=15)], {"p": {"a": 30}}, {"p": "x0y1"}, ["x0y1"])
    assert [task for _, task, _ in goals[-4:]] == [Task.FETCH, Task.PRESENT, Task.PRESENT, Task.PARK]
    assert goals[-1][2] == "x5y1"


def test_the_nearest_robot_fetches_and_one_in_the_aisle_goes_to_rest():
    pods = {"p": "x4y1", "q": "x0y1"}
    goals = goals_of([order("o", a=1)], {"p": {"a": 1}, "q": {}}, pods, ["x1y0", "x5y1"])
    assert ("r2", Task.FETCH, "x4y1") in goals
    assert [goal for goal in goals if goal[0] == "r1"] == [("r1", Task.REST, "x0y1")]


def carrier_bound_for(place):
    """Gives `send_to(place)`, and `report(...)`, which says where the pod is then believed to be."""
    world = warehouse([], {"p": {}}, {"p": "x0y1"}, ["x0y1"], AISLE).scenario
    fleet, at = Fleet(world), world.layout.waypoint_named
    robot = fleet.robots["r1"]
    fleet.set_load(robot, "p", at["x0y1"])

    def send_to(name):
        robot.goal = Goal("r1", 1, Task.PARK, at[name], "p", "")
        fleet.set_pod("p", PodStatus.TO_STORAGE, at[name], "r1")

    def report(goal_id, outcome, name, pod):
        fleet.note_carrier(robot, Progress("r1", goal_id, outcome, at[name], at[name], pod))
        if robot.pod != pod:
            fleet.set_load(robot, pod, at[name])
        return world.layout.names[fleet.pods["p"].waypoint]

    send_to(place)
    return send_to, report


def test_a_pod_is_where_a_late_goal_took_it_although_its_robot_was_once_lost_at_another_place():
    send_to, report = carrier_bound_for("x1y1")
    report(0, Outcome.LOST, "x1y1", "p")
    report(0, Outcome.DONE, "x1y1", "p")
    send_to("x2y1")
    assert report(0, Outcome.DONE, "x1y1", "") == "x1y1"


def test_a_pod_is_where_it_was_parked_although_its_robot_has_since_made_way():
    _, report = carrier_bound_for("x1y1")
    assert report(1, Outcome.CUT_OFF, "x3y1", "") == "x1y1"


def test_a_pods_work_counts_each_line_and_each_unit():
    layout = scenario(stations={"line_time": 10, "pick_time": 1, "handling_time": 1}).layout
    station = TaskStation(layout.stations[0], roadmap_of(layout))
    picks = Pick(1, 1, "o", "a", 24, "p"), Pick(2, 1, "o", "b", 1, "p"), Pick(3, 0, "", "a", 0, "q", JobKind.COUNT)
    station.set_work(StationWork(station.name, 0, picks), 0.0)
    assert station.work == {"p": 45, "q": 1}


@pytest.mark.parametrize("seed", range(25))
def test_matching_is_the_best_of_all(seed):
    rng = random.Random(seed)
    rows, columns = rng.randint(1, 4), rng.randint(1, 6)
    seconds = np.array([[rng.choice([math.inf, *range(-5, 5)]) for _ in range(columns)] for _ in range(rows)], float)

    def worth(pairs):
        costs = [seconds[pair] for pair in pairs if seconds[pair] < math.inf]
        return -len(costs), sum(costs)

    every = ([(r, c) for r, c in enumerate(p[:rows]) if c < columns] for p in itertools.permutations(range(6)))
    pairs = match(seconds)
    assert len({row for row, _ in pairs}) == len({column for _, column in pairs}) == len(pairs)
    assert worth(pairs) == min(map(worth, every))
