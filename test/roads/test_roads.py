import math
from dataclasses import replace

import numpy as np
import pytest
import shapely

from rmfs_ros.messages.floor import Blockage, Lane
from rmfs_ros.roads.clashes import find_clashes
from rmfs_ros.roads.faults import find_faults
from rmfs_ros.roads.locate import locate
from rmfs_ros.roads.travel import TravelTimes
from rmfs_ros.warehouse.layout import Layout, outline
from support.floors import KINDS, drawn, random_floor

FLOOR = """\
P-.-P-P
  | | |
.-.-.-.-S
"""


def graph(points, lanes):
    return Layout("graph", tuple(map(str, points)), tuple(points), tuple(lanes), (), ())


def faults(layout, robots=1):
    return {fault.message: {layout.names[at] for at in fault.waypoints} for fault in find_faults(layout, robots)}


def named_by(found, words):
    [waypoints] = [waypoints for message, waypoints in found.items() if words in message]
    return waypoints


def test_on_a_metre_grid_nothing_clashes():
    assert all(len(near) == 1 for near in find_clashes(drawn(FLOOR)))


def test_waypoints_closer_than_two_pods_clash():
    assert find_clashes(graph([(0, 0), (0.5, 0), (1, 0)], [(0, 1), (1, 2)])) == [{0, 1}, {0, 1, 2}, {1, 2}]


def test_lanes_that_cross_far_from_their_ends_clash():
    clashes = find_clashes(graph([(0, 0), (9, 9), (0, 9), (9, 0)], [(0, 1), (2, 3)]))
    assert (clashes[0] | clashes[1]) & {2, 3}


def test_travel_times_count_stops_and_turns_and_keep_loaded_robots_off_other_places():
    layout = drawn(FLOOR)
    at, travel = layout.waypoint_named, TravelTimes(layout)
    assert travel.to_waypoint(at["x3y1"], loaded=False)[at["x0y1"]] == pytest.approx(3 / 1.5)
    three_turns = 5 / 1.5 + 3 * (1.5 + 0.625)
    assert travel.to_waypoint(at["x3y1"], loaded=True)[at["x0y1"]] == pytest.approx(three_turns)
    assert travel.from_waypoint(at["x0y1"], loaded=True)[at["x3y1"]] == pytest.approx(three_turns)
    travel.block(Blockage(lanes=(Lane(at["x2y0"], at["x3y0"]),)))
    assert travel.to_station(layout.stations[0])[at["x0y1"]] == math.inf


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("loaded", [False, True])
def test_there_is_a_way_just_where_a_travel_time_is_finite(kind, loaded):
    layout = random_floor(kind, 0)
    travel = TravelTimes(layout)
    travel.block(Blockage(lanes=tuple(Lane(*lane) for lane in layout.lanes[::9]), detours=layout.places[:2]))
    for waypoint in range(len(layout.points)):
        assert (travel.has_way_to(waypoint, loaded) == np.isfinite(travel.to_waypoint(waypoint, loaded))).all()
        assert (travel.has_way_from(waypoint, loaded) == np.isfinite(travel.from_waypoint(waypoint, loaded))).all()


def test_a_sound_floor_has_no_faults():
    assert faults(drawn(FLOOR), robots=3) == {}


def test_a_place_behind_other_places_is_unreachable():
    assert named_by(faults(drawn("P-P-.-S\n")), "unreachable") == {"x0y0"}


def test_a_one_way_dead_end_is_a_trap():
    assert named_by(faults(drawn(FLOOR.replace(".-.-.-.", ".<.-.-."))), "traps") == {"x0y0"}


def test_a_lane_along_a_wall_is_too_narrow():
    wall = ((-1, -0.4), (0.2, -0.4), (0.2, -1), (-1, -1))
    assert named_by(faults(replace(drawn(FLOOR), walls=(wall,))), "to a wall") == {"x0y0", "x1y0"}


def test_a_lane_close_by_parked_pods_is_too_narrow():
    layout = drawn(FLOOR)
    squeezed = replace(layout, points=tuple((x, 0.8 * y) for x, y in layout.points))
    assert "x2y0" in named_by(faults(squeezed), "to a parked")


def test_a_zone_that_no_lane_comes_near_is_a_fault():
    zones = {"here": outline([(0.5, -1), (1.5, 0.1)]), "millimetres": outline([(500, -1000), (1500, 100)])}
    [message] = faults(replace(drawn(FLOOR), zones=zones))
    assert "zone millimetres" in message


def test_a_zone_whose_sides_cross_covers_all_between_its_corners():
    crossed, bent = [(0, 0), (4, 0), (0, 4), (4, 4)], ((0, 0), (4, 0), (1, 1), (0, 4))
    assert shapely.Polygon(outline(crossed)).area == 16
    assert outline(bent) == bent


def test_each_robot_needs_a_place():
    assert list(faults(drawn(FLOOR), robots=4)) == [
        "4 robots are more than the floor can hold: each needs one of its 3 places"
    ]


@pytest.mark.parametrize(
    ("pose", "names"),
    [
        ((1.03, 0, 2), ["x1y0"]),
        ((1.4, 0.02, 0), ["x1y0", "x2y0"]),
        ((1.4, 0, 3), ["x2y0", "x1y0"]),
        ((0.4, 0.5, 0), []),
    ],
)
def test_a_pose_is_at_a_waypoint_on_a_lane_or_off_the_map(pose, names):
    layout = drawn(FLOOR)
    assert [layout.names[at] for at in locate(TravelTimes(layout).roadmap, *pose)] == names
