import pytest

from rmfs_ros.messages.floor import Blockage, SetLane
from rmfs_ros.messages.operations import SetService
from rmfs_ros.messages.orders import OrderStatus
from rmfs_ros.messages.replies import Code
from rmfs_ros.messages.robots import Activity, Outcome, Progress, RobotState, Route
from rmfs_ros.messages.tasks import FleetUpdate, Goal, PodState, PodStatus, Task
from rmfs_ros.traffic.path_planner import PathPlanner
from support.floors import drawn
from support.runs import RING, order, scenario, warehouse


def status(run, order_id):
    return run.orders.book.orders[order_id].status


@pytest.mark.parametrize("planner", ["sipp", "whca"])
def test_a_closed_lane_is_driven_round(planner):
    run = warehouse([order("o", a=1)], {"p": {"a": 1}}, {"p": "x0y2"}, ["x0y2"], traffic={"planner": planner})
    states = run.record(RobotState)
    run.loop.run(2.3)
    assert run.loop.call(SetLane("x6y2", "x7y2", closed=True)).code == Code.OK
    run.finish()
    assert any(state.y == 0 for state in states)


def test_a_goal_that_is_cut_off_is_reported_while_the_rest_goes_on():
    stock = {"p": {"a": 1}, "q": {"b": 1}}
    run = warehouse([order("far", a=1), order("near", b=1)], stock, {"p": "x0y2", "q": "x4y1"}, ["x5y1", "x4y1"])
    reports = run.record(Progress)
    run.loop.run(0.5)
    run.loop.call(SetLane("x0y2", "x1y2", closed=True))
    run.loop.run(300)
    assert Outcome.CUT_OFF in {report.outcome for report in reports}
    assert (status(run, "far"), status(run, "near")) == (OrderStatus.WAITING_FOR_STOCK, OrderStatus.COMPLETED)
    assert run.orders.book.orders["far"].reason == "needs 1 of 'a', 0 available and 1 out of reach"
    run.loop.call(SetLane("x1y2", "x0y2", closed=False))
    run.finish()


def test_a_robot_that_stays_down_is_routed_around_and_its_work_is_reassigned():
    stock = {"p": {"a": 1}, "q": {"a": 1}}
    run = warehouse(
        [order("o", a=1)], stock, {"p": "x0y2", "q": "x0y1"}, ["x0y2", "x0y1"], traffic={"release_distance": 0.5}
    )
    blockages = run.record(Blockage)
    carrying = lambda: [name for name, robot in run.fleet.robots.items() if robot.pod and robot.x >= 2]  # noqa: E731
    run.loop.run(60, stop=carrying)
    [broken] = carrying()
    run.fleet.stall(broken, 1e9, run.loop.now)
    run.finish()
    assert blockages[-1].waypoints
    assert [pick.pod for pick in run.referee.picks] != [run.fleet.robots[broken].pod]


def test_robots_that_face_each_other_in_a_corridor_sort_themselves_out():
    corridor = "P-.-.-.-.-.-.-.-S\n    | | |\n    P P P\n"
    stock = {"p": {"a": 1}, "q": {"b": 1}}
    robots = ["x1y1", "x3y1", "x5y1", "x7y1"]
    run = warehouse([order("o", a=1, b=1)], stock, {"p": "x0y1", "q": "x2y0"}, robots, corridor)
    assert run.finish().orders_completed == 1


@pytest.mark.parametrize(
    ("request_", "code"),
    [
        (SetLane("x1y2", "nowhere", True), Code.NOT_FOUND),
        (SetLane("x1y2", "x7y2", True), Code.NOT_FOUND),
        (SetLane("x1y2", "x2y2", False), Code.UNCHANGED),
    ],
)
def test_a_lane_request_that_changes_nothing_says_why(request_, code):
    reply = PathPlanner(scenario(stock={}, layout=drawn(RING)), [].append, 1).services()[SetLane](request_, 0)
    assert (reply.code, bool(reply.message)) == (code, True)


def test_a_robot_that_is_called_off_as_it_lifts_is_not_sent_under_other_pods():
    grid = "P-P-P-.-S\n|   | |\n.-.-.-.\n"
    stock = {"p": {"a": 1}, "q": {}, "r": {"b": 1}}
    orders = [order("first", a=1), order("second", placed_at=0.5, b=1)]
    run = warehouse(orders, stock, {"p": "x0y1", "q": "x1y1", "r": "x2y1"}, ["x0y1"], grid)
    run.loop.run(1)
    run.loop.call(SetLane("x0y0", "x1y0", closed=True))
    run.loop.run(100)
    run.loop.call(SetLane("x0y0", "x1y0", closed=False))
    assert run.finish().orders_open == 0


QUEUE = """\
  .<.<.<.<S
  v | | ^ ^
S-.-P-P-. q
  v | | ^ ^
  .-P-P-. q
  v | | ^ ^
  .>.>.>.>q
"""


def test_a_lane_that_is_closed_inside_a_queue_is_not_driven():
    stock, pods = {"p": {"a": 1}, "q": {"b": 1}}, {"p": "x2y1", "q": "x3y1"}
    run = warehouse([order("o", placed_at=1, a=1, b=1)], stock, pods, list(pods.values()), QUEUE)
    run.loop.call(SetService("", "s1", False))
    run.loop.run(300, stop=lambda: run.referee.picks)
    [behind] = [robot for robot in run.fleet.robots.values() if robot.pod != run.referee.picks[0].pod]
    assert (behind.x, behind.y) == (5, 2)
    run.loop.call(SetLane("x5y2", "x5y3", closed=True))
    run.loop.run(300)
    assert (behind.x, behind.y) == (5, 2)
    run.loop.call(SetLane("x5y2", "x5y3", closed=False))
    run.loop.run(301)
    run.finish()


class CutOffCarrier:
    """A path planner alone, whose one robot is loaded and cannot get to its station."""

    def __init__(self, start):
        layout = (world := warehouse([], {"p": {}}, {"p": "x0y2"}, [start]).scenario).layout
        self.at, self._names, self._sent = layout.waypoint_named, layout.names, []
        self._planner = PathPlanner(world, self._sent.append, session=1)
        self._planner.services()[SetLane](SetLane("x7y2", "x8y2", closed=True), 0)
        self.tell(RobotState("r1", 1, 0, 0, Activity.STANDING, "p", *layout.points[self.at[start]], 0, 0, 0), 0)
        self.tell(Goal("r1", 1, Task.PRESENT, self.at["x8y2"], "p", "s1"), 0)

    def tell(self, message, now):
        self._planner.handlers()[type(message)](message, now)

    def tell_of_pod(self, place, now, whole):
        self.tell(FleetUpdate(whole, 1, (PodState("q", PodStatus.PARKED, self.at[place], "", ""),)), now)

    def bound_for(self, seconds):
        for now in seconds:
            self._planner.wake(now)
        route = [route for route in self._sent if isinstance(route, Route)][-1]
        return "recalled" if route.recall else self._names[route.waypoints[-1]]


def test_a_loaded_robot_makes_way_only_once_it_is_known_where_the_pods_stand():
    """As after a restart of the path planner, which hears of goals before it hears of all pods."""
    robot = CutOffCarrier("x4y0")
    assert robot.bound_for(range(5)) == "x4y0"
    robot.tell_of_pod("x4y1", 5, whole=True)
    assert robot.bound_for(range(5, 9)) == "x5y1"


def test_a_loaded_robot_that_makes_way_keeps_off_a_place_where_a_pod_is_put_meanwhile():
    robot = CutOffCarrier("x7y2")
    robot.tell_of_pod("x0y0", 0, whole=True)
    assert robot.bound_for(range(5)) == "x5y1"
    robot.tell_of_pod("x5y1", 5, whole=False)
    assert robot.bound_for(range(5, 6)) == "recalled"
    robot.tell(RobotState("r1", 2, 0, 0, Activity.HALTED, "p", 7, 2, 0, 0, 0), 6)
    assert robot.bound_for(range(6, 12)) in ("x0y0", "x0y1", "x0y2", "x4y1")
