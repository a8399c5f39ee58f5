import math
import random

import pytest

from rmfs_ros.generate.instances import draw_orders
from rmfs_ros.messages.operations import AddRobot, PlacePod, PlaceRobot, RemoveRobot, SetService, SetStop
from rmfs_ros.messages.replies import Code
from rmfs_ros.messages.robots import Action, Activity, Fault, Outcome, Progress, RobotState, Route
from rmfs_ros.messages.stations import PickDone
from rmfs_ros.messages.tasks import FleetUpdate, Goal, PodStatus, Task
from rmfs_ros.sim.robot import SimulatedRobot
from rmfs_ros.sim.run import Simulation
from rmfs_ros.traffic.path_planner import PathPlanner
from support.runs import Refereed, order, scenario


def busy(kind=Refereed, **settings):
    return kind(scenario(draw_orders(15, 30), **settings))


def run_for(run, seconds):
    run.loop.run(run.loop.now + seconds)


def latest(run, kind):
    """By the first field."""
    seen = {}
    run.loop.listen(kind, lambda message, now: seen.update({message[0]: message}))
    return seen


def pods_of(run):
    pods = {}
    run.loop.listen(FleetUpdate, lambda update, now: pods.update({pod.pod: pod for pod in update.pods}))
    return pods


def carrier(run):
    def loaded():
        return [name for name, robot in run.fleet.robots.items() if robot.pod and robot.state(run.loop.now).speed > 1]

    run.loop.run(math.inf, stop=loaded)
    return loaded()[0]


@pytest.mark.parametrize("seed", range(5))
def test_after_a_fleet_stop_all_brake_at_their_limit_and_after_resuming_all_finish(seed):
    run, rng = busy(robots=8, seed=seed), random.Random(seed)
    reports = run.record(Progress)
    for _ in range(6):
        run_for(run, rng.uniform(3, 30))
        before = {name: robot.state(run.loop.now) for name, robot in run.fleet.robots.items()}
        run.loop.call(SetStop("", True))
        run_for(run, rng.choice([2, 100]))
        for name, robot in run.fleet.robots.items():
            state = robot.state(run.loop.now)
            assert state.odometer - before[name].odometer == pytest.approx(before[name].speed ** 2 / 2, abs=1e-6)
        assert run.loop.call(SetStop("r1", False)).code == Code.CONFLICT
        run.loop.call(SetStop("", False))
    run.finish()
    assert Outcome.LOST not in {report.outcome for report in reports}


def test_a_robot_that_stays_stopped_is_lost_until_it_is_resumed():
    run = busy()
    progress, name = latest(run, Progress), carrier(run)
    run.loop.call(SetStop(name, True))
    run_for(run, 60)
    assert (progress[name].outcome, progress[name].reason) == (Outcome.LOST, "it is stopped")
    run.loop.call(SetStop(name, False))
    run.finish()


def test_a_removed_robot_frees_its_floor_and_its_pod_is_missing_until_placed():
    run = busy(Simulation)
    pods, name = pods_of(run), carrier(run)
    pod = run.fleet.robots[name].pod
    assert run.loop.call(RemoveRobot(name)).code == Code.CONFLICT
    run.loop.call(SetStop(name, True))
    assert run.loop.call(RemoveRobot(name)).code == Code.OK
    run_for(run, 5)
    assert pods[pod].status == PodStatus.UNAVAILABLE
    layout, taken = scenario().layout, {state.waypoint for state in pods.values()}
    assert run.loop.call(PlacePod(pod, layout.names[max(taken & set(layout.places))])).code == Code.CONFLICT
    assert run.loop.call(PlacePod(pod, layout.names[min(set(layout.places) - taken)])).code == Code.OK
    assert run.run().report.orders_open == 0
    assert pods[pod].status == PodStatus.PARKED


def test_an_added_robot_works():
    run = busy(Simulation, robots=1)
    run_for(run, 1)
    assert run.loop.call(AddRobot("new", "")).code == Code.INVALID
    assert run.loop.call(AddRobot("new", "x0y0")).code == Code.OK
    assert run.loop.call(AddRobot("newer", "x0y0")).code == Code.CONFLICT
    assert run.run().report.orders_open == 0
    assert run.fleet.robots["new"].odometer > 50


def test_a_moved_robot_goes_on_from_where_it_was_put_with_its_pod():
    run = busy(Simulation, robots=1)
    name = carrier(run)
    run.loop.call(SetStop(name, True))
    assert run.loop.call(PlaceRobot(name, "x0y0", 1.0)).code == Code.OK
    run_for(run, 1)
    assert run.fleet.robots[name].pose(run.loop.now) == (*scenario().layout.points[0], 1.0)
    run.loop.call(SetStop(name, False))
    assert run.run().report.orders_open == 0


def test_what_is_out_of_service_gets_no_new_work():
    run = busy()
    run_for(run, 60)
    run.loop.call(SetService("r1", "", False))
    run.loop.call(SetService("", "s1", False))
    run_for(run, 200)
    goals, picks = run.record(Goal), run.record(PickDone)
    run.finish()
    assert {pick.station for pick in picks} == {"s2"}
    assert {goal.task for goal in goals if goal.robot == "r1"} <= {Task.REST}


def failing_lifts(monkeypatch, fails):
    act, state, gave_up = SimulatedRobot._act, SimulatedRobot.state, set()

    def weak_act(robot, route, now):
        if route.action == Action.LIFT and route.goal_id != robot._goal_done and fails(robot.name, route.pod):
            robot._goal_done = route.goal_id
            gave_up.add(route.goal_id)
            return True
        return act(robot, route, now)

    def honest_state(robot, now):
        return state(robot, now)._replace(fault=Fault.LIFT_FAILED if robot._goal_done in gave_up else Fault.NONE)

    monkeypatch.setattr(SimulatedRobot, "_act", weak_act)
    monkeypatch.setattr(SimulatedRobot, "state", honest_state)


def test_a_robot_whose_lift_fails_is_reported_and_others_take_its_work(monkeypatch):
    failing_lifts(monkeypatch, lambda robot, pod: robot == "r1")
    run = busy()
    reports, updates = run.record(Progress), run.record(FleetUpdate)
    run.finish()
    assert {report.reason for report in reports if report.outcome == Outcome.FAILED} == {"lift failed"}
    assert ("r1",) in {update.out_of_service for update in updates}


@pytest.mark.parametrize("taken_off", [False, True])
def test_a_lift_that_works_again_is_used_again_unless_a_person_took_the_robot_off(monkeypatch, taken_off):
    run = Refereed(scenario([order("o", a=1, b=1)], {"p": {"a": 1}, "q": {"b": 1}}, robots=1))
    failing_lifts(monkeypatch, lambda robot, pod: run.loop.now < 3600)
    updates = run.record(FleetUpdate)
    run.loop.run(3000, stop=lambda: updates and updates[-1].out_of_service)
    if taken_off:
        assert run.loop.call(SetService("r1", "", False)).code == Code.OK
    run.loop.run(4000)
    assert run.report().orders_completed == (not taken_off)


def test_a_pod_is_not_placed_where_a_loaded_robot_stands():
    run = busy(Simulation, robots=1)
    pods, robot = pods_of(run), run.fleet.robots["r1"]
    run.loop.run(math.inf, stop=lambda: robot.pod)
    run.loop.call(SetStop("r1", True))
    run_for(run, 5)
    layout = scenario().layout
    other, place = next(pod for pod in pods if pod != robot.pod), layout.names[layout.points.index((robot.x, robot.y))]
    assert run.loop.call(PlacePod(other, place)).code == Code.CONFLICT


def test_a_pod_that_nobody_can_lift_is_given_up_for_another(monkeypatch):
    failing_lifts(monkeypatch, lambda robot, pod: pod == "jammed")
    run = Refereed(scenario([order("o", a=1)], {"jammed": {"a": 9}, "spare": {"a": 1}}))
    updates = run.record(FleetUpdate)
    run.finish()
    assert ("jammed", PodStatus.UNAVAILABLE) in {pod[:2] for update in updates for pod in update.pods}


def test_a_silent_robot_keeps_its_floor_and_rejoins_after_a_reboot():
    world, sent = scenario(robots=1), []
    planner = PathPlanner(world, sent.append, session=5, silent_after=3)
    robot = world.robots[0]
    state = RobotState("r1", 5, 0, 0, Activity.STANDING, "", *world.layout.points[robot.waypoint], 0, 0, 0)

    def last(kind):
        return [message for message in sent if isinstance(message, kind)][-1]

    planner.handlers()[RobotState](state, 0)
    for now in range(7):
        planner.wake(now)
    assert (last(Progress).outcome, last(Progress).reason) == (Outcome.LOST, "it is silent")
    assert next(iter(planner.standing(7))).waypoints == (robot.waypoint,)
    planner.handlers()[RobotState](state._replace(session=0), 8)
    assert (last(Route).session, last(Route).waypoints) == (6, ())
    planner.handlers()[RobotState](state._replace(session=6, x=99.0), 9)
    assert "on no lane" in last(Progress).reason
    planner.handlers()[RobotState](state._replace(session=6), 9)
    assert last(Progress).outcome == Outcome.DONE


def test_a_robot_that_was_lost_with_a_lift_on_its_way_is_asked_anew_what_it_carries():
    world, sent = scenario(robots=1), []
    planner = PathPlanner(world, sent.append, session=5, silent_after=3)
    place = world.robots[0].waypoint
    standing = RobotState("r1", 5, 0, 0, Activity.STANDING, "", *world.layout.points[place], 0, 0, 0)
    planner.handlers()[RobotState](standing, 0)
    planner.handlers()[Goal](Goal("r1", 1, Task.FETCH, place, "p1", ""), 0)
    for now in range(7):
        planner.wake(now)
    planner.handlers()[RobotState](standing, 8)
    *_, route, progress = planner.standing(8)
    assert (route.session, progress.outcome) == (6, Outcome.LOST)


def test_nothing_moves_until_a_robot_that_does_not_report_is_placed():
    run = busy(Simulation)
    dead = run.fleet.robots.pop("r1")
    run.fleet._find_robot = lambda name: None
    run_for(run, 100)
    assert run.report().distance_m == 0
    layout = scenario().layout
    assert run.loop.call(PlaceRobot("r1", layout.names[layout.points.index((dead.x, dead.y))])).code == Code.OK
    assert run.run().report.orders_open == 0


def free_place(pods):
    layout, taken = scenario().layout, {state.waypoint for state in pods.values()}
    return layout.names[min(set(layout.places) - taken)]


def test_a_pod_that_was_placed_stays_there_when_its_robot_is_removed_afterwards():
    run = busy(Simulation, robots=1)
    pods, name = pods_of(run), carrier(run)
    pod = run.fleet.robots[name].pod
    run.loop.call(SetStop(name, True))
    run_for(run, 60)
    place = free_place(pods)
    assert run.loop.call(PlacePod(pod, place)).code == Code.OK
    assert run.loop.call(RemoveRobot(name)).code == Code.OK
    run_for(run, 1)
    assert pods[pod].waypoint == scenario().layout.waypoint_named[place]


def test_a_pod_that_a_lost_robot_has_lowered_keeps_its_place_when_the_robot_is_removed():
    run = busy(robots=1)
    pods, states = pods_of(run), run.record(RobotState)
    run.loop.run(math.inf, stop=lambda: states and states[-1].activity == Activity.LOWERING)
    lowering = states[-1]
    place = pods[lowering.pod].waypoint
    run.loop.send(lowering._replace(activity=Activity.ERROR, fault=Fault.VEHICLE, pod=""))
    run_for(run, 0.01)
    assert run.loop.call(RemoveRobot("r1")) == (Code.OK, "")
    run_for(run, 0.01)
    assert pods[lowering.pod].waypoint == place
