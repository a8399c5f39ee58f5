"""Bases that are localised as Nav2's are: rare poses or TF, with jumps, and odometry between them."""

import math
from itertools import pairwise

import pytest

from rmfs_ros.drivers.base.frames import Frames, Transform
from rmfs_ros.drivers.base.geometry import STILL, Leg, Pose
from rmfs_ros.drivers.base.localiser import Localiser
from rmfs_ros.drivers.base.stand_in import Build, StandIn
from rmfs_ros.messages.robots import Action, Fault
from rmfs_ros.settings.base_driver import BaseEntry
from support.base import Bench
from support.journal import MemoryJournal

AMCL, TF = BaseEntry(odom_topic="odom"), BaseEntry(pose_type="TF")
SOURCES = {"amcl": AMCL, "tf": TF, "fast": BaseEntry(pose_type="PoseStamped")}
CORNERS = [(2, 3), (12, 3), (12, 5), (11, 5), (11, 9), (11, 7), (4, 7)]
LONG = [(float(x), 3.0) for x in range(2, 15)]


def driving(entry, points, **options):
    bench = Bench(entry, start=Pose(2, 3, 1), **options)
    bench.open_session(1)
    bench.go(points, action=Action.LIFT, pod="p1")
    return bench


def error_of(bench):
    return math.dist(bench.driver.tracker.seen.point, bench.base.pose.point)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("source", SOURCES)
def test_corrections_of_15_cm_lose_no_robot(source, seed):
    bench = driving(SOURCES[source], CORNERS, build=Build(correction=0.15), seed=seed)
    seen = []
    bench.run_until(lambda: seen.append(error_of(bench)) or bench.states[-1].goal_done or bench.states[-1].fault)
    assert (bench.states[-1].pod, {state.fault for state in bench.states}) == ("p1", {Fault.NONE})
    assert max(seen) > 0.14
    assert math.dist((bench.states[-1].x, bench.states[-1].y), CORNERS[-1]) < 0.05
    assert max(min(Leg(*ends).distance_to(pose) for ends in pairwise(CORNERS)) for _, pose, _ in bench.log) < 0.21


def test_a_late_pose_is_paired_with_the_odometry_of_its_own_time():
    bench, errors = driving(AMCL, LONG, build=Build(slip=0, noise=0)), []
    while not bench.states[-1].goal_done:
        bench.step()
        errors.append(math.dist(bench.driver.localiser._correction.point, (2, 3)))
    assert max(errors) < 0.005  # at full speed, the delay is worth 0.22 m


@pytest.mark.parametrize("entry", [AMCL, TF])
def test_it_stops_when_its_localiser_has_died_and_goes_on_when_that_is_back(entry):
    bench = driving(entry, LONG, build=Build(slip=0))
    bench.amcl_works = False
    bench.run(20)
    assert bench.states[-1].fault == Fault.STALE_POSE and "odom_range" in bench.states[-1].detail
    assert 5 < bench.states[-1].x < 7 and error_of(bench) < 0.06 and bench.driver.localiser.wants_pose
    bench.amcl_works = True
    bench.base.amcl.forget()
    bench.run_until(lambda: bench.states[-1].goal_done)


@pytest.mark.parametrize("kept", [True, False])
def test_a_restarted_driver_is_not_misled_by_the_latched_pose(kept):
    bench = driving(AMCL, LONG[:2], journal=MemoryJournal() if kept else None)
    bench.run(12)
    bench.base.amcl.forget()
    bench.run(3)
    bench.push(0.2, 0, 1)
    bench.restart_driver()
    bench.run(1)
    assert (error_of(bench) < 0.03, bench.driver.localiser.wants_pose) == (kept, not kept)
    bench.base.amcl.forget()  # what asking AMCL for a pose does
    bench.run(1)
    assert error_of(bench) < 0.03 and not bench.driver.localiser.wants_pose


@pytest.mark.parametrize("entry", [AMCL, TF])
def test_a_rebooted_base_is_not_put_at_its_odometrys_old_zero(entry):
    bench = driving(entry, LONG)
    bench.run(5)
    bench.amend(halt=True)
    bench.run(3)
    bench.states.clear()
    bench.base, bench.amcl_works = StandIn(bench.base.pose, Build(), "again", bench.now), False
    bench.amend(halt=False)
    bench.run(5)
    assert bench.states[-1].fault == Fault.STALE_POSE and bench.base.velocity == STILL
    assert min(state.x for state in bench.states) > 5
    bench.amcl_works = True
    bench.base.amcl.forget()
    bench.run_until(lambda: bench.states[-1].goal_done)


def test_tf_is_followed_through_static_frames_and_names_the_link_that_is_missing():
    heard = []
    frames = Frames("map", "base_link", Localiser("r1", 5, None, lambda pose, *_: heard.append(pose)))
    frames.hear("base_link", Transform("base_footprint", Pose(0.1, 0, 0), True), 0, 0)
    frames.hear("base_footprint", Transform("/odom", Pose(1, 0, 0), False), 1, 1)
    assert not heard and "nothing gives 'odom' a parent" in frames.trouble
    assert frames.concerns("/odom") and not frames.concerns("r2/odom")
    frames.hear("odom", Transform("map", Pose(5, 5, math.pi / 2), False), 9, 1)
    frames.hear("base_footprint", Transform("odom", Pose(1, 0, 0), False), 2, 2)
    assert heard == [pytest.approx((5, 6.1, math.pi / 2))] and not frames.trouble


def test_frames_in_a_circle_lead_nowhere():
    frames = Frames("map", "a", Localiser("r1", 5, None, pytest.fail))
    for child, parent in ("ab", "ba", "ab"):
        frames.hear(child, Transform(parent, Pose(), False), 1, 1)
    assert frames.trouble


def test_the_bases_clock_is_read_from_its_stamps():
    bench = driving(AMCL, LONG)
    bench.run(1)
    assert bench.driver.tracker.time_on_base(bench.now) == pytest.approx(1000 + bench.now, abs=0.02)
