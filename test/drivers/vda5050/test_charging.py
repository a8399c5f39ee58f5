"""The battery, startCharging and stopCharging."""

import pytest

from rmfs_ros.messages.robots import NO_READING, Action, Activity, Fault
from rmfs_ros.settings.vda5050 import Profile
from support.vda5050 import Bench

ON, OFF = ({"batteryState": {"batteryCharge": 40, "charging": flag}} for flag in (True, False))


def dock(bench):
    bench.route([0, 1], 1, Action.CHARGE, goal=7)
    assert not bench.asked("startCharging")
    bench.accept(1)


@pytest.mark.parametrize(("percent", "level"), [(37.5, 0.375), (0.5, 0.005), (101, 1), (-1, NO_READING)])
def test_the_charge_is_reported_as_a_share(bench, percent, level):
    bench.tell(batteryState={"batteryCharge": percent, "charging": True})
    assert (bench.report.battery, bench.report.charging) == (level, True)


def test_charging_starts_on_arrival_and_is_stopped_before_the_next_order(bench):
    dock(bench)
    assert (bench.report.goal_done, bench.report.activity) == (7, Activity.STANDING)
    bench.wait(0.5)
    bench.answer("startCharging", **ON)
    bench.wait(40)
    assert (len(bench.asked("startCharging")), bench.asked("stopCharging")) == (2, [])
    bench.route([0, 1, 2], 2, goal=8)
    bench.answer("stopCharging", "RUNNING")
    bench.wait(9)
    assert (len(bench.orders), len(bench.asked("stopCharging")), bench.report.fault) == (1, 1, Fault.NONE)
    bench.answer("stopCharging", **OFF)
    assert [node["nodeId"] for node in bench.orders[1]["nodes"]] == ["n1", "n2"]


def test_a_start_that_is_under_way_is_awaited_and_undone(bench):
    dock(bench)
    bench.route([0, 1, 2], 2, goal=8)
    bench.answer("startCharging", "RUNNING")
    bench.wait(2)
    bench.answer("startCharging", **ON)
    assert (len(bench.orders), len(bench.asked("stopCharging"))) == (1, 1)


def test_a_vehicle_that_does_not_charge_says_so_and_tries_again_later(bench):
    dock(bench)
    bench.answer("startCharging", "FAILED", errors=[{"errorType": "misaligned", "errorLevel": "WARNING"}])
    bench.wait(29)
    assert (bench.report.activity, bench.report.detail) == (Activity.STANDING, "it does not charge: misaligned")
    assert len(bench.asked("startCharging")) == 1
    bench.wait(1)
    bench.answer("startCharging", **ON)
    assert (len(bench.asked("startCharging")), bench.report.fault) == (2, Fault.NONE)


def test_a_vehicle_that_does_not_stop_charging_is_in_error_until_it_does(bench):
    bench.tell(**ON)
    bench.route([0, 1], 1)
    bench.wait(6)
    assert (bench.report.activity, bench.orders) == (Activity.ERROR, [])
    assert "does not stop charging" in bench.report.detail
    bench.tell(**OFF)
    assert (bench.report.activity, len(bench.orders)) == (Activity.DRIVING, 1)


def test_piled_up_action_states_seldom_interrupt_charging(bench):
    dock(bench)
    pile = [{"actionId": f"{number}-pick", "actionStatus": "FINISHED"} for number in range(2001)]
    bench.tell(actionStates=pile[:500], **ON)
    bench.wait(1)
    assert (len(bench.orders), bench.asked("stopCharging")) == (1, [])
    bench.tell(actionStates=pile)
    bench.answer("stopCharging", **OFF)
    bench.accept(1)
    assert (len(bench.orders), len(bench.asked("startCharging"))) == (2, 2)


def test_a_vehicle_that_charges_automatically_is_told_nothing():
    bench = Bench(Profile(charging="automatic"))
    bench.join()
    dock(bench)
    bench.tell(**ON)
    bench.route([0, 1, 2], 2, goal=8)
    assert (len(bench.orders), bench.asked("startCharging"), bench.asked("stopCharging")) == (2, [], [])
