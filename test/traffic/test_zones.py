import math
from dataclasses import replace

import pytest

from rmfs_ros.errors import InputError
from rmfs_ros.files.maps.loader import read_map
from rmfs_ros.files.maps.writer import format_map
from rmfs_ros.generate.instances import draw_orders
from rmfs_ros.messages.floor import ClosedZones, SetZone
from rmfs_ros.messages.replies import Code
from rmfs_ros.messages.robots import RobotState
from rmfs_ros.traffic.path_planner import PathPlanner
from rmfs_ros.warehouse.layout import outline
from support.journal import MemoryJournal
from support.runs import Refereed, scenario

MAP = "grid: |\n  P P\n  | |\n  .-.-.-S\nzones: {%s}\n"


def with_zone(**settings):
    """The small floor's upper left block, with its aisles."""
    layout = replace(scenario().layout, zones={"block": outline([(-0.5, 3.5), (4.5, 6.5)])})
    return scenario(draw_orders(12, 30), layout=layout, **settings)


@pytest.mark.parametrize("seed", range(3))
def test_robots_leave_a_closed_zone_it_is_said_to_be_clear_and_the_rest_works_on(seed):
    run = Refereed(with_zone(robots=6, seed=seed))
    zones, robots = run.record(ClosedZones), run.fleet.robots.values()
    run.loop.run(600, stop=lambda: any(robot.x < 4.5 and robot.y > 3.5 for robot in robots) and run.loop.now > 5)
    assert "not yet clear of r" in run.loop.call(SetZone("block", True)).message
    run.loop.run(run.loop.now + 120, stop=lambda: not zones[-1].zones[0].robots)
    assert zones[-1].zones[0].robots == ()
    states, picked = run.record(RobotState), run.report().items_picked
    run.loop.run(run.loop.now + 200)
    assert all(state.x > 4.9 or state.y < 3.1 for state in [*states, *(each.state(run.loop.now) for each in robots)])
    assert run.report().items_picked > picked
    assert run.loop.call(SetZone("block", True)) == (Code.UNCHANGED, "the zone is closed already, and clear of robots")
    assert run.loop.call(SetZone("block", False)).code == Code.OK
    run.finish()
    assert zones[-1] == ClosedZones()


def test_a_drawn_zone_stays_closed_across_a_restart_and_is_not_clear_until_all_robots_are_found():
    world, journal = with_zone(), MemoryJournal()
    PathPlanner(world, [].append, 1, journal=journal).services()[SetZone](SetZone("spill", True, (1, 2), (0, 1)), 0)
    planner = PathPlanner(world, [].append, 1, journal=journal)
    planner.wake(0)
    [[zone]] = [message.zones for message in planner.standing(0) if isinstance(message, ClosedZones)]
    assert zone == ("spill", (1, 2, 2, 1), (0, 0, 1, 1), ("r1", "r2", "r3"))


@pytest.mark.parametrize(
    ("request_", "code"),
    [
        (SetZone("nowhere", True), Code.NOT_FOUND),
        (SetZone("block", False), Code.UNCHANGED),
        (SetZone("block", True, (1, 2), (0, 1)), Code.CONFLICT),
        (SetZone("", True, (1, 2), (0, 1)), Code.INVALID),
        (SetZone("one corner", True, (1,), (0,)), Code.INVALID),
        (SetZone("no y", True, (1, 2), (0,)), Code.INVALID),
        (SetZone("no number", True, (1, math.nan), (0, 1)), Code.INVALID),
        (SetZone("millimetres", True, (1000, 2000), (500, 1000)), Code.INVALID),
    ],
)
def test_a_zone_request_that_changes_nothing_says_why(request_, code):
    reply = PathPlanner(with_zone(), [].append, 1).services()[SetZone](request_, 0)
    assert (reply.code, bool(reply.message)) == (code, True)


def test_a_map_gives_zones_by_waypoints_or_metres_and_writes_them_back(tmp_path):
    path = tmp_path / "map.yaml"
    path.write_text(MAP % "bay: [x0y0, x1y1], corner: [[2, 0], x3y0, [3, 1.5]]")
    zones = {"bay": ((0, 0), (1, 0), (1, 1), (0, 1)), "corner": ((2, 0), (3, 0), (3, 1.5))}
    assert read_map(path).zones == zones
    path.write_text(format_map(read_map(path)))
    assert read_map(path).zones == zones
    path.write_text(MAP % "bay: [x0y0, x9y9]")
    with pytest.raises(InputError, match=r"line 5.*there is no waypoint 'x9y9'"):
        read_map(path)
