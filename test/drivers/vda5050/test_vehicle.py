"""Sessions, halts, faults and bad messages."""

import json

import pytest

from rmfs_ros.drivers.vda5050.channel import Packet
from rmfs_ros.messages.robots import Action, Activity, Fault, Placement
from rmfs_ros.settings.vda5050 import Profile
from support.vda5050 import HEADER, Bench

TOPICS = ("state", "connection", "factsheet")


def test_a_vehicle_with_no_pose_says_so_and_one_never_heard_is_logged(fresh):
    assert not [*fresh.driver.standing(0), *fresh.driver.standing(5.1)]
    fresh.tell({"positionInitialized": False})
    assert (fresh.report.activity, fresh.report.fault) == (Activity.ERROR, Fault.NOT_LOCATED)
    assert "no pose of r1" in fresh.complaints[0]


def test_after_a_driver_restart_the_old_order_is_cancelled_before_it_joins(fresh):
    fresh.route(range(5), released=4, session=3)
    fresh.tell(orderId="old", nodeStates=[{"sequenceId": 8}], driving=True)
    fresh.wait(0.5)
    assert len(fresh.asked("cancelOrder")) == 2
    fresh.answer("cancelOrder", "RUNNING", nodeStates=[])
    fresh.answer("stateRequest")
    fresh.route(session=4)
    fresh.tell({"x": 2})
    assert (fresh.report.session, fresh.report.x, fresh.report.activity) == (0, 2, Activity.DRIVING)
    fresh.answer("cancelOrder", driving=False)
    assert (fresh.report.session, fresh.report.activity, fresh.orders) == (4, Activity.STANDING, [])


def test_a_new_session_waits_for_an_order_that_is_still_on_its_way(bench):
    bench.route([0, 1], released=1)
    bench.route(session=2)
    bench.tell()
    bench.accept(0)
    assert bench.report.session == 0
    bench.answer("cancelOrder", nodeStates=[])
    bench.answer("stateRequest")
    assert (bench.report.session, bench.report.step) == (2, 0)


@pytest.mark.parametrize("loss", [{"orderId": ""}, {}], ids=["reboot", "cancelled at the vehicle"])
def test_a_vehicle_that_has_lost_its_order_asks_for_a_new_session(bench, loss):
    bench.route(range(4), released=3)
    bench.accept(1)
    bench.tell(nodeStates=[], **loss)
    bench.answer("stateRequest")
    assert (bench.report.session, bench.report.x) == (0, 1)


def test_a_pod_picked_just_before_a_reboot_keeps_its_name(bench):
    bench.route([0], 0, Action.LIFT, goal=7)
    bench.accept(0, "RUNNING")
    bench.tell(orderId="", actionStates=[], loads=[{}])
    bench.answer("stateRequest")
    assert (bench.report.session, bench.report.pod) == (0, "p1")


def test_a_placement_sets_the_position_even_while_halted(bench):
    bench.route(session=2, halt=True)
    bench.answer("startPause", paused=True)
    bench.give(Placement("r1", 2, 5.0, 0.0, 1.0))
    bench.answer("stateRequest")
    parameters = {each["key"]: each["value"] for each in bench.asked("initPosition")[0]["actionParameters"]}
    assert parameters == {"x": 5, "y": 0, "theta": 1, "mapId": "map", "lastNodeId": "n5"}
    bench.answer("initPosition", "PAUSED")
    bench.answer("stopPause", paused=False)
    assert bench.report.session == 0
    bench.answer("initPosition", at={"x": 5})
    bench.give(Placement("r1", 2, 5.0, 0.0, 1.0))
    assert (bench.report.session, bench.report.x, bench.report.odometer) == (2, 5, 0)
    assert (len(bench.asked("initPosition")), len(bench.asked("startPause"))) == (1, 2)


@pytest.mark.parametrize(
    ("change", "fault", "reason"),
    [
        ({"operatingMode": "MANUAL"}, Fault.VEHICLE, "MANUAL mode"),
        ({"safetyState": {"eStop": "REMOTE", "fieldViolation": False}}, Fault.VEHICLE, "emergency stop"),
        ({"errors": [{"errorType": "laser", "errorLevel": "FATAL"}]}, Fault.VEHICLE, "laser"),
        ({"at": {"positionInitialized": False}}, Fault.STALE_POSE, "position"),
        ({"at": {"mapId": "attic"}}, Fault.STALE_POSE, "attic"),
        ({"at": {"y": 0.3}}, Fault.OFF_LANE, "0.25 m"),
    ],
)
def test_trouble_shows_as_an_error_with_its_reason_and_no_order_is_sent(bench, change, fault, reason):
    bench.route([0])
    bench.tell(**change)
    bench.route([0, 1], released=1)
    assert (bench.report.activity, bench.report.fault, bench.orders) == (Activity.ERROR, fault, [])
    assert reason in bench.report.detail


def test_nothing_is_sent_to_a_vehicle_in_manual_mode(bench):
    sent = len(bench.packets)
    bench.tell(operatingMode="MANUAL")
    bench.route(session=2, halt=True)
    bench.wait(9, vehicle=False)
    assert len(bench.packets) == sent


@pytest.mark.parametrize(
    ("cut", "reason"),
    [
        (lambda bench: bench.wait(6, vehicle=False), "silent"),
        (lambda bench: bench.say("connection", HEADER | {"connectionState": "OFFLINE"}, retained=True), "OFFLINE"),
        (lambda bench: bench.driver.lose_broker("no broker here", bench.now), "no broker here"),
    ],
)
def test_a_vehicle_out_of_reach_is_in_error_and_asked_until_it_answers(bench, cut, reason):
    requests = len(bench.asked("stateRequest"))
    cut(bench)
    bench.wait(2, vehicle=False)
    assert (bench.report.activity, bench.report.fault) == (Activity.ERROR, Fault.DISCONNECTED)
    assert reason in bench.report.detail
    assert len(bench.asked("stateRequest")) > requests
    bench.tell()
    assert (bench.report.session, bench.report.activity) == (1, Activity.STANDING)


@pytest.mark.parametrize(
    "spoil",
    [
        lambda text: text[:-1],
        lambda text: "[" * 100_000,
        lambda text: "null",
        lambda text: text + " " * 1_000_000,
        lambda text: text.replace("map", "\xff"),
        *(lambda text, x=x: text.replace('"x": 9', f'"x": {x}') for x in ("NaN", "1e999", "1e300", '"9"', "true")),
        lambda text: text.replace('"lastNodeSequenceId": 0', '"lastNodeSequenceId": -2'),
        lambda text: text.replace("AUTOMATIC", "PARTY"),
        lambda text: text.replace('"r1"', '"r2"'),
        lambda text: text.replace('"version": "', '"version": "1'),
    ],
)
def test_a_malformed_state_is_logged_and_changes_nothing(bench, spoil):
    bench.state["agvPosition"]["x"] = 9
    bench.say("state", spoil(bench.encode(bench.state)).encode("latin-1"))
    assert bench.report.x == 0
    assert "rejected a state of r1" in bench.complaints[0]


def test_retained_states_and_strangers_are_rejected(bench):
    bench.state["agvPosition"]["x"] = 9
    bench.say("state", bench.state, retained=True)
    bench.driver.receive(Packet("uagv/v2/acme/r9/state", json.dumps(bench.state).encode()), 0)
    assert (bench.report.x, len(bench.complaints)) == (0, 2)


def test_only_the_connection_topic_has_qos_1(fresh):
    assert fresh.topics == {f"{fresh.prefix}/{topic}": int(topic == "connection") for topic in TOPICS}


def test_a_vehicle_driven_by_hand_is_reported_where_it_is_and_frees_its_route_once_it_stands(bench):
    bench.route(range(4), released=3)
    bench.accept(0)
    bench.tell({"x": 7}, operatingMode="MANUAL", nodeStates=[], driving=True)
    bench.route(session=2)
    assert (bench.report.session, bench.report.x, bench.report.activity) == (0, 7, Activity.ERROR)
    bench.tell({"x": 8}, driving=False)
    assert (bench.report.session, bench.report.x, bench.report.activity) == (2, 8, Activity.ERROR)


def test_a_vehicle_that_drops_out_of_a_session_that_it_was_never_let_into_comes_back(bench):
    bench.tell(operatingMode="MANUAL")
    bench.tell(operatingMode="AUTOMATIC")
    bench.wait(1)
    assert (bench.report.session, bench.report.activity) == (1, Activity.STANDING)


@pytest.mark.parametrize("at_decision_point", [False, True])
def test_a_vehicle_whose_order_was_cleared_while_an_update_was_lost_rejoins(bench, at_decision_point):
    bench.route(range(6), released=2)
    bench.accept(2 if at_decision_point else 1)
    bench.route(range(6), released=4)
    bench.tell(nodeStates=[])
    bench.wait(6 if at_decision_point else 0)
    bench.answer("stateRequest")
    assert (bench.report.session, bench.report.activity) == (0, Activity.STANDING)


def test_a_protective_field_is_a_wait_also_where_it_is_told_as_an_emergency_stop(bench):
    bench.route([0, 1], released=1)
    bench.accept(0, safetyState={"eStop": "AUTOACK", "fieldViolation": bench.profile.major >= 3})
    bench.wait(20)
    assert (bench.report.session, bench.report.activity) == (1, Activity.DRIVING)
    assert "protective field" in bench.report.detail


@pytest.mark.parametrize("heard_of_it", [False, True])
def test_a_restarted_driver_knows_the_pod_of_a_vehicle_that_senses_none(heard_of_it):
    bench = Bench(Profile())
    del bench.state["loads"]
    bench.join()
    bench.route([0], 0, Action.LIFT, goal=7)
    bench.accept(0, "FINISHED" if heard_of_it else "RUNNING")
    bench.start_driver()
    bench.state["actionStates"][0]["actionStatus"] = "FINISHED"
    bench.tell()
    assert bench.report.pod == "p1"


def test_a_deviation_that_would_count_as_leaving_the_lane_is_refused():
    with pytest.raises(ValueError, match=r"miss a node by 0\.3 m, but lane_tolerance"):
        Profile(deviation=0.3)


@pytest.mark.parametrize("mode", ["AUTOMATIC", "MANUAL"])
def test_a_vehicle_that_has_lost_its_position_keeps_its_route_reserved(bench, mode):
    bench.route(range(4), released=3)
    bench.accept(0)
    bench.tell({"positionInitialized": False}, operatingMode=mode, nodeStates=[])
    bench.route(session=2)
    bench.wait(1)
    assert (bench.report.session, bench.report.fault) == (0, Fault.STALE_POSE)
    bench.tell({"positionInitialized": True, "x": 2})
    assert (bench.report.session, bench.report.x) == (2, 2)
