"""A stop belongs to whoever set it, and standing for hours piles nothing up."""

import pytest

from rmfs_ros.messages.robots import Activity, Fault
from rmfs_ros.settings.vda5050 import Profile
from support.model_vehicle import ModelVehicle
from support.vda5050 import Bench

WAY = {"waypoints": range(9), "released": 8}


@pytest.fixture
def driving(bench):
    bench.tell()
    bench.route(**WAY)
    bench.accept(0, driving=True)
    return bench


def test_an_operators_stop_pauses_at_once_and_until_it_has_worked(bench):
    bench.route([0, 1], released=1, halt=True)
    assert len(bench.asked("startPause")) == 1
    bench.wait(0.5)
    bench.answer("startPause", paused=True)
    bench.wait(9)
    assert (len(bench.asked("startPause")), bench.report.activity, bench.orders) == (2, Activity.HALTED, [])
    bench.route([0, 1], released=1)
    bench.answer("stopPause", paused=False)
    assert (len(bench.orders), bench.report.activity) == (1, Activity.DRIVING)


@pytest.mark.parametrize(
    "incident",
    [
        lambda bench: bench.wait(4, planner=False),
        lambda bench: bench.route(**WAY, halt=True),
        lambda bench: bench.route(session=2, halt=True, recall=True),
        lambda bench: bench.tell({"y": 0.5}),
        lambda bench: bench.wait(9, vehicle=False, planner=False),
        lambda bench: bench.start_driver(),
    ],
    ids=["silent planner", "fleet stop", "recall", "pushed aside", "radio gap", "restart"],
)
def test_a_persons_pause_outlasts(driving, incident):
    driving.tell(paused=True, driving=False)
    incident(driving)
    driving.wait(1)
    driving.route(session=3)
    driving.tell({"y": 0}, nodeStates=[])
    driving.wait(5)
    assert (driving.asked("startPause"), driving.asked("stopPause")) == ([], [])
    assert "paused at the vehicle" in driving.report.detail


def test_an_operator_lifts_it_by_stopping_and_resuming_that_vehicle(bench):
    bench.tell(paused=True)
    bench.route([0], halt=True, by_name=True)
    assert not bench.asked("stopPause")
    bench.route([0])
    assert bench.asked("stopPause")


def test_a_pause_that_comes_before_the_drivers_own_is_a_persons(driving):
    driving.route(**WAY, halt=True)
    driving.tell(paused=True)
    driving.answer("startPause")
    driving.route(**WAY)
    assert not driving.asked("stopPause")


def test_a_pause_that_follows_the_drivers_own_unseen_is_a_persons(driving):
    driving.route(**WAY, halt=True)
    driving.answer("startPause", paused=True)
    driving.route(**WAY)
    driving.answer("stopPause")
    driving.wait(3)
    assert len(driving.asked("stopPause")) == 1


@pytest.mark.parametrize("pressed_anew", [False, True])
def test_a_restarted_driver_keeps_its_own_pause_until_the_stop_ends_and_claims_no_other(bench, pressed_anew):
    bench.route([0], halt=True)
    bench.answer("startPause", paused=True)
    if pressed_anew:
        bench.route([0])
        bench.tell(paused=False)
        bench.tell(paused=True)
    bench.start_driver()
    bench.tell()
    bench.answer("stateRequest")
    assert not bench.asked("stopPause")
    bench.route(session=2)
    assert bool(bench.asked("stopPause")) != pressed_anew


@pytest.mark.parametrize("recalled", [False, True])
def test_a_silent_path_planner_or_a_recall_cancels_the_order_and_leaves_no_pause_to_lift(driving, recalled):
    if recalled:
        driving.route(session=2, halt=True, recall=True)
    else:
        driving.wait(3.5, planner=False)
        assert driving.report.fault == Fault.CONTROLLER_SILENT
    driving.answer("cancelOrder", nodeStates=[], driving=False)
    driving.route(session=2)
    assert (driving.report.session, driving.report.fault, driving.asked("startPause")) == (2, Fault.NONE, [])


def test_a_vehicle_that_runs_off_its_lanes_is_paused_until_its_order_is_gone(driving):
    driving.tell({"y": 0.5})
    driving.answer("startPause", paused=True, driving=False)
    driving.route(session=2)
    driving.answer("cancelOrder", "RUNNING")
    assert (driving.report.fault, driving.asked("stopPause")) == (Fault.OFF_LANE, [])
    driving.answer("cancelOrder", nodeStates=[])
    assert driving.asked("stopPause")


def test_a_resume_in_a_new_session_waits_until_the_old_order_is_being_cancelled(driving):
    driving.route(**WAY, halt=True)
    driving.answer("startPause", paused=True)
    driving.route(session=2)
    driving.wait(1)
    assert not driving.asked("stopPause")
    driving.answer("cancelOrder", "RUNNING")
    assert driving.asked("stopPause")


@pytest.mark.parametrize("version", ["2.1.0", "3.0.0"])
@pytest.mark.parametrize("trouble", ["stop", "its states are lost", "it refuses to pause"])
def test_an_hour_of_standing_piles_nothing_up_and_then_it_drives_at_once(version, trouble):
    bench, vehicle = Bench(Profile(version=version)), ModelVehicle("r1", (0, 0), version, period=30)
    vehicle.prefix = bench.prefix

    def run(seconds, tick, heard=True):
        for _ in range(round(seconds / tick)):
            bench.now += tick
            bench.give(bench.last_route)
            while bench.packets:
                vehicle.receive(bench.packets.pop(0))
            vehicle.step(tick)
            if (packet := vehicle.speak(bench.now)) and heard:
                bench.driver.receive(packet, bench.now)

    bench.route()
    run(2, 0.25)
    bench.route(**WAY)
    run(2, 0.25)
    if trouble == "it refuses to pause":
        vehicle.blocked, vehicle.do = True, lambda kind, parameters: kind != "startPause" and vehicle_do(kind, {})
        vehicle_do = ModelVehicle.do.__get__(vehicle)
    bench.route(**WAY, halt=True)
    run(2, 0.25)
    run(3600, 2.5, heard=trouble != "its states are lost")
    assert len(vehicle.instant) < (180 if trouble == "it refuses to pause" else 110)
    assert (bench.report.activity == Activity.ERROR) == (trouble == "its states are lost")
    vehicle.blocked = False
    bench.route(**WAY)
    run(32 if trouble == "its states are lost" else 1, 0.25)
    assert vehicle.x > 2


@pytest.mark.parametrize("by_driver", [False, True])
def test_a_pause_after_an_unseen_reboot_is_the_drivers_only_if_the_vehicle_lists_it(driving, by_driver):
    driving.route(**WAY, halt=True)
    driving.answer("startPause", paused=True, driving=False)
    driving.wait(6, vehicle=False)
    driving.state |= {"orderId": "", "nodeStates": [], "actionStates": []}
    if by_driver:
        driving.answer("startPause")
    driving.tell()
    driving.route(session=2)
    assert bool(driving.asked("stopPause")) == by_driver
