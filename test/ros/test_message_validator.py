import math

import pytest

from rmfs_ros.files.scenario.loader import load_scenario
from rmfs_ros.messages.operations import AddRobot, PlacePod, SetService, SetStop
from rmfs_ros.messages.orders import BacklogUpdate, OrderState, OrderStatus
from rmfs_ros.messages.robots import NOWHERE, UNKNOWN_POD, Action, Activity, Outcome, Progress, RobotState, Route
from rmfs_ros.messages.tasks import FleetUpdate, PodState, PodStatus
from rmfs_ros.ros.message_validator import MalformedError, MessageValidator
from rmfs_ros.settings import Settings

STATE = RobotState("r1", 0, 0, 0, Activity.STANDING, "", 1.0, 2.0, 0.0, 0.0, 0.0)
ROUTE = Route("r1", 1, 1, 0, 1, (0, 1), (0.0, 1.0), (0.0, 0.0), 0, Action.NONE, "p1", "")
ORDER = OrderState("A", OrderStatus.BACKLOG, "", (), (), (), 0.0, math.inf, 0, 0, 0, False)


def backlog(order):
    return BacklogUpdate(1, True, 0, -1, (order,), (), ())


@pytest.fixture(scope="module")
def screen():
    return MessageValidator(load_scenario(Settings()))


@pytest.mark.parametrize(
    ("sound", "malformed", "cause"),
    [
        (STATE, STATE._replace(x=math.nan), "x is nan"),
        (STATE, STATE._replace(speed=math.inf), "speed is inf"),
        (STATE, STATE._replace(robot="ghost"), "unknown robot 'ghost'"),
        (STATE, STATE._replace(robot=""), "unknown robot ''"),
        (STATE, STATE._replace(pod="crate"), "unknown pod 'crate'"),
        (ROUTE, ROUTE._replace(waypoints=(0, -1)), "unknown waypoints -1"),
        (ROUTE, ROUTE._replace(y=(0.0, math.nan)), "y is nan"),
        (ROUTE, ROUTE._replace(x=(0.0,)), "differ in length"),
        (
            Progress("r1", 0, Outcome.LOST, NOWHERE, NOWHERE, ""),
            Progress("r1", 0, Outcome.DONE, 10**6, 10**6, ""),
            "unknown waypoint",
        ),
        (backlog(ORDER), backlog(ORDER._replace(due_at=math.nan)), "due_at is nan"),
        (
            FleetUpdate(False, 1, (PodState("p1", PodStatus.PARKED, 0, "", ""),)),
            FleetUpdate(False, 1, (PodState("p1", PodStatus.TO_STATION, 0, "r1", "s99"),)),
            "unknown station 's99'",
        ),
    ],
)
def test_only_the_malformed_message_is_refused_and_the_cause_is_named(screen, sound, malformed, cause):
    screen.check(sound)
    with pytest.raises(MalformedError, match=cause):
        screen.check(malformed)


def test_a_robot_may_report_once_the_path_planner_has_named_it(screen):
    state = STATE._replace(robot="new", pod=UNKNOWN_POD)
    with pytest.raises(MalformedError, match="unknown robot 'new'"):
        screen.check(state)
    screen.check(ROUTE._replace(robot="new"))
    screen.check(state)


def test_names_in_a_request_are_left_to_its_controller_but_not_its_numbers(screen):
    for request in (SetStop("", True), SetService("", "s99", False), PlacePod("crate", "x99"), AddRobot("r9", "x99")):
        screen.check(request)
    with pytest.raises(MalformedError, match="heading is nan"):
        screen.check(AddRobot("r9", "x1y1", math.nan))
