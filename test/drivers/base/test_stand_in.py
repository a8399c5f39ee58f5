"""The stand-in has the flaws that it claims."""

import statistics

import pytest

from rmfs_ros.drivers.base.geometry import STILL, Pose, Velocity
from rmfs_ros.drivers.base.stand_in import Build, StandIn


def drive(build, seconds, seed="1"):
    base = StandIn(Pose(), build, seed)
    for tick in range(round(seconds * 20)):
        base.command(Velocity(1.0, 0.0), tick / 20)
        base.advance((tick + 1) / 20)
    return base


def test_a_command_takes_hold_late():
    assert drive(Build(latency=0.3), 0.25).pose == Pose()
    assert drive(Build(latency=0.3), 0.4).pose.x > 0


def test_the_wheels_slip_unknown_to_the_odometry():
    base = drive(Build(), 10)
    assert 0.97 < base.pose.x / base.odometry.x < 0.995
    assert base.pose.y != 0 == base.odometry.y


def test_the_localised_pose_is_noisy():
    base = StandIn(Pose(), Build(noise=0.01), "1")
    assert statistics.stdev(base.localised().x for _ in range(500)) == pytest.approx(0.01, rel=0.15)


def test_the_watchdog_stops_it_when_commands_end():
    base = drive(Build(), 2)
    base.advance(2.4)
    assert base.velocity.speed == 1
    base.advance(3)
    assert base.velocity == STILL


def test_the_seed_decides():
    assert drive(Build(), 2).pose == drive(Build(), 2).pose != drive(Build(), 2, seed="2").pose
