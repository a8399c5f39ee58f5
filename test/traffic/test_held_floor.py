"""The floor is held wherever a robot is or may be, and what is closed is not driven."""

import math
from dataclasses import replace

import pytest

from rmfs_ros.messages.floor import Blockage, SetLane
from rmfs_ros.messages.operations import AddRobot, PlaceRobot, SetStop
from rmfs_ros.messages.replies import Code
from rmfs_ros.messages.robots import Activity, Fault, Outcome, Placement, Progress, RobotState, Route
from rmfs_ros.messages.tasks import FleetUpdate, Goal, PodState, PodStatus, Task
from rmfs_ros.traffic.path_planner import PathPlanner
from support.incidents.floor import set_trouble
from support.incidents.robots import FIELD
from support.incidents.site import Site
from support.journal import MemoryJournal
from support.runs import order, warehouse

LONG_RING = """\
P-.-.-.-.-.-.-.-.-.-.-S
  |                 |
P-.                 .
  |                 |
  .-.-.-.-.-.-.-.-.-.
"""
CORRIDOR = """\
P P               P
| |               |
.-.-.-.-.-.-.-.-.-.-S
"""


class Bench:
    """A path planner alone. The test speaks for the robots."""

    def __init__(self, starts=("x0y1", "x9y1")):
        self.world = warehouse([], {"p": {}}, {"p": "x1y1"}, starts, CORRIDOR).scenario
        self.at, self.journal, self.now = self.world.layout.waypoint_named, MemoryJournal(), 0.0
        self.restart()

    def restart(self):
        self.sent = []
        self.planner = PathPlanner(self.world, self.sent.append, 1, silent_after=5, journal=self.journal)
        self.wait(0)

    def wait(self, seconds):
        until = self.now + seconds
        while self.planner.wake_at <= until:
            self.now = max(self.now, self.planner.wake_at)
            self.planner.wake(self.now)
        self.now = until

    def tell(self, message):
        calls = {**self.planner.handlers(), **self.planner.services()}
        reply = calls[type(message)](message, self.now)
        self.wait(0)
        return reply

    def report(self, robot, x, y, session=None, step=0, fault=Fault.NONE, speed=0.0, pod=""):
        session = self.last(Route, robot).session if session is None else session
        activity = Activity.ERROR if fault else Activity.DRIVING if speed else Activity.STANDING
        self.tell(RobotState(robot, session, step, 0, activity, pod, x, y, 0.0, speed, 0.0, fault))

    def last(self, kind, robot=None):
        return [each for each in self.sent if isinstance(each, kind) and robot in (None, each[0])][-1]

    def send_to(self, robot, place):
        self.tell(Goal(robot, 1, Task.REST, self.at[place], "", ""))

    def released_to(self, robot):
        route = self.last(Route, robot)
        return route.x[route.released - route.first_step]


@pytest.mark.parametrize("fault", [Fault.VEHICLE, Fault.STALE_POSE, Fault.DISCONNECTED])
def test_a_robot_in_error_at_the_start_blocks_only_its_own_floor(fault):
    bench = Bench()
    bench.report("r1", 0, 1)
    bench.report("r2", 9, 1, session=0, fault=fault)
    bench.send_to("r1", "x1y1")
    assert bench.last(Route, "r1").released > 0
    assert set(bench.last(Blockage).waypoints) == {bench.at["x9y1"]}
    assert bench.last(Progress, "r2")[2:4] == (Outcome.LOST, bench.at["x9y1"])


def test_a_robot_that_never_reports_is_taken_to_be_where_it_starts_and_a_meaningless_pose_is_ignored():
    bench = Bench()
    bench.report("r2", 0, 0, session=0, fault=Fault.NOT_LOCATED)
    bench.wait(16)
    bench.report("r1", 0, 1)
    assert bench.last(Blockage).waypoints == (bench.at["x9y1"],)


def test_a_robot_that_is_driven_by_hand_holds_the_floor_where_it_reports_and_releases_there_are_taken_back():
    bench = Bench(("x0y0", "x9y1"))
    bench.report("r1", 0, 0)
    bench.report("r2", 9, 1)
    bench.report("r2", 8, 0, session=0, fault=Fault.VEHICLE)
    bench.report("r2", 8, 0, session=0, fault=Fault.VEHICLE)
    assert bench.last(Blockage).waypoints == (bench.at["x8y0"],)
    bench.send_to("r1", "x7y0")
    assert bench.released_to("r1") >= 4
    bench.report("r2", 3.5, 0, session=0, fault=Fault.VEHICLE)
    route = bench.last(Route, "r1")
    assert (route.waypoints, route.halt, route.recall) == ((), True, True)
    bench.report("r1", 0.4, 0)
    assert bench.released_to("r1") == 1
    assert not bench.last(Route, "r1").halt


def test_the_floor_that_a_robot_was_released_is_held_across_a_restart():
    bench = Bench(("x2y0", "x0y1"))
    bench.report("r1", 2, 0)
    bench.report("r2", 0, 1)
    bench.send_to("r1", "x9y1")
    released = {bench.at[f"x{x}y0"] for x in range(2, int(bench.released_to("r1")) + 1)}
    bench.restart()
    bench.wait(16)
    bench.report("r2", 0, 1)
    assert len(released) > 2 and released <= set(bench.last(Blockage).waypoints)
    bench.send_to("r2", "x1y1")
    assert bench.last(Route, "r2").released > 0


def test_a_placement_outlives_a_restart():
    bench = Bench()
    bench.tell(PlaceRobot("r2", "x5y0", 1.0))
    bench.restart()
    bench.report("r1", 0, 1)
    assert bench.last(Blockage).waypoints == (bench.at["x5y0"],)
    assert [each[2:] for each in bench.planner.standing(0) if isinstance(each, Placement)] == [(5, 0, 1.0)]


def test_placements_that_contradict_the_floor_are_refused():
    bench = Bench()
    bench.report("r1", 0, 1, pod="q")
    bench.report("r2", 5.4, 0.3, session=0, fault=Fault.VEHICLE)
    bench.tell(FleetUpdate(True, 1, (PodState("p", PodStatus.PARKED, bench.at["x1y1"], "", ""),)))
    bench.tell(SetStop("r1", True))
    assert bench.tell(PlaceRobot("r1", "x1y1")) == (Code.CONFLICT, "r1 carries pod q, and pod p stands at x1y1")
    assert bench.tell(PlaceRobot("r1", "x6y0")).code == Code.CONFLICT
    assert bench.tell(AddRobot("r3", "x5y0")).code == Code.CONFLICT
    assert bench.tell(PlaceRobot("r1", "x3y0")).code == Code.OK


def test_no_robot_is_placed_where_a_silent_one_may_be_after_a_restart():
    bench = Bench()
    bench.report("r1", 0, 1)
    bench.report("r2", 9, 1)
    bench.restart()
    assert bench.tell(PlaceRobot("r1", "x9y1")) == (
        Code.CONFLICT,
        "r2 may be at x9y1; place or remove that robot first",
    )


def test_a_robot_that_was_driven_onto_a_lane_by_hand_is_named_when_that_is_closed():
    bench = Bench()
    bench.report("r1", 0, 1)
    bench.report("r2", 5.25, 0, session=0, fault=Fault.VEHICLE)
    assert "r2" in bench.tell(SetLane("x5y0", "x6y0", True)).message
    assert bench.tell(SetLane("x3y0", "x4y0", True)) == (Code.OK, "")


def test_a_pod_at_a_pick_position_stays_until_its_robot_is_sent_on():
    bench = Bench()
    bench.tell(FleetUpdate(True, 2, ()))
    for _ in range(10):
        bench.report("r1", 0, 1)
        bench.report("r2", 10, 0, pod="p")
        bench.wait(2)
    assert bench.last(Route, "r2").waypoints == (bench.at["x10y0"],)


def test_a_goal_that_is_cut_off_again_and_again_is_given_up_once_a_second():
    bench = Bench()
    bench.report("r1", 0, 1)
    bench.report("r2", 9, 1)
    bench.tell(SetLane("x0y0", "x1y0", True))
    goals = 0
    for _ in range(30):
        while not goals or bench.last(Progress, "r1")[1:3] == (goals, Outcome.CUT_OFF):
            goals += 1
            assert goals <= 5
            bench.tell(Goal("r1", goals, Task.REST, bench.at["x1y1"], "", ""))
        bench.wait(0.1)
    assert goals >= 3


def test_a_stop_of_the_fleet_names_the_vehicles_whose_pause_button_it_hides():
    bench = Bench()
    bench.world = replace(bench.world, robots=tuple(replace(each, shares_pause=True) for each in bench.world.robots))
    bench.restart()
    bench.tell(SetStop("r1", True))
    assert bench.tell(SetStop("", True)).message.startswith("a pause that is now pressed at r2 cannot be seen")


def test_resuming_the_fleet_leaves_a_robot_standing_that_was_stopped_by_name():
    bench = Bench()
    bench.tell(SetStop("r1", True))
    bench.tell(SetStop("", True))
    bench.restart()
    assert bench.tell(SetStop("", False)) == (Code.OK, "still stopped by name: r1")
    assert [bench.last(Route, name)[-3:] for name in ("r1", "r2")] == [(True, False, True), (False, False, False)]
    assert bench.tell(SetStop("", False)) == (Code.UNCHANGED, "still stopped by name: r1")
    assert bench.tell(SetStop("r1", False)).code == Code.OK
    assert not bench.last(Route, "r1").halt


def test_a_robot_that_is_held_back_for_long_leaves_the_only_room_at_its_station_to_another():
    stock, pods = {"p": {"a": 1}, "q": {"b": 1}}, {"p": "x0y2", "q": "x0y1"}
    orders = [order("first", a=1), order("second", 20, b=1)]
    site = Site(warehouse(orders, stock, pods, pods.values(), LONG_RING).scenario, seed=0)
    robot = site.fleet.robots["r1"]

    def completed_after(seconds):
        end = site.now + seconds
        while site.now < end:
            site.step()
        return site.totals.completed

    while robot.x < 2:
        site.step()
    set_trouble(site, robot, FIELD)
    assert (completed_after(110), completed_after(60)) == (0, 1)
    set_trouble(site, robot, "")
    assert completed_after(60) == 2


def under_way():
    run = warehouse([order("o", a=1)], {"p": {"a": 1}}, {"p": "x0y1"}, ["x0y1"], CORRIDOR)
    robot = run.fleet.robots["r1"]
    run.loop.run(60, stop=lambda: robot.x >= 2)
    return run, robot


def test_what_a_standing_robot_was_released_is_taken_back_when_a_lane_is_closed():
    run, robot = under_way()
    run.loop.call(SetStop("", True))
    run.loop.run(run.loop.now + 5)
    tail = math.ceil(robot.x)
    lane = f"x{tail}y0", f"x{tail + 1}y0"
    assert run.loop.call(SetLane(*lane, True)) == (Code.OK, "")
    run.loop.call(SetStop("", False))
    states = run.record(RobotState)
    run.loop.run(run.loop.now + 60)
    assert max(state.x for state in states) == tail
    run.loop.call(SetLane(*lane, False))
    run.finish()


@pytest.mark.parametrize(("tail", "in_time"), [(3, False), (5, True)])
def test_a_moving_robot_stops_short_of_a_closed_lane_or_is_named(tail, in_time):
    run, _ = under_way()
    reply = run.loop.call(SetLane(f"x{tail}y0", f"x{tail + 1}y0", True))
    states = run.record(RobotState)
    run.loop.run(run.loop.now + 10)
    assert ("r1" not in reply.message, max(state.x for state in states) <= tail) == (in_time, in_time)
