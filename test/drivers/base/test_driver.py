"""The driver of one base, against the stand-in's physics."""

import math
from itertools import pairwise

import pytest

from rmfs_ros.drivers.base.geometry import STILL, Leg, Pose
from rmfs_ros.drivers.base.stand_in import Build, StandIn
from rmfs_ros.messages.lift import LiftPosition, LiftState
from rmfs_ros.messages.robots import UNKNOWN_POD, Action, Activity, Fault, Placement
from rmfs_ros.settings.base_driver import BaseEntry
from rmfs_ros.warehouse.robots import RobotLimits
from support.base import Bench
from support.journal import MemoryJournal

STRAIGHT = [(float(x), 0.0) for x in range(9)]
TOUR = [(0, 0), (1, 0), (2, 0), (3, 0), (3, 1), (3, 2), (3, 1), (2, 1)]
HOME = [(0.0, 0.0)]
ODOMETRY = BaseEntry(origin=(0, 0, 0))
LIFT, LOWER = {"action": Action.LIFT, "pod": "p1"}, {"action": Action.LOWER, "pod": "p1"}


def joined(**options):
    bench = Bench(**options)
    bench.open_session(1)
    return bench


def at_speed(**options):
    bench = joined(**options)
    bench.go(STRAIGHT)
    bench.run_until(lambda: bench.base.pose.x > 2.3)
    return bench


def arrive(bench, goal=1):
    bench.run_until(lambda: bench.states[-1].goal_done == goal)
    return bench.states[-1]


def status(bench):
    return bench.states[-1].activity, bench.states[-1].fault


def assert_within_limits(bench):
    limits = bench.limits
    for (then, _, before), (now, _, after) in pairwise(bench.log):
        assert 0 <= after.speed <= limits.max_speed and abs(after.turn_rate) <= limits.turn_rate
        assert abs(after.speed - before.speed) <= limits.acceleration * (now - then) + 1e-9
        assert abs(after.turn_rate - before.turn_rate) <= bench.entry.turn_acceleration * (now - then) + 1e-9


@pytest.mark.parametrize("seed", range(6))
def test_it_keeps_to_its_lanes_and_limits_and_reports_only_waypoints_that_it_has_reached(seed):
    limits = RobotLimits(max_speed=0.6, acceleration=0.4, full_turn_time=8) if seed == 5 else RobotLimits()
    bench = joined(seed=seed, limits=limits, build=Build(latency=0.05 + 0.025 * seed), start=Pose(0, 0, seed))
    bench.go(TOUR)
    legs = [Leg(*ends) for ends in pairwise(TOUR)]
    for step, leg in enumerate(legs, 1):
        bench.run_until(lambda step=step: bench.states[-1].step == step)
        assert leg.offset(bench.base.pose).x > -0.03
    assert arrive(bench).activity == Activity.STANDING
    assert max(min(leg.distance_to(pose) for leg in legs) for _, pose, _ in bench.log) < 0.05
    assert math.dist(bench.base.pose.point, TOUR[-1]) < 0.035
    assert_within_limits(bench)


def test_it_keeps_full_speed_while_waypoints_are_released_ahead():
    bench = joined()
    bench.go(STRAIGHT, released=3)
    for step in range(1, 6):
        bench.run_until(lambda step=step: bench.states[-1].step == step)
        bench.amend(released=step + 3)
    arrive(bench)
    assert {command.speed for _, pose, command in bench.log if 1.5 < pose.x < 6} == {1.5}


@pytest.mark.parametrize(("latency", "told"), [(0, 0.1), (0.2, 0.1), (0.4, 0.4)])
def test_it_waits_at_the_last_released_waypoint(latency, told):
    bench = joined(build=Build(latency=latency), entry=BaseEntry(pose_type="PoseStamped", latency=told))
    bench.go(STRAIGHT, released=4)
    bench.run(12)
    assert max(pose.x for _, pose, _ in bench.log) == pytest.approx(4, abs=0.035)
    assert (bench.states[-1].step, bench.states[-1].activity) == (4, Activity.STANDING)


def test_it_centres_itself_before_it_lifts():
    bench = joined(start=Pose(0.02, 0.07, 0))
    bench.go(HOME, **LIFT)
    bench.run_until(lambda: bench.base.lift.position == LiftPosition.MOVING)
    assert math.hypot(*bench.base.pose.point) < 0.02


def test_a_halt_brakes_at_once_at_the_limit_and_it_goes_on_afterwards():
    bench = at_speed()
    bench.amend(halt=True)
    began = bench.now
    bench.run_until(lambda: bench.log[-1][2].speed == 0)
    assert bench.now - began == pytest.approx(1.5, abs=0.06)
    bench.run(5)
    assert status(bench) == (Activity.HALTED, Fault.NONE) and bench.base.pose.x < 3.7
    bench.amend(halt=False)
    arrive(bench)
    assert_within_limits(bench)


def test_a_halted_robot_begins_no_lift():
    bench = joined()
    bench.go(HOME, halt=True, **LIFT)
    bench.run(5)
    assert bench.base.lift.position == LiftPosition.DOWN


@pytest.mark.parametrize(
    ("flow", "fault"), [("poses_flow", Fault.STALE_POSE), ("routes_flow", Fault.CONTROLLER_SILENT)]
)
def test_it_stops_when_poses_or_routes_fail_and_goes_on_when_they_return(flow, fault):
    bench = joined()
    bench.go([(float(x), 0.0) for x in range(13)])
    bench.run(2)
    setattr(bench, flow, False)
    bench.run(6)
    assert status(bench) == (Activity.ERROR, fault)
    assert bench.base.velocity == STILL and bench.base.pose.x < 8
    setattr(bench, flow, True)
    assert arrive(bench).fault == Fault.NONE
    assert_within_limits(bench)


def test_a_pose_that_is_repeated_with_its_stamp_is_stale():
    bench = joined()
    bench.poses_flow = False
    for _ in range(40):
        bench.driver.tracker.hear(Pose(), 2000.0, bench.now)
        bench.step()
    assert status(bench) == (Activity.ERROR, Fault.STALE_POSE)


def test_numbers_that_are_none_are_rejected_and_change_nothing():
    bench = at_speed()
    with pytest.raises(ValueError, match="nan"):
        bench.driver.tracker.hear(Pose(math.nan, 0, 0), 0.0, bench.now)
    with pytest.raises(ValueError, match="malformed"):
        bench.driver.follow(bench.route._replace(serial=99, x=(math.inf,) * 9), bench.now)
    with pytest.raises(ValueError, match="nan"):
        bench.driver.place(Placement("r1", 2, math.nan, 0, 0))
    arrive(bench)
    assert {state.fault for state in bench.states} == {Fault.NONE}


def test_off_its_lane_it_stands_and_then_asks_for_a_new_session():
    bench = at_speed()
    bench.base.pose = bench.base.pose._replace(y=0.4)
    bench.run(3)
    assert bench.base.velocity == STILL
    bench.base.pose = Pose(4, 0, 0)
    bench.run(3)
    assert status(bench) == (Activity.ERROR, Fault.OFF_LANE) and bench.states[-1].session == 0
    bench.open_session(2)
    bench.run(6)
    bench.go(STRAIGHT[4:])
    assert arrive(bench).fault == Fault.NONE
    assert_within_limits(bench)


@pytest.mark.parametrize("heading", [0, 2], ids=["driving", "turning"])
def test_a_base_that_is_held_back_waits_for_as_long_as_it_takes_and_starts_gently(heading):
    bench = joined(start=Pose(0, 0, heading))
    bench.go(STRAIGHT)
    bench.run(0.3 if heading else 2.5)
    bench.base.held = True
    bench.run(3)
    bench.states.clear()
    bench.run(40)
    assert {(state.activity, state.fault) for state in bench.states} == {(Activity.DRIVING, Fault.NONE)}
    assert bench.states[-1].held_back and "collision monitor" in bench.states[-1].detail
    assert max(command.speed for _, _, command in bench.log[-60:]) < 0.25
    bench.base.held = False
    assert not arrive(bench).held_back


def test_it_falls_silent_once_it_is_stopped_and_says_where_a_person_takes_it():
    bench = at_speed()
    bench.amend(halt=True)
    bench.run(2.5)
    for restart in (False, True):
        if restart:
            bench.restart_driver()
        for _ in range(10):
            bench.push(0, 0.1, 0.3)
            assert not bench.driver.commanding
        assert (bench.states[-1].x, bench.states[-1].y) == pytest.approx(bench.base.pose.point, abs=0.12)
        assert "somebody moves it" in bench.states[-1].detail and bench.states[-1].speed == pytest.approx(0.3, abs=0.15)


def test_it_does_not_drive_off_while_a_person_moves_it_and_goes_on_when_left_alone():
    bench = joined()
    bench.go(HOME)
    bench.run(1)
    bench.push(0.5, 0, 2)
    assert bench.states[-1].session == 0
    bench.open_session(2)
    for _ in range(3):
        bench.push(0.1, 0, 0.5)
        bench.run(3)
    assert {command for _, _, command in bench.log} == {STILL} and status(bench) == (Activity.ERROR, Fault.OFF_LANE)
    bench.run_until(lambda: not bench.states[-1].fault, 3)
    bench.go(STRAIGHT[:2])
    assert arrive(bench).fault == Fault.NONE


def test_a_recall_is_answered_only_at_rest_and_lets_a_lift_end_its_job():
    bench = at_speed()
    bench.open_session(2, recall=True)
    assert bench.base.velocity == STILL
    bench = joined(build=Build(lift_failures=1))
    bench.go(HOME, **LIFT)
    bench.run(1)
    bench.open_session(2, recall=True)
    assert bench.states[-1].pod == "p1"


def test_closing_brakes_within_the_limit():
    bench = at_speed()
    bench.driver.close()
    bench.run(1.6)
    assert bench.log[-1][2] == STILL
    assert_within_limits(bench)


def test_old_sessions_and_serials_are_ignored():
    bench = Bench()
    bench.open_session(7)
    bench.go(STRAIGHT, released=1)
    for old in (bench.route._replace(session=6, serial=9), bench.route._replace(serial=0)):
        bench.driver.follow(old._replace(released=8), bench.now)
        bench.run(4)
    assert bench.states[-1].step == 1


def test_it_lifts_and_lowers():
    bench = joined()
    bench.go(HOME, **LIFT)
    assert arrive(bench).pod == "p1" and bench.base.lift.position == LiftPosition.CARRYING
    bench.go(HOME, goal_id=2, **LOWER)
    assert arrive(bench, 2).pod == "" and bench.base.lift.position == LiftPosition.DOWN
    assert {Activity.LIFTING, Activity.LOWERING} < {state.activity for state in bench.states}


@pytest.mark.parametrize("delay", [0.0, 0.3, 1.0, 1.5, 1.8, 2.0, 2.2, 2.4, 3.0])
@pytest.mark.parametrize("halt", [False, True])
def test_a_withdrawn_lift_never_begins_after_the_base_has_reported_standing(delay, halt):
    bench = joined(build=Build(lift_failures=1))
    bench.go(STRAIGHT[:2], **LIFT)
    bench.run(delay)
    bench.amend(halt=halt)
    bench.run(0.5)
    bench.amend(goal_id=0, action=Action.NONE, pod="", halt=False)
    bench.run(15)
    there = [(state.activity, state.pod) for state in bench.states if state.step == 1]
    standing = [activity for activity, _ in there].index(Activity.STANDING)
    assert len(set(there[standing:])) == 1


def test_a_failed_lift_is_tried_again():
    bench = joined(build=Build(lift_failures=2))
    bench.go(HOME, **LIFT)
    assert (arrive(bench).pod, bench.states[-1].fault) == ("p1", Fault.NONE)


def test_a_lift_that_keeps_failing_is_given_up_lowered_and_reported_until_the_next_goal():
    bench = joined(build=Build(lift_failures=3))
    bench.go(HOME, **LIFT)
    state = arrive(bench)
    assert (state.pod, state.activity, state.fault) == ("", Activity.STANDING, Fault.LIFT_FAILED)
    assert "jammed" in state.detail and bench.base.lift.position == LiftPosition.DOWN
    bench.go(STRAIGHT[:2], goal_id=2, action=Action.NONE)
    assert arrive(bench, 2).fault == Fault.NONE


def test_a_lift_that_never_answers_times_out():
    bench = joined()
    bench.lift_answers = False
    bench.go(HOME, **LIFT)
    assert "not up after" in arrive(bench).detail


def test_a_lift_that_finds_no_pod_is_reported():
    bench = joined()
    bench.go(HOME, **LIFT)
    while not bench.states[-1].goal_done and bench.now < 60:
        if bench.base.lift.position == LiftPosition.MOVING and bench.driver.lift.position == LiftPosition.DOWN:
            bench.base._stroke = (bench.now + 1, LiftState(LiftPosition.EMPTY))
        bench.step()
    assert "no pod" in bench.states[-1].detail and bench.base.lift.position == LiftPosition.DOWN


def test_a_pod_that_cannot_be_lowered_is_an_error_until_the_lift_is_down():
    bench = joined()
    bench.go(HOME, **LIFT)
    arrive(bench)
    bench.lift_answers = False
    bench.go(HOME, goal_id=2, **LOWER)
    bench.run(40)
    assert status(bench) == (Activity.ERROR, Fault.LIFT_FAILED) and bench.states[-1].pod == "p1"
    bench.lift_answers = True
    bench.base.set_lift(False, bench.now)
    assert arrive(bench, 2).fault == Fault.NONE


def test_a_lift_that_drops_its_pod_stops_the_robot():
    bench = joined()
    bench.go(HOME, **LIFT)
    arrive(bench)
    bench.go(STRAIGHT, goal_id=2, **LOWER)
    bench.run(2)
    bench.base.set_lift(False, bench.now)
    bench.run(10)
    assert status(bench) == (Activity.ERROR, Fault.VEHICLE) and bench.base.pose.x < 4
    bench.open_session(2, recall=True)
    assert "went down unasked" in bench.states[-1].detail
    bench.base.set_lift(True, bench.now)
    bench.run(5)
    assert (bench.states[-1].fault, bench.states[-1].pod) == (Fault.NONE, UNKNOWN_POD)


def test_a_lift_that_was_stuck_for_an_hour_is_lowered_once_it_works():
    bench = joined(jitter=0.4, entry=BaseEntry(pose_type="PoseStamped", pose_timeout=2))
    bench.go(HOME, **LIFT)
    arrive(bench)
    bench.lift_answers = False
    bench.driver.lift.hear(LiftState(LiftPosition.FAULT))
    bench.driver.lift.start(False, bench.now)
    bench.run(3600)
    assert status(bench) == (Activity.ERROR, Fault.LIFT_FAILED)
    bench.base.lift, bench.lift_answers = LiftState(LiftPosition.FAULT), True
    bench.run(40)
    assert (status(bench), bench.states[-1].pod) == ((Activity.STANDING, Fault.NONE), "")


@pytest.mark.parametrize("lift", ["SetBool", "Float64", "none"])
def test_a_plain_lift_or_none_keeps_its_pod_across_a_restart(lift):
    bench = joined(entry=BaseEntry(pose_type="PoseStamped", lift=lift), journal=MemoryJournal())
    bench.go(HOME, **LIFT)
    assert arrive(bench).pod == "p1"
    bench.restart_driver()
    bench.open_session(2)
    assert bench.states[-1].pod == UNKNOWN_POD
    bench.go(STRAIGHT[:2], **LOWER)
    assert arrive(bench).pod == "" and bench.base.lift.position == LiftPosition.DOWN
    bench.go(STRAIGHT[1:2], first_step=1, released=1, goal_id=2, **LIFT)
    assert arrive(bench, 2).pod == "p1" and (lift == "none" or bench.base.lift.position == LiftPosition.CARRYING)


@pytest.mark.parametrize("lift", ["SetBool", "Float64"])
def test_a_plain_lift_that_jams_is_given_up(lift):
    bench = joined(entry=BaseEntry(pose_type="PoseStamped", lift=lift), build=Build(lift_failures=3))
    bench.go(HOME, **LIFT)
    assert (arrive(bench).pod, bench.states[-1].fault) == ("", Fault.LIFT_FAILED)


@pytest.mark.parametrize("entry", [BaseEntry(pose_type="PoseStamped"), ODOMETRY])
def test_a_restarted_driver_rejoins_loaded_and_between_two_waypoints(entry):
    bench = joined(entry=entry)
    bench.go(HOME, **LIFT)
    arrive(bench)
    bench.go([(0, 0), (8, 0)], goal_id=2, **LOWER)
    bench.run(3)
    for _ in range(60):
        bench.step(STILL)
    bench.restart_driver()
    bench.run(2)
    assert (bench.states[-1].session, bench.states[-1].pod) == (0, UNKNOWN_POD) and 1 < bench.states[-1].x < 7
    bench.open_session(2)
    bench.go([(0, 0), (8, 0)], **LOWER)
    state = arrive(bench)
    assert (state.pod, state.x) == ("", pytest.approx(8, abs=0.03))


def test_a_rebooted_base_that_is_localised_goes_on():
    bench = at_speed()
    bench.poses_flow = False
    bench.run(5)
    bench.base, bench.poses_flow = StandIn(bench.base.pose, Build(), "again", bench.now), True
    assert arrive(bench).fault == Fault.NONE


def test_odometry_with_no_origin_is_not_located_until_placed_and_then_counts_from_there():
    bench = Bench(entry=BaseEntry(), build=Build(slip=0), start=Pose(5, 5, math.pi / 2))
    bench.run(5)
    assert {state.fault for state in bench.states} == {Fault.NOT_LOCATED}
    bench.driver.place(Placement("r1", 3, 5, 5, math.pi / 2))
    bench.open_session(3)
    bench.go([(5, 5), (5, 6), (4, 6)])
    bench.driver.place(Placement("r1", 3, 5, 5, math.pi / 2))
    arrive(bench)
    assert bench.base.pose.point == pytest.approx((4, 6), abs=0.02)


def test_odometry_that_starts_anew_must_be_placed():
    bench = joined(entry=ODOMETRY)
    bench.go(STRAIGHT[:3])
    arrive(bench)
    bench.base = StandIn(bench.base.pose, Build(), "again", bench.now)
    bench.open_session(2)
    assert status(bench) == (Activity.ERROR, Fault.NOT_LOCATED)
    bench.driver.place(Placement("r1", 3, 2, 0, 0))
    bench.open_session(3)
    assert status(bench) == (Activity.STANDING, Fault.NONE)


def test_a_restarted_driver_distrusts_odometry_that_does_not_fit_the_robots_route():
    bench = joined(entry=ODOMETRY)
    bench.driver.place(Placement("r1", 2, 10, 10, 0))
    bench.open_session(2)
    bench.go([(10, 10), (11, 10)])
    arrive(bench)
    bench.restart_driver()
    bench.states.clear()
    bench.run(8)
    assert {state.fault for state in bench.states} == {Fault.NOT_LOCATED}
