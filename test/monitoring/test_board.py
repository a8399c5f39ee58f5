import pytest

from rmfs_ros.files.scenario.loader import load_scenario
from rmfs_ros.messages.orders import JobKind, Pick, StationWork
from rmfs_ros.messages.report import Report
from rmfs_ros.messages.robots import NOWHERE, Action, Activity, Fault, Outcome, Progress, RobotState, Route
from rmfs_ros.messages.stations import StationState
from rmfs_ros.messages.tasks import FleetUpdate, Goal, Task
from rmfs_ros.monitoring.board import Condition
from rmfs_ros.monitoring.scene import Scene
from rmfs_ros.settings import Settings

STATE = RobotState("r1", 1, 0, 0, Activity.STANDING, "", 3.0, 4.0, 0.0, 0.0, 0.0)
ROUTE = Route("r1", 1, 1, 0, 0, (0,), (3.0,), (4.0,), 0, Action.NONE, "", "")
IDLE = Progress("r1", 0, Outcome.DONE, 0, 0, "")
LOST = IDLE._replace(outcome=Outcome.LOST, reason="it is silent")
FETCHING = (Goal("r1", 5, Task.FETCH, 0, "p1", ""), IDLE._replace(goal_id=5, outcome=Outcome.UNDER_WAY))


def scene_after(*messages):
    scene = Scene(load_scenario(Settings(map="small")), stale_after=10)
    for message in (STATE, ROUTE, IDLE, *messages):
        scene.handlers()[type(message)](message, 0.0)
    return scene


def texts(scene, layer):
    return [shape.text for shape in scene.shapes(0.0, Report._make([0] * len(Report._fields))) if shape.layer == layer]


@pytest.mark.parametrize(
    ("messages", "state", "why"),
    [
        ([], Condition.IDLE, ""),
        ([*FETCHING, ROUTE._replace(waiting_for="r2")], Condition.WORKING, "waits for r2"),
        ([LOST], Condition.LOST, "it is silent"),
        ([LOST, ROUTE._replace(halt=True)], Condition.LOST, "it is silent; it is told to stop"),
        ([STATE._replace(activity=Activity.ERROR, fault=Fault.VEHICLE, detail="hot")], Condition.LOST, "vehicle: hot"),
        ([ROUTE._replace(halt=True), STATE._replace(speed=1.0)], Condition.STOPPED, "it has yet to come to rest"),
        ([STATE._replace(fault=Fault.LIFT_FAILED)], Condition.HINDERED, "lift failed"),
        ([FleetUpdate(False, 2, (), out_of_service=("r1",))], Condition.OFF, ""),
    ],
)
def test_a_robot_is_shown_as_it_is_and_why(messages, state, why):
    line = scene_after(*messages).board.robot("r1", 0.0)
    assert (line.state, line.why) == (state, why)


def test_nothing_is_claimed_once_the_path_planner_is_silent():
    assert scene_after().board.robot("r1", 11.0).state == Condition.UNKNOWN


def test_the_picture_names_lost_robots_even_those_with_no_pose():
    scene = scene_after(LOST, Progress("r2", 0, Outcome.LOST, NOWHERE, NOWHERE, ""))
    assert texts(scene, "robot names") == ["r1\nlost: it is silent"]
    assert texts(scene, "figures")[0].endswith("lost, place unknown: r2")


def test_an_added_robot_appears_and_a_removed_one_vanishes_though_it_still_reports():
    new = (IDLE._replace(robot="new"), STATE._replace(robot="new"))
    scene = scene_after(*new, IDLE._replace(outcome=Outcome.REMOVED), STATE)
    assert texts(scene, "robot names") == ["new"]
    assert [line.robot for line in scene.board.robots(0.0)] == ["r2", "r3", "new"]


def test_a_charging_robot_shows_its_task_and_level():
    assert scene_after().board.robot("r1", 0.0).battery == ""
    charging = STATE._replace(battery=0.416, charging=True)
    scene = scene_after(Goal("r1", 5, Task.CHARGE, 0, "", ""), IDLE._replace(goal_id=5), charging)
    line = scene.board.robot("r1", 0.0)
    assert (line.state, line.battery, line.task) == (Condition.WORKING, "42% charging", f"charge at {line.at}")
    assert texts(scene, "robot names") == ["r1 42% charging"]


def test_replenishment_stations_and_chargers_are_shown():
    scenario = load_scenario(Settings(map="shift", replenishment={"enabled": True}))
    scene, name = Scene(scenario), scenario.put_stations[0].name

    put = Pick(3, 0, "d1", "tea", 9, "p1", JobKind.PUT)
    for message in (StationWork(name, 0, (put,)), StationState(name, 0, 3, 0.0, (put,))):
        scene.handlers()[type(message)](message, 0.0)
    (line,) = (line for line in scene.board.stations() if line.station == name)
    assert (line.kind, line.pick) == ("replenishment", "3: put 9 x tea of delivery d1")
    assert name in texts(scene, "station names")
    (tiles,) = (
        shape for shape in scene.shapes(0.0, Report._make([0] * len(Report._fields))) if shape.layer == "chargers"
    )
    assert len(tiles.points) == len(scenario.layout.chargers)
