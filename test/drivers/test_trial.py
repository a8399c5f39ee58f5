"""What the trial of one robot finds, on stand-ins that are miswired in every way."""

import pytest

from rmfs_ros.drivers.base.geometry import STILL, Pose
from rmfs_ros.drivers.base.stand_in import Build
from rmfs_ros.drivers.base.wiring_check import WiringCheck
from rmfs_ros.drivers.trial import Trial
from rmfs_ros.warehouse.robots import Robot
from support.base import Bench

START = Pose(3, 4, 2)


class BenchRig:
    def __init__(self, build):
        self.bench = bench = Bench(build=build, start=START)
        probing = WiringCheck(bench.driver, bench.entry, bench.limits, self.step)
        self.follow, self.wait, self.findings, self.course = bench.send, bench.run, probing.findings, probing.course

    @property
    def state(self):
        return self.bench.states[-1] if self.bench.states else None

    def now(self):
        return self.bench.now

    def step(self, command):
        self.bench.step(command)
        return self.bench.now


def test_a_sound_base_passes_and_ends_where_it_began():
    rig = BenchRig(Build())
    findings = list(Trial(rig, Robot("r1", 0), 1).findings())
    assert [(finding.text.partition(":")[0], finding.ok) for finding in findings] == [
        (check, True) for check in ("direction", "turning", "latency", "move", "turn", "lift", "lower")
    ]
    assert rig.bench.base.pose.point == pytest.approx(START.point, abs=0.03)


@pytest.mark.parametrize(
    ("flaw", "verdict"),
    [
        ({"speed_scale": 0}, "does not move"),
        ({"speed_scale": -1}, "drives the wrong way"),
        ({"speed_scale": 0.6}, "wrong scale: the base drove"),
        ({"speed_scale": 3}, "wrong scale: the base drove"),
        ({"turn_scale": 0}, "does not turn"),
        ({"turn_scale": -1}, "turns the wrong way"),
        ({"turn_scale": 1.4}, "wrong scale: the base turned"),
        ({"latency": 0.4}, "set `latency: 0.4"),
        ({"lift_failures": 3}, "lift: failed: the lift reports a fault: jammed"),
        ({"lift_time": 60}, "lift: the robot stopped with LIFT_FAILED"),
    ],
)
def test_a_flaw_is_named_before_the_base_gets_far(flaw, verdict):
    rig = BenchRig(Build(**flaw))
    *before, last = Trial(rig, Robot("r1", 0), 1).findings()
    assert all(finding.ok for finding in before) and not last.ok
    assert verdict in last.text
    assert max(abs(pose.seen_from(START).x) for _, pose, _ in rig.bench.log) < 0.7


def test_a_trial_that_is_broken_off_halts_the_robot():
    rig = BenchRig(Build())

    def watch():
        if rig.bench.base.velocity.speed > 0.3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        list(Trial(rig, Robot("r1", 0), 1, watch).findings())
    assert rig.bench.log[-1][2] == STILL and rig.bench.base.pose.seen_from(START).x < 0.4
