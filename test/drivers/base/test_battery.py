"""A base's battery readings, and charging."""

import math

import pytest

from rmfs_ros.drivers.base.battery import Gauge
from rmfs_ros.drivers.base.stand_in import Build
from rmfs_ros.messages.robots import NO_READING, Action, Activity
from rmfs_ros.settings.base_driver import BaseEntry
from support.base import Bench


@pytest.mark.parametrize(
    ("full", "readings", "level"),
    [
        (None, [], NO_READING),
        (None, [0.4], 0.4),
        (None, [1.02], 1),
        (None, [40], 0.4),
        (None, [2, 0.9], 0.009),
        (100, [0.9], 0.009),
        (None, [0.4, math.nan], NO_READING),
    ],
)
def test_a_level_is_read_on_either_scale(full, readings, level):
    gauge = Gauge(BaseEntry(battery_full=full))
    for reading in readings:
        gauge.hear(reading, False, 0)
    assert gauge.read(1)[0] == pytest.approx(level)


@pytest.mark.parametrize("nonsense", [-0.1, 255, math.inf])
def test_nonsense_is_rejected_and_does_not_change_the_scale(nonsense):
    gauge = Gauge(BaseEntry())
    with pytest.raises(ValueError, match="percentage"):
        gauge.hear(nonsense, False, 0)
    assert gauge.read(0)[0] == NO_READING
    gauge.hear(0.5, False, 0)
    assert gauge.read(0)[0] == 0.5


def test_a_stale_reading_is_none():
    gauge = Gauge(BaseEntry())
    gauge.hear(0.5, True, 0)
    assert (gauge.read(30), gauge.read(31)) == ((0.5, True), (NO_READING, False))


def test_charging_is_done_on_arrival_and_leaves_the_lift_alone():
    bench = Bench(build=Build(battery=0.3, charge_time=100, pads=((2, 0),)))
    bench.open_session(1)
    bench.go([(0, 0)], action=Action.LIFT, pod="p1")
    bench.run_until(lambda: bench.states[-1].goal_done == 1)
    bench.go([(0, 0), (2, 0)], goal_id=2, action=Action.CHARGE, pod="")
    bench.run_until(lambda: bench.states[-1].goal_done == 2)
    bench.run(20)
    state = bench.states[-1]
    assert (state.activity, state.pod, state.charging) == (Activity.STANDING, "p1", True)
    assert state.battery == pytest.approx(0.5, abs=0.02)
    bench.go([(0, 0), (2, 0), (3, 0)], goal_id=3, action=Action.NONE)
    bench.run_until(lambda: bench.states[-1].goal_done == 3)
    assert not bench.states[-1].charging
