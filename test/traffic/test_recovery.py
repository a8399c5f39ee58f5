"""From wherever robots stand, the fleet finds a way out if there is one. `benchmarks/recovery.py` tries them all."""

import itertools

import pytest

from rmfs_ros.messages.floor import Blockage, SetLane
from rmfs_ros.messages.operations import RemoveRobot, SetStop
from rmfs_ros.messages.robots import Progress
from rmfs_ros.traffic.recovery import Recovery, Verdict
from support.placements import FLOORS, Placement, placements, recover, start
from support.runs import order, warehouse

ONE_WAY = """\
.<.<.<.<S
v     ^ ^
.-P-P-. q
v |   | ^
.>.>.>.>q
  |   |
  P   P
"""


@pytest.mark.parametrize("floor", FLOORS)
def test_the_fleet_recovers_from_every_placement_of_two_robots_and_a_share_of_those_of_more(floor):
    crowded = itertools.islice(placements(floor), 0, None, 29)
    assert {
        each: outcome for each in {*placements(floor, 2), *crowded} if (outcome := recover(each)) != "recovered"
    } == {}


@pytest.mark.parametrize("loaded", [(2, 3), (3, 4)], ids=["bound for another place", "waiting for the station"])
def test_a_robot_sets_its_pod_down_where_others_need_its_place_to_step_aside(loaded):
    assert recover(Placement("corridor", loaded, unloaded=(1, 5), empty=(1, 7))) == "recovered"


def test_without_the_search_some_placements_stand_for_good(monkeypatch):
    monkeypatch.setattr(Recovery, "search", lambda self, robot, now: (Verdict.LATER, None))
    crowded = itertools.islice(placements("corridor"), 1000, None, 29)
    assert any(recover(each).startswith("there is a way out, and the fleet stands") for each in crowded)


def test_where_there_is_no_way_out_the_robot_to_move_is_named_and_moving_it_helps():
    """A closed lane leaves a corridor with a place at each end, and the robots in it in the wrong order."""
    at = FLOORS["corridor"].waypoint_named
    run = start(Placement("corridor", loaded=(at["x0y1"],), unloaded=(at["x0y0"],), empty=(at["x0y0"],)))
    reports = []
    run.loop.listen(Progress, lambda progress, now: reports.append(progress))
    run.loop.call(SetLane("x0y1", "x1y1", True))
    run.loop.run(30)
    loaded, unloaded = run.fleet.robots
    assert f"it has no way past {unloaded}; move {unloaded} by hand" in {each.reason for each in reports}
    run.loop.call(SetStop(unloaded, True))
    run.loop.call(RemoveRobot(unloaded))
    run.loop.run(60)
    assert (run.fleet.robots[loaded].x, run.fleet.robots[loaded].y) == (0, 0)


@pytest.mark.parametrize("in_the_way", [False, True], ids=["empty places", "a pod in the way"])
def test_loaded_robots_cross_empty_places_when_a_stopped_robot_blocks_their_only_aisle(in_the_way):
    pods = {"p": "x1y0", **({"q": "x2y2"} if in_the_way else {})}
    run = warehouse([order("o", placed_at=60, p=1)], {pod: {pod: 1} for pod in pods}, pods, ["x1y0", "x2y1"], ONE_WAY)
    blockages = run.record(Blockage)
    run.loop.call(SetStop("r2", True))
    run.loop.run(300)
    run.referee.judge()
    assert run.report().orders_completed == (not in_the_way)
    assert in_the_way or len(blockages[-1].detours) == 2
