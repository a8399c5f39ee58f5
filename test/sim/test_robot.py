import math

import pytest

from rmfs_ros.messages.robots import Action, Route
from rmfs_ros.sim.robot import SimulatedRobot
from rmfs_ros.warehouse.robots import Robot

EAST = [(float(x), 0.0) for x in range(11)]


def route(points, released, serial=2, action=Action.NONE, session=1):
    x, y = zip(*points) if points else ((), ())
    return Route("r", session, serial, 0, released, tuple(range(len(x))), x, y, 1, action, "p", "")


def robot_on(points, released, **fields):
    robot = SimulatedRobot(Robot("r", 0), (0.0, 0.0), disturb=0, seed=0)
    robot.follow(route([], 0, serial=1), 0)
    robot.follow(route(points, released, **fields), 0)
    return robot


def run(robot, until=math.inf):
    now = 0
    while robot.event_at < until:
        now = robot.event_at
        robot.proceed(now)
    return now, robot.state(now)


@pytest.mark.parametrize(
    ("points", "seconds"),
    [(EAST[:2], 2), (EAST, 10 / 1.5 + 1.5), ([(0, 0), (1, 0), (1, 1)], 2 + 0.625 + 2)],
    ids=["one cell", "a long run", "a corner"],
)
def test_motion_takes_the_times_of_the_papers_table(points, seconds):
    now, state = run(robot_on(points, len(points) - 1))
    assert now == pytest.approx(seconds)
    assert (state.x, state.y, state.goal_done, state.odometer) == (*points[-1], 1, len(points) - 1)


def test_a_robot_stops_at_the_last_released_waypoint():
    _, state = run(robot_on(EAST, 4))
    assert (state.x, state.step, state.speed, state.goal_done) == (4, 4, 0, 0)


def test_a_release_in_time_keeps_full_speed():
    robot = robot_on(EAST, 4)
    run(robot, until=2.5)
    robot.follow(route(EAST, 10, serial=3), 2.5)
    assert run(robot)[0] == pytest.approx(10 / 1.5 + 1.5)


def test_a_lift_is_done_once_however_often_it_is_ordered():
    robot = robot_on(EAST[:1], 0, action=Action.LIFT)
    now, state = run(robot)
    assert (now, state.pod) == (2.2, "p")
    robot.follow(route(EAST[:1], 0, serial=3, action=Action.LIFT), now)
    assert robot.event_at == math.inf


def test_a_stall_brakes_at_the_limit_and_then_goes_on():
    robot = robot_on(EAST, 10)
    run(robot, until=2)
    robot.stall(10, 2)
    run(robot, until=8)
    assert robot.pose(8)[0] == pytest.approx(1.875 + 1.125)
    assert run(robot)[1].x == 10


def test_a_new_session_is_taken_up_at_rest_and_ends_the_old_one():
    robot = robot_on(EAST, 4)
    robot.follow(route([], 0, session=2), 0.1)
    robot.follow(route(EAST, 10, serial=9), 0.2)
    _, state = run(robot)
    assert (state.x, state.session, state.step) == (4, 2, 0)
