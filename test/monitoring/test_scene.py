import math

import pytest

from rmfs_ros.files.scenario.loader import load_scenario
from rmfs_ros.messages.floor import Blockage, Lane
from rmfs_ros.messages.report import Report
from rmfs_ros.messages.robots import Action, Activity, RobotState, Route
from rmfs_ros.messages.stations import StationQueue
from rmfs_ros.monitoring.floor import floor_shapes
from rmfs_ros.monitoring.scene import Scene
from rmfs_ros.monitoring.shapes import Shown
from rmfs_ros.settings import Settings
from rmfs_ros.warehouse.layout import Layout

REPORT = Report._make([0] * len(Report._fields))
STATE = RobotState("r1", 7, 10, 0, Activity.STANDING, "", 3.0, 4.0, math.pi / 2, 0.0, 0.0)
ROUTE = Route("r1", 7, 1, 9, 11, (0, 1, 2, 3), (3.0,) * 4, (3.0, 4.0, 5.0, 6.0), 1, Action.NONE, "", "")


@pytest.fixture(scope="module")
def scenario():
    return load_scenario(Settings())


@pytest.fixture
def scene(scenario):
    return Scene(scenario)


def tell(scene, *messages):
    for message in messages:
        scene.handlers()[type(message)](message, 0.0)


def layer(scene, name, now=0.0, report=REPORT):
    return [shape for shape in scene.shapes(now, report) if shape.layer == name]


def test_no_two_shapes_share_a_name(scene):
    tell(scene, STATE, ROUTE, STATE._replace(robot="r2"))
    names = [(shape.layer, shape.number) for shape in scene.shapes(0.0, REPORT)]
    assert len(names) == len(set(names))


def test_pods_stand_at_their_places_and_a_carried_one_moves_with_its_robot(scene, scenario):
    places = {scenario.layout.points[place] for place in scenario.pods.values()}
    assert {shape.position[:2] for shape in layer(scene, "pods")} == places
    tell(scene, STATE._replace(pod="p1"))
    left = scenario.layout.points[scenario.pods["p1"]]
    assert {shape.position[:2] for shape in layer(scene, "pods")} == places - {left} | {(3.0, 4.0)}


def test_a_robot_rolls_on_between_reports_but_no_further_than_it_needs_to_brake(scene):
    tell(scene, STATE._replace(speed=1.0))
    assert scene.poses(0.25)["r1"][:2] == pytest.approx((3.0, 4.25))
    assert scene.poses(60.0)["r1"][:2] == pytest.approx((3.0, 4.5))


def test_a_route_shows_what_is_released_and_what_is_only_planned(scene):
    tell(scene, STATE, ROUTE)
    assert [y for _, y, _ in layer(scene, "released routes")[0].points] == [4.0, 5.0]
    assert [y for _, y, _ in layer(scene, "planned routes")[0].points] == [5.0, 6.0]


def test_a_lane_is_marked_while_it_is_closed(scene, scenario):
    tell(scene, Blockage((Lane(0, 1),)))
    assert tuple(point[:2] for point in layer(scene, "closed lanes")[0].points) == scenario.layout.points[:2]
    tell(scene, Blockage())
    assert layer(scene, "closed lanes") == []


def test_stations_and_figures_are_spelt_out(scene):
    tell(scene, StationQueue("s1", 1, "p1", 0.0, ("p2", "p3"), 1))
    assert layer(scene, "station names")[0].text == "s1\n2 coming"
    assert layer(scene, "stations")[0].colour != layer(scene, "stations")[1].colour
    (figures,) = layer(scene, "figures", 3725.0, REPORT._replace(orders_completed=12))
    assert figures.text.startswith("1:02:05   12 orders done")


def test_only_changes_are_drawn_and_a_driven_route_is_deleted(scene):
    shown = Shown()
    tell(scene, STATE, ROUTE)
    everything, _ = shown.update(scene.shapes(0.0, REPORT))
    assert shown.update(scene.shapes(0.0, REPORT)) == ([], [])
    assert shown.update(scene.shapes(0.0, REPORT), whole=True) == (everything, [])
    tell(scene, STATE._replace(step=12, y=6.0))
    draw, delete = shown.update(scene.shapes(0.0, REPORT))
    assert {shape.layer for shape in draw} == {"robots", "headings", "robot names"}
    assert {shape.layer for shape in delete} == {"released routes", "planned routes"}


def test_the_floor_has_an_arrowhead_on_one_way_lanes_only_and_reaches_round_the_walls():
    wall = ((0, 5), (9, 5), (9, 6))
    layout = Layout("l", ("a", "b", "c"), ((0, 0), (1, 0), (2, 0)), ((0, 1), (1, 0), (1, 2)), (), (), walls=(wall,))
    shapes = {shape.layer: shape for shape in floor_shapes(layout)}
    assert set(shapes) == {"floor", "lanes", "walls"}
    _, _, _, _, tip, barb, _, _ = shapes["lanes"].points
    assert 1 < barb[0] < tip[0] < 2
    assert {point[:2] for point in shapes["walls"].points} == set(wall)
    assert shapes["floor"].size[:2] == (11, 8)
